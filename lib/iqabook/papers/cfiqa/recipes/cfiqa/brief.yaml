# `small` for a quarter of its steps, which carries over better to other datasets. `make ship` uses it.
validation: 0
backbone: resnet18_a1
head: {hidden: 32, convolutions: 2, channel_attention: true, spatial_attention: true}
batch_size: 16
ranking_weight: 2
score_weight: 1
optimiser: {algorithm: adam, steps: 100, epochs: null, learning_rate: 0.001,
            schedule: hold_and_decay, warm_up: 0.1, weight_decay: 0, hold: 0.6666666666666666,
            momentum: 0.5, max_gradient_norm: null, reports: 20}
size: half
edges: false
rcf_checkpoint: null
saliency: null
rank_within: scene
anchored: false
