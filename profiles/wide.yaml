# The benchmark's ConIQA at the paper's width, for a GPU. `make keep PROFILE=wide` commits its scores.
stages: [scores]

datasets:
  kadid10k:
    without: [colour_quantisation, denoising, I04, I32_09_03, I66_09_05, I72_19_05, I74_19_02]
baselines: {kadid10k: []}
experiments:
  coniqa_wide-kadid10k: {model: coniqa, recipe: whole, set: {architecture: {width: 16}}, dataset: kadid10k, split: five_folds, arm: main}
analyses: {}
galleries: {}
