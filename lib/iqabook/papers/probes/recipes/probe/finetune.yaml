# For a few hundred pictures, from a start, whose weights it keeps where they fit.
validation: 0
backbone: resnet18_a1
transformer: dinov2_small
ridge: {penalty: 3000, content_power: 1, shares: {}}
