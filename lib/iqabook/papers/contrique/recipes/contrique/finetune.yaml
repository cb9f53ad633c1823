# Keeps the encoder of a checkpoint, and fits only the regression.
validation: 0.2
train_encoder: false
checkpoint: null
encoder:
  stretch: false
  architecture: {block: basic, blocks: [1, 1, 1], width: 48, local_contrast: true, projection: 128,
                 every_stage: true, local_difference: true, cell: null}
  batch_size: 32
  per_class: 2
  window: 128
  crop: 64
  forms: [rgb, grey]
  temperature: 0.1
  optimiser: {algorithm: adam, steps: 300, epochs: null, learning_rate: 0.0003, schedule: one_cycle,
              warm_up: 0.08, weight_decay: 0, hold: 0.6666666666666666, momentum: 0.9,
              max_gradient_norm: null, reports: 20}
  recompute: false
leaves: {count: 300, side: 192, smallest_radius: [0.5, 6], reduction: 2}
blind: null
compared: null
