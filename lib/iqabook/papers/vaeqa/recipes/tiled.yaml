# `small`, with a score from crops that cover the whole picture. The default with no start.
validation: 0.2
head: {within: 8, across: 32, hidden: [64, 32], grid: 2, groups: 4, map_dropout: 0, dropout: 0,
       anchored: false}
crop: 32
crops: all
validation_crops: 2
batch_size: 8
optimiser: {algorithm: adam, steps: 1000, epochs: null, learning_rate: 0.003, schedule: one_cycle,
            warm_up: 0.1, weight_decay: 0.00001, hold: 0.6666666666666666, momentum: 0.9,
            max_gradient_norm: 0.3, reports: 1}
reduce: false
pool: 0
encoder: vae
vae:
  shared: true
  checkpoint: null
  leaves: 60
  architecture: {width: 8, groups: 1}
  batch_size: 8
  crop: 32
  kl_weight: 0.001
  optimiser: {algorithm: adam, steps: 400, epochs: null, learning_rate: 0.003, schedule: one_cycle,
              warm_up: 0.1, weight_decay: 0, hold: 0.6666666666666666, momentum: 0.9,
              max_gradient_norm: 1, reports: 20}
candidates: 1
weighted: false
