# The default profile: bundled photographs and simulated raters, sized for two CPU cores.
# profiles/*.yaml hold changes to it. Each paper's page in docs/ says which values are its own.
seed: 0            # of the data and the splits
training_seed: 0   # of the models' starting weights and batches

# Changing these reruns nothing.
compute:
  device: auto        # CUDA, then MPS, then the CPU
  precision: auto     # mixed on CUDA; or float32, bfloat16, float16
  workers: null       # processes; null is one per core, at most 8
  scheduler: null     # a dask.distributed address or scheduler file, in place of those processes
  ranks: 1            # processes that share each training batch
  launcher: null      # such as "srun --ntasks=8", for ranks on several nodes
  save_seconds: 30    # between saves of a training's state

photographs:
  source: data/sources.yaml   # or a folder of pictures
  dead_leaves: 40

weights: [alexnet, vgg16, dists, niqe]

own_code: null        # `make SET=...` fills in a hash of your `module:callable`s and checkpoints

display:
  height: 192
  width: 192
  channels: 1         # 3 gives each colour a hologram of its own
  phase_levels: 256   # null for a continuous modulator

deepcgh:
  architecture: {interleave: 8, widths: [16, 32, 64], carrier: true}
  targets: 800
  batch_size: 2
  optimiser:
    steps: 400
    epochs: null
    learning_rate: 0.003
    schedule: one_cycle
    max_gradient_norm: 0.1
    reports: 10

holograms:
  labelled: 360
  unlabelled: 720
  bottom: 180
  algorithms: [gerchberg_saxton, novo_cgh, deep_cgh]
  iterations: [10, 100]

raters: {count: 13, bias: 0.2, noise: 0.45}

datasets: {}          # public ones to fetch, such as {tid2013: {}}; `make DATASET=tid2013` sets it

dataset:
  manifest: build/simulated_cgh/manifest.csv   # or your own: docs/own-data.md
  encoding: null      # of a manifest that is not Unicode
  digest: null        # `make DATASET=...` fills this in

splits:
  count: 1
  test: 0.2           # shares of the source pictures
  validation: 0.1
  published: true     # prefer data/published/splits.yaml where it fits the data

resamples: 2000       # of the source pictures, for every interval

recomputed:           # published tables from their authors' released scores
  papers: []          # [cfiqa] turns the stages on
  folder: data/local/cfiqa_release   # if it is absent, the files are downloaded
  svr_splits: 100

coniqa:
  baselines: [mse, mae, rmse, psnr, cosine, ssim, ms_ssim, iw_ssim, vifp, fsim, vsi, dss, mdsi,
              gmsd, lpips_alex]
  training:
    architecture:
      channels: 1
      width: 8
      log_difference: true
      headroom: 2.0
    batch:
      rated: 8
      bottom: 2
      perfect: 1
      unlabelled: 8
      crop: 64        # null for whole pictures
      vary_views: false   # also upside down, transposed and as negatives
      max_lambda: 0.05
    optimiser:
      steps: 1200     # or null, with a number of epochs over the rated pairs
      epochs: null
      learning_rate: 0.01
      schedule: one_cycle
      max_gradient_norm: 1.0
      reports: 20
    alpha: 0.5
    perfect_weight: 0.5
    freeze_norms_after: 0.7   # shares of the steps
    consistency_after: 0.7
  consistency:
    budgets: [12, 48, null]   # rated pairs; null is all
    seeds: 4
    steps: 250
    unlabelled: 8     # pairs in a batch
    after: 0.5        # share of the steps before consistency starts
    width: 4

confusion:            # what CFIQA and ARIQA share
  backbones: [alexnet, vgg16]   # also squeezenet1_1, vgg19, resnet18, resnet34, resnet50
  rcf_checkpoint: null          # without one, the "+" models' trunk has VGG-16's weights
  saliency: null                # a `module:callable`, for data without maps; null is SDSP

cfiqa:
  stimuli: {count: 120, side: 176, beta: 5, raters: 17}
  dataset:            # `make DATASET=cfiqa=FOLDER` takes the real one
    manifest: build/simulated_cfiqa/manifest.csv
  baselines: [mse, psnr, nqm, ssim_fullres, ms_ssim, ifc, vif, iw_mse, iw_psnr, iw_ssim, fsim, gsi,
              gmsd, gmsm, pamse, ltg, vsi, ssim_saliency, fsim_saliency, gmsm_saliency, lpips_alex]
  size: 96            # the shorter side that the backbones see; null leaves pictures as they are
  plus_backbone: vgg16
  training:
    backbone: vgg16   # of the ablation; Table I trains every one of confusion.backbones
    head: {hidden: 32, convolutions: 2, channel_attention: true, spatial_attention: true}
    batch_size: 10
    ranking_weight: 2
    score_weight: 1
    optimiser: {steps: 200, epochs: null, learning_rate: 0.0003, schedule: hold_and_decay, momentum: 0.5}

ariqa:
  stimuli: {count: 8, height: 176, width: 280, field_of_view: 80, panoramas: null, raters: 23}
  dataset:            # `make DATASET=ariqa=FOLDER` takes the real one
    manifest: build/simulated_ariqa/manifest.csv
  baselines: [psnr, nqm, ms_ssim, ssim, ifc, vif, iw_mse, iw_psnr, iw_ssim, fsim, gsi, gmsd, gmsm,
              pamse, ltg, vsi, lpips_alex]
  size: 80
  svr_splits: 20
  training:
    backbone: vgg16
    head: {hidden: 32, convolutions: 2, channel_attention: true, spatial_attention: true}
    batch_size: 10
    ranking_weight: 2
    score_weight: 1
    optimiser: {steps: 200, epochs: null, learning_rate: 0.0003, schedule: hold_and_decay, momentum: 0.5}

cfiqa_rated:          # CFIQA with one reference, on `dataset`
  size: null
  training:
    backbone: alexnet
    head: {hidden: 32, convolutions: 2, channel_attention: true, spatial_attention: true}
    batch_size: 16
    ranking_weight: 2
    score_weight: 1
    optimiser: {steps: 400, epochs: null, learning_rate: 0.001, schedule: hold_and_decay, momentum: 0.5}

vsm:
  stimuli:            # lengths in metres
    scenes: 10
    height: 192
    width: 256
    wavelength: 532.0e-9
    pitch: 8.0e-6
    distances: [0.003, 0.007]
    roughness: 1.0    # of the surfaces' phase, in radians
    codecs: [jpeg, jpeg2000, avif]
    rates: [0.5, 1, 2, 4]   # bits per complex sample
  dataset:            # or your own holograms: docs/vsm.md
    manifest: build/simulated_vsm/manifest.csv
  scale: [1, 5]       # the worst and the best possible opinion score, for MAD
  epsilon: 1.0e-8

contrique:
  images:             # for training
    count: 300
    side: 192
    smallest_radius: [0.5, 6]
    reduction: 2
    textures: null    # a folder such as Brodatz's; null is scikit-image's brick, grass and gravel
    folder: null      # any pictures, in the role of Danbooru
  training:
    architecture: {block: basic, blocks: [1, 1, 1], width: 32, local_contrast: true, projection: 128}
    batch_size: 32
    per_class: 2
    window: 128       # null distorts whole pictures
    crop: 64
    forms: [rgb, grey, lab, hsv, mean_subtracted]
    temperature: 0.1
    optimiser:
      algorithm: sgd
      steps: 300
      epochs: null
      learning_rate: 0.2
      schedule: one_cycle
      warm_up: 0.08
      weight_decay: 0.0001
  checkpoint: null    # the authors' CONTRIQUE_checkpoint25.tar, evaluated beside the others
  stimuli: {pictures: 20, distortions: 20, height: 192, width: 192}
  dataset:            # `make DATASET=...` takes yours, with references or without
    manifest: build/simulated_distortions/manifest.csv
  public: []          # further datasets for the tables, such as [csiq, koniq10k]
  baselines: [niqe, psnr, ssim, fsim, vsi, lpips_alex]
  splits: {count: 10, test: 0.2, validation: 0.1, published: false}

vaeqa:
  dataset:            # `make DATASET=...` takes yours
    manifest: build/simulated_distortions/manifest.csv
  data:               # sets are dataset, simulated_distortions, simulated_leaves, or public ones
    within: [dataset]
    across: [{train: dataset, test: [simulated_leaves]}]
    leaves: {pictures: 6, side: 128, levels: [2, 3, 4, 5]}
    splits: {count: 3, test: 0.2, validation: 0.2, published: true}
    split_files: null           # the authors' folder of lists; null takes data/published/splits.yaml
    undistorted_copies: false   # LIVE's 203, which the authors' lists hold
  vae:
    checkpoint: null  # kl-f8 or sd-vae-ft-mse to download, or a path; null trains one
    folder: null      # unlabelled pictures for that; null draws dead leaves
    leaves: 60
    architecture: {width: 8, groups: 1}
    batch_size: 8
    crop: 32
    kl_weight: 0.001
    optimiser: {steps: 700, epochs: null, learning_rate: 0.003, schedule: one_cycle, max_gradient_norm: 1.0}
  training:
    head: {within: 16, across: 32, hidden: [64, 32], grid: 4, groups: 4, map_dropout: 0, dropout: 0}
    crop: 64
    crops: 20
    validation_crops: 2   # beside the centre crop
    batch_size: 8
    optimiser: {steps: 300, epochs: null, learning_rate: 0.003, schedule: cosine, weight_decay: 1.0e-5, reports: 3}
    imagenet: alexnet
  baselines: [psnr, ssim, fsimc, vsi, nlpd, gmsd, lpips_alex]

leaderboard:
  further: []         # datasets beside `dataset`, such as [csiq, simulated_distortions]
  baselines: [mse, mae, rmse, psnr, cosine, ssim, ssim_fullres, ms_ssim, iw_ssim, iw_mse, iw_psnr,
              vif, vifp, ifc, nqm, fsim, fsimc, gsi, gmsd, gmsm, pamse, ltg, vsi, dss, mdsi, nlpd,
              ssim_saliency, fsim_saliency, gmsm_saliency, niqe, lpips_alex, lpips_vgg, dists]

report:
  beside: results/human   # another run's results, judged beside this run's
