# ARIQA+: `paper` with the taps of the edge detector RCF.
validation: 0
backbone: resnet34
head: {hidden: 32, convolutions: 2, channel_attention: true, spatial_attention: true}
batch_size: 2
ranking_weight: 2
score_weight: 1
optimiser: {algorithm: adam, steps: null, epochs: 80, learning_rate: 0.0001,
            schedule: hold_and_decay, warm_up: 0.1, weight_decay: 0, hold: 0.75, momentum: 0.5,
            max_gradient_norm: null, reports: 20}
size: 336
edges: true
rcf_checkpoint: null
saliency: null
rank_within: scene
anchored: false
