# The paper's Baseline, in the features of CFIQA's recipe `small`.
validation: 0
backbone: resnet18_a1
size: viewing
layers: null
