# The paper's method, sized for a CPU: a ResNet of three blocks that sees local contrast.
validation: 0.2
train_encoder: true
checkpoint: null
encoder:
  architecture: {block: basic, blocks: [1, 1, 1], width: 32, local_contrast: true, projection: 128,
                 every_stage: false, local_difference: false, cell: null}
  batch_size: 32
  per_class: 2
  window: 128
  crop: 64
  forms: [rgb, grey, lab, hsv, mean_subtracted]
  temperature: 0.1
  optimiser: {algorithm: sgd, steps: 300, epochs: null, learning_rate: 0.2, schedule: one_cycle,
              warm_up: 0.08, weight_decay: 0.0001, hold: 0.6666666666666666, momentum: 0.9,
              max_gradient_norm: null, reports: 20}
  stretch: true
  recompute: false
leaves: {count: 300, side: 192, smallest_radius: [0.5, 6], reduction: 2}
blind: null
compared: null
