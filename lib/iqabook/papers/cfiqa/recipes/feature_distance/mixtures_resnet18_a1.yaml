# `mixtures` on another backbone.
validation: 0
backbone: resnet18_a1
size: 96
layers: null
