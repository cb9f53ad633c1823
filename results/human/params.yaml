ariqa:
  size: 80
  training:
    backbone: vgg16
    batch_size: 10
    head: {channel_attention: true, convolutions: 2, hidden: 32, 
        spatial_attention: true}
    optimiser: {epochs: null, learning_rate: 0.0003, momentum: 0.5, schedule: 
        hold_and_decay, steps: 200}
    ranking_weight: 2
    score_weight: 1
cfiqa:
  size: 96
  training:
    backbone: vgg16
    batch_size: 10
    head: {channel_attention: true, convolutions: 2, hidden: 32, 
        spatial_attention: true}
    optimiser: {epochs: null, learning_rate: 0.0003, momentum: 0.5, schedule: 
        hold_and_decay, steps: 200}
    ranking_weight: 2
    score_weight: 1
coniqa:
  consistency:
    after: 0.5
    budgets: [12, 48, null]
    seeds: 4
    steps: 200
    unlabelled: 4
    width: 4
  training:
    alpha: 0.5
    architecture: {channels: 3, headroom: 2.0, log_difference: true, width: 8}
    batch: {bottom: 1, crop: 64, max_lambda: 0.05, perfect: 1, pool: 0, rated: 8,
      unlabelled: 4, vary_views: true}
    consistency_after: 0.7
    freeze_norms_after: 0.7
    optimiser: {epochs: null, learning_rate: 0.01, max_gradient_norm: 1.0, 
        reports: 10, schedule: one_cycle, steps: 500}
    perfect_weight: 0.5
    unlabelled_from: pool
contrique:
  training:
    architecture:
      block: basic
      blocks: [1, 1, 1]
      every_stage: true
      local_contrast: true
      local_difference: true
      projection: 128
      width: 32
    batch_size: 32
    crop: 64
    forms: [rgb, grey]
    optimiser: {algorithm: adam, epochs: null, learning_rate: 0.0003, schedule: 
        one_cycle, steps: 300, warm_up: 0.08, weight_decay: 0}
    paper_recipe:
      architecture: {every_stage: false, local_difference: false}
      forms: [rgb, grey, lab, hsv, mean_subtracted]
      optimiser: {algorithm: sgd, learning_rate: 0.2, weight_decay: 0.0001}
    per_class: 2
    temperature: 0.1
    window: 128
vaeqa:
  training:
    batch_size: 8
    crop: 64
    crops: 20
    head:
      across: 32
      dropout: 0
      grid: 4
      groups: 4
      hidden: [64, 32]
      map_dropout: 0
      within: 16
    imagenet: resnet18_a1
    optimiser: {epochs: null, learning_rate: 0.003, max_gradient_norm: 0.3, 
        reports: 2, schedule: one_cycle, steps: 300, weight_decay: 1e-05}
    pool: 0
    validation_crops: 4
  vae:
    architecture: {groups: 1, width: 8}
    batch_size: 8
    checkpoint: null
    crop: 32
    folder: null
    kl_weight: 0.001
    leaves: 60
    optimiser: {epochs: null, learning_rate: 0.003, max_gradient_norm: 1.0, 
        schedule: one_cycle, steps: 700}
