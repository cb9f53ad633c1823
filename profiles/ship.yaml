# The weights that come with the package: `make ship`. docs/models.md describes them.
ship: [weights]
photographs: {source: data/local/cid22_photographs, dead_leaves: 0}
datasets:
  live: {distortions: [jpeg, gblur]}
  tid2013: {distortions: [quantisation_noise, gaussian_blur, jpeg, mean_shift, contrast]}
  biq2021: {every: 10}
pool: {unlabelled: 8, side: 384, teachers: [mdsi, vsi, gmsd, fsimc, ms_ssim, dss], anchor: live}

# For `coniqa_cgh`. Without validation pictures it keeps its last step, after consistency training.
splits: {validation: 0}
coniqa:
  baselines: [psnr, ms_ssim, iw_ssim, mdsi]
  training: {architecture: {channels: 1}, batch: {pool: 0}}

contrique:
  images: {textures: data/local/cid22_photographs}
  stimuli: {pictures: 2, distortions: 5}   # nothing here learns from them
  training:
    architecture: {width: 48}
    paper_recipe: null

shipped:
  changes:
    coniqa:
      training:
        architecture: {channels: 3, reduce: true}
        batch: {rated: 16, bottom: 0, unlabelled: 4, vary_views: true}
        optimiser: {steps: 2500, reports: 1}
    cfiqa_rated:
      size: viewing
      training: {batch_size: 64}
    vaeqa:
      training:
        reduce: true
        crop: 64
        head: {within: 16, grid: 4}
        pool: 0
        optimiser: {steps: 4000, max_gradient_norm: null}
