# The paper's sizes, for a GPU. docs/datasets.md says where to get KonIQ-10k and HQA1k.
photographs: {source: data/local/koniq10k, dead_leaves: 0}
dataset: {manifest: data/local/hqa1k/manifest.csv}
splits: {count: 1, test: 0.2, validation: 0}   # 800 and 200 of 1,000 pairs
recomputed: {papers: [cfiqa]}

display: {height: 512, width: 512}
deepcgh:
  architecture: {interleave: 16, widths: [64, 128, 256], carrier: false}
  targets: 64000
  batch_size: 16
  optimiser: {steps: 4000, learning_rate: 0.0001, schedule: constant, max_gradient_norm: null}
holograms: {labelled: 1000, unlabelled: 33000, bottom: 180}

coniqa:
  training:
    architecture: {width: 16, log_difference: false, headroom: 0}
    # 13 to 3 is the ratio of 800 rated to 180 bottom-score pairs.
    batch: {rated: 13, bottom: 3, perfect: 1, unlabelled: 16, crop: null}
    optimiser:
      steps: null
      epochs: 4000
      learning_rate: 0.0001
      schedule: constant
      max_gradient_norm: null
      reports: 200
    freeze_norms_after: 0.9
    consistency_after: 0
  consistency: {budgets: [50, 200, null], seeds: 5, steps: 6000, unlabelled: 16, after: 0, width: 16}

weights: [alexnet, vgg16, vgg19, squeezenet1_1, resnet18, resnet34, resnet50, lpips_squeeze, dists,
          niqe]
confusion:
  backbones: [squeezenet1_1, alexnet, vgg16, vgg19, resnet18, resnet34, resnet50]
cfiqa:
  stimuli: {count: 300, side: 512}
  dataset: {manifest: build/datasets/cfiqa/manifest.csv}
  baselines: [mse, psnr, nqm, ssim_fullres, ms_ssim, ifc, vif, iw_mse, iw_psnr, iw_ssim, fsim, gsi,
              gmsd, gmsm, pamse, ltg, vsi, ssim_saliency, fsim_saliency, gmsm_saliency,
              lpips_squeeze, lpips_alex, lpips_vgg, dists]
  size: 224
  plus_backbone: resnet34
  training:
    optimiser: {steps: null, epochs: 150, learning_rate: 0.0001}
ariqa:
  stimuli: {count: 20, height: 900, width: 1440}
  dataset: {manifest: build/datasets/ariqa/manifest.csv}
  baselines: [psnr, nqm, ms_ssim, ssim, ifc, vif, iw_mse, iw_psnr, iw_ssim, fsim, gsi, gmsd, gmsm,
              pamse, ltg, vsi, lpips_squeeze, lpips_alex, lpips_vgg, dists]
  size: 336
  svr_splits: 100
  training:
    backbone: resnet34
    batch_size: 2
    # The authors' 30 + 10 epochs count each two stimuli in both orders.
    optimiser: {steps: null, epochs: 80, learning_rate: 0.0001, hold: 0.75}

# INTERFERE-I's ratings are not public. These holograms are simulated, for five scenes as it has.
vsm: {stimuli: {scenes: 5, height: 1080, width: 1920, distances: [0.01, 0.03]}}

contrique:
  images: {count: 5000, side: 512, folder: data/local/danbooru, textures: data/local/brodatz}
  training:
    architecture: {block: bottleneck, blocks: [3, 4, 6, 3], width: 64, local_contrast: false}
    batch_size: 512
    per_class: 1
    window: null
    crop: 256
    optimiser: {steps: null, epochs: 25, learning_rate: 0.3, reports: 100}
  dataset: {manifest: build/datasets/live/manifest.csv}
  public: [csiq, tid2013, kadid10k, koniq10k, clive, flive, spaq]
  baselines: [niqe, psnr, ssim, fsim, vsi, lpips_alex, dists]

vaeqa:
  dataset: {manifest: build/datasets/live/manifest.csv}
  data:
    within: [dataset, csiq, tid2013]
    across: [{train: kadid10k, test: [dataset, csiq, tid2013]}, {train: tid2013, test: [dataset, csiq]}]
    undistorted_copies: true
  vae: {checkpoint: kl-f8, architecture: {width: 128, groups: 32}}
  training:
    head: {within: 128, across: 1024, hidden: [512, 256], grid: 16, groups: 32, map_dropout: 0.2, dropout: 0.3}
    crop: 256
    validation_crops: 0
    optimiser: {steps: null, epochs: 50, learning_rate: 0.0001, reports: 50}
    imagenet: vgg16
