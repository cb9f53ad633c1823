# Every stage, tiny, with no download but the pretrained weights. Its numbers mean nothing.
compute: {workers: 1}   # starting a worker would take longer than its jobs
weights: [alexnet, vgg16, niqe]
photographs: {dead_leaves: 2}
resamples: 50
recomputed: {svr_splits: 2}
display: {height: 48, width: 64}
deepcgh:
  architecture: {interleave: 4, widths: [4, 4, 4]}
  optimiser: {steps: 4, reports: 2}
holograms: {labelled: 22, unlabelled: 24, bottom: 12}
coniqa:
  baselines: [psnr, ssim, gmsd, lpips_alex]
  training:
    architecture: {width: 2, headroom: 0}
    batch: {rated: 4, bottom: 1, unlabelled: 2, crop: 32}
    optimiser: {steps: 20, reports: 2}
  consistency: {budgets: [4, null], seeds: 2, steps: 4, unlabelled: 2, width: 2}
cfiqa:
  stimuli: {count: 20, side: 48}
  baselines: [psnr, gmsd, ssim_saliency]
  size: 32
  training: {backbone: alexnet, optimiser: {steps: 4}}
ariqa:
  stimuli: {count: 4, height: 32, width: 40}
  baselines: [psnr, gmsd]
  size: 32
  svr_splits: 2
  training: {backbone: alexnet, optimiser: {steps: 4}}
cfiqa_rated: {training: {optimiser: {steps: 4}}}
vsm: {stimuli: {scenes: 3, height: 32, width: 48, distances: [0.001, 0.002], rates: [3, 6]}}
contrique:
  images: {count: 4, side: 64}
  training: {architecture: {blocks: [1]}, batch_size: 4, crop: 32, optimiser: {steps: 3}}
  stimuli: {pictures: 6, distortions: 5, height: 96, width: 96}
  baselines: [niqe, psnr]
  splits: {count: 2}
vaeqa:
  data: {leaves: {pictures: 3, side: 48, levels: [4]}, splits: {count: 2}}
  vae: {leaves: 2, architecture: {width: 2}, batch_size: 2, crop: 16, optimiser: {steps: 2}}
  training: {crop: 32, crops: 3, validation_crops: 0, batch_size: 2, optimiser: {steps: 3, reports: 2}}
  baselines: [psnr]
leaderboard: {further: [simulated_distortions], baselines: [psnr, gmsd, niqe]}
