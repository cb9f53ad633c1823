# Baseline+: `mixtures` in the five layers that agree best with the training ratings.
validation: 0
backbone: vgg16
size: 96
layers: 5
