# The weights that come with the package: `make ship`. docs/models.md describes them.
ship: [weights]
photographs: {source: data/local/cid22_photographs, dead_leaves: 0}
weights: [alexnet, vgg16, dists, niqe, resnet18_a1]
datasets:
  live: {distortions: [jpeg, gblur]}
  tid2013: {distortions: [quantisation_noise, gaussian_blur, jpeg, mean_shift, contrast]}
  biq2021: {every: 10}

# For `coniqa_cgh`. Without validation pictures it keeps its last step, after consistency training.
splits: {validation: 0}
coniqa: {baselines: [psnr, ms_ssim, iw_ssim, mdsi]}

contrique:
  images: {textures: data/local/cid22_photographs}
  training:
    architecture: {width: 48, every_stage: true, local_difference: true}
    forms: [rgb, grey]
    optimiser: {algorithm: adam, learning_rate: 0.0003, weight_decay: 0}

shipped:
  changes:
    coniqa:
      training:
        architecture: {channels: 3, reduce: true}
        batch: {rated: 16, bottom: 0, unlabelled: 4, vary_views: true}
        optimiser: {steps: 2500, reports: 1}
    cfiqa_rated:
      size: viewing
      training: {backbone: resnet18_a1, batch_size: 64}
    vaeqa:
      training:
        reduce: true
        crop: 64
        perfect: 3
        optimiser: {steps: 4000, schedule: one_cycle, reports: 1}
