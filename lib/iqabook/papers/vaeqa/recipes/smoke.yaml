# The smallest training that runs, for the tests. Its scores mean nothing.
validation: 0.2
head: {within: 8, across: 32, hidden: [64, 32], grid: 2, groups: 4, map_dropout: 0, dropout: 0,
       anchored: false}
crop: 32
crops: 3
validation_crops: 0
batch_size: 2
optimiser: {algorithm: adam, steps: 3, epochs: null, learning_rate: 0.003, schedule: one_cycle,
            warm_up: 0.1, weight_decay: 0.00001, hold: 0.6666666666666666, momentum: 0.9,
            max_gradient_norm: 0.3, reports: 2}
reduce: false
pool: 1
encoder: vae
vae:
  shared: true
  checkpoint: null
  leaves: 2
  architecture: {width: 2, groups: 1}
  batch_size: 2
  crop: 16
  kl_weight: 0.001
  optimiser: {algorithm: adam, steps: 2, epochs: null, learning_rate: 0.003, schedule: one_cycle,
              warm_up: 0.1, weight_decay: 0, hold: 0.6666666666666666, momentum: 0.9,
              max_gradient_norm: 1, reports: 20}
candidates: 1
weighted: false
