# For authentic and synthetic distortions together. `make ship` uses it.
validation: 0
backbone: resnet18_a1
ridge: {penalty: 3000, content_power: 1, shares: {biq2021: 1000, kadid10k: 250, live: 50}}
