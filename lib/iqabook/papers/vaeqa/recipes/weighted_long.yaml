# `weighted` for longer, with more of each batch from the pool. `make ship` uses it.
validation: 0
head: {within: 16, across: 32, hidden: [64, 32], grid: 4, groups: 4, map_dropout: 0, dropout: 0,
       anchored: true}
crop: 64
crops: 12
validation_crops: 2
batch_size: 5
optimiser: {algorithm: adam, steps: 4500, epochs: null, learning_rate: 0.003, schedule: one_cycle,
            warm_up: 0.1, weight_decay: 0.00001, hold: 0.6666666666666666, momentum: 0.9,
            max_gradient_norm: 0.3, reports: 10}
reduce: true
pool: 4
candidates: 6
weighted: true
encoder: vae
vae:
  checkpoint: null
  leaves: 60
  shared: false
  architecture: {width: 8, groups: 1}
  batch_size: 8
  crop: 32
  kl_weight: 0.001
  optimiser: {algorithm: adam, steps: 400, epochs: null, learning_rate: 0.003, schedule: one_cycle,
              warm_up: 0.1, weight_decay: 0, hold: 0.6666666666666666, momentum: 0.9,
              max_gradient_norm: 1, reports: 20}
