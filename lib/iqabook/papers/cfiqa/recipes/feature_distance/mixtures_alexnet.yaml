# `mixtures` on another backbone.
validation: 0
backbone: alexnet
size: 96
layers: null
