# Every stage, tiny, with no download. Its numbers mean nothing.
photographs: {dead_leaves: 2}
weights: []
resamples: 50
recomputed: {svr_splits: 2}
display: {height: 48, width: 64}
deepcgh:
  architecture: {interleave: 4, widths: [4, 4, 4]}
  optimiser: {steps: 4, reports: 2}
holograms: {labelled: 22, unlabelled: 24, bottom: 12}
coniqa:
  baselines: [mse, psnr, cosine, ssim, gmsd]
  training:
    architecture: {width: 2, headroom: 0}
    batch: {rated: 4, bottom: 1, unlabelled: 2, crop: 32}
    optimiser: {steps: 20, reports: 2}
  consistency: {budgets: [4, null], seeds: 2, steps: 4, unlabelled: 2, width: 2}
