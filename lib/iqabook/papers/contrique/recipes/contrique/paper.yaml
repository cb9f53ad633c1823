# As in the paper, for a GPU. `recompute` lets a batch fit into 24 GB.
validation: 0.2
train_encoder: true
checkpoint: null
encoder:
  architecture: {block: bottleneck, blocks: [3, 4, 6, 3], width: 64, local_contrast: false,
                 projection: 128, every_stage: false, local_difference: false, cell: null}
  batch_size: 512
  per_class: 1
  window: null
  crop: 256
  forms: [rgb, grey, lab, hsv, mean_subtracted]
  temperature: 0.1
  optimiser: {algorithm: sgd, steps: null, epochs: 25, learning_rate: 0.3, schedule: one_cycle,
              warm_up: 0.08, weight_decay: 0.0001, hold: 0.6666666666666666, momentum: 0.9,
              max_gradient_norm: null, reports: 100}
  stretch: true
  recompute: true
leaves: {count: 5000, side: 512, smallest_radius: [0.5, 6], reduction: 2}
blind: null
compared: null
