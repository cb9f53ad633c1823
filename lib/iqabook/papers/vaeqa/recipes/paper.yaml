# As in the paper, on Latent Diffusion's kl-f8 autoencoder, for a GPU.
validation: 0.2
head: {within: 128, across: 1024, hidden: [512, 256], grid: 16, groups: 32, map_dropout: 0.2,
       dropout: 0.3, anchored: false}
crop: 256
crops: 20
validation_crops: 0
batch_size: 8
optimiser: {algorithm: adam, steps: null, epochs: 50, learning_rate: 0.0001, schedule: cosine,
            warm_up: 0.1, weight_decay: 0.00001, hold: 0.6666666666666666, momentum: 0.9,
            max_gradient_norm: null, reports: 50}
reduce: false
pool: 0
encoder: vae
vae:
  shared: true
  checkpoint: kl-f8
  leaves: 60
  architecture: {width: 128, groups: 32}
  batch_size: 8
  crop: 32
  kl_weight: 0.001
  optimiser: {algorithm: adam, steps: 400, epochs: null, learning_rate: 0.003, schedule: one_cycle,
              warm_up: 0.1, weight_decay: 0, hold: 0.6666666666666666, momentum: 0.9,
              max_gradient_norm: 1, reports: 20}
candidates: 1
weighted: false
