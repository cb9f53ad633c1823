# `mixtures` with neither attention.
validation: 0
backbone: vgg16
head: {hidden: 32, convolutions: 2, channel_attention: false, spatial_attention: false}
batch_size: 10
ranking_weight: 2
score_weight: 1
optimiser: {algorithm: adam, steps: 200, epochs: null, learning_rate: 0.0003,
            schedule: hold_and_decay, warm_up: 0.1, weight_decay: 0, hold: 0.6666666666666666,
            momentum: 0.5, max_gradient_norm: null, reports: 20}
size: 96
edges: false
rcf_checkpoint: null
saliency: null
rank_within: mixture
anchored: false
