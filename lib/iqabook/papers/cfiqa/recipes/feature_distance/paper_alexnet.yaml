# `paper` on another backbone.
validation: 0
backbone: alexnet
size: 224
layers: null
