# From no start, on one dataset.
validation: 0
backbone: resnet18_a1
transformer: null
ridge: {penalty: 3000, content_power: 2.5, shares: {}}
