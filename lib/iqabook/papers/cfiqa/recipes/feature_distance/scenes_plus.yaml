# Baseline+ at the size of `scenes`: VGG-16's five layers that agree best with the training ratings.
validation: 0
backbone: vgg16
size: 80
layers: 5
