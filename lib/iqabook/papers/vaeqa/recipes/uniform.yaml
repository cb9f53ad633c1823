# The paper's method at a CPU's size: uniform crops of a third of a picture at the viewing distance,
# in training and in scoring, and their plain mean. Each split has its own VAE.
validation: 0
head: {within: 16, across: 32, hidden: [64, 32], grid: 4, groups: 4, map_dropout: 0, dropout: 0,
       anchored: false}
crop: 128
crops: 8
validation_crops: 2
batch_size: 8
optimiser: {algorithm: adam, steps: 3000, epochs: null, learning_rate: 0.003, schedule: one_cycle,
            warm_up: 0.1, weight_decay: 0.00001, hold: 0.6666666666666666, momentum: 0.9,
            max_gradient_norm: 0.3, reports: 10}
reduce: true
pool: 0
encoder: vae
vae:
  shared: false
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
