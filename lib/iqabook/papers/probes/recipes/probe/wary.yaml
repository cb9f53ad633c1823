# `small` with more mistrust of content, for KADID-10k with a pool of other photographs.
validation: 0
backbone: resnet18_a1
ridge: {penalty: 3000, content_power: 3.5, shares: {}}
