# The paper's Baseline, in the features of CFIQA's recipe `paper`.
validation: 0
backbone: vgg16
size: 224
layers: null
