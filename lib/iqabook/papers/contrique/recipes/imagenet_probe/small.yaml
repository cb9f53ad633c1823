# A ridge regression on ResNet-18's first four taps.
validation: 0.2
backbone: resnet18_a1
