# `paper` on another backbone.
validation: 0
backbone: resnet34
size: 224
layers: null
