# The paper's Baseline, in the features of ARIQA's recipe `paper`.
validation: 0
backbone: resnet34
size: 336
layers: null
