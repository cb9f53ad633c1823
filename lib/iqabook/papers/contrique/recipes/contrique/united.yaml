# `scene_ridge` for authentic and synthetic distortions together. With a lower penalty, the score with
# a reference does not always fall as compression grows. `make ship` uses it.
validation: 0.2
train_encoder: true
checkpoint: null
encoder:
  architecture: {block: basic, blocks: [1, 1, 1], width: 32, local_contrast: true, projection: 128,
                 every_stage: true, local_difference: true, cell: 256}
  batch_size: 32
  per_class: 2
  window: 128
  crop: 64
  forms: [rgb]
  temperature: 0.1
  optimiser: {algorithm: adam, steps: 1000, epochs: null, learning_rate: 0.001, schedule: one_cycle,
              warm_up: 0.08, weight_decay: 0, hold: 0.6666666666666666, momentum: 0.9,
              max_gradient_norm: null, reports: 20}
  stretch: true
  recompute: false
leaves: {count: 300, side: 192, smallest_radius: [0.5, 6], reduction: 2}
blind: {penalty: 30, content_power: 1, shares: {biq2021: 300, kadid10k: 1000, live: 100, photographs: 500}}
compared: {penalty: 6000, content_power: 2, shares: {}}
