# `paper` on another backbone.
validation: 0
backbone: resnet50
size: 224
layers: null
