# For a few hundred pairs, from a start, whose weights it keeps where they fit.
validation: 0
backbone: resnet18_a1
halved: true
guard: 0.03
penalty: 0.02
