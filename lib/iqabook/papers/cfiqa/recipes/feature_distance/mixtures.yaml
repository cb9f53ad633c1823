# The paper's Baseline, in the features of CFIQA's recipe `mixtures`.
validation: 0
backbone: vgg16
size: 96
layers: null
