# From no start. The benchmark and `make ship` use it.
validation: 0
backbone: resnet18_a1
halved: true
guard: 0
penalty: 0.005
