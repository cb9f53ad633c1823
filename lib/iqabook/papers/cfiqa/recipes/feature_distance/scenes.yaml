# The paper's Baseline, in the features of ARIQA's recipe `small`.
validation: 0
backbone: vgg16
size: 80
layers: null
