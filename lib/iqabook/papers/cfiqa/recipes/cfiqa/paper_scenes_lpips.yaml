# `paper_scenes` in LPIPS's form: VGG-16, one weight for each channel, and the ranking loss alone.
validation: 0
backbone: vgg16
head: {hidden: 32, convolutions: 1, channel_attention: false, spatial_attention: false}
batch_size: 2
ranking_weight: 1
score_weight: 0
optimiser: {algorithm: adam, steps: null, epochs: 80, learning_rate: 0.0001,
            schedule: hold_and_decay, warm_up: 0.1, weight_decay: 0, hold: 0.75, momentum: 0.5,
            max_gradient_norm: null, reports: 20}
size: 336
edges: false
rcf_checkpoint: null
saliency: null
rank_within: scene
anchored: false
