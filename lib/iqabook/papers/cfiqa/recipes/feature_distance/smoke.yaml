# The smallest training that runs, for the tests. Its scores mean nothing.
validation: 0
backbone: alexnet
size: 32
layers: null
