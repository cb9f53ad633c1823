# `paper` on another backbone.
validation: 0
backbone: vgg19
size: 224
layers: null
