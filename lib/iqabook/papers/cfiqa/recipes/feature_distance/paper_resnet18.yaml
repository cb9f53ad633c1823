# `paper` on another backbone.
validation: 0
backbone: resnet18
size: 224
layers: null
