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
