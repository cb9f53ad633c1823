# Human ratings at the default's model size: make PROFILE=human DATASET=path/manifest.csv
dataset: {manifest: data/local/manifest.csv}
recomputed: {papers: [cfiqa]}

# Holograms still supply the unlabelled and bottom-score pairs; the labelled ones only the gallery.
holograms: {labelled: 30}

# Such sets have few references. All that do not test train, and the last checkpoint is kept.
splits: {count: 3, validation: 0}

coniqa:
  training:
    # The unlabelled pairs are holograms. On LIVE's validation pictures they lower SRCC, so the
    # main model does without, and `consistency` measures what they do on your data.
    batch: {bottom: 1, unlabelled: 0, crop: 96, vary_views: true}
  consistency: {seeds: 3, steps: 200, unlabelled: 4}

cfiqa_rated: {size: 256}

contrique:
  dataset: {manifest: data/local/manifest.csv}

vaeqa:
  dataset: {manifest: data/local/manifest.csv}
  data: {across: [{train: simulated_distortions, test: [dataset]}]}
  training: {validation_crops: 9, optimiser: {steps: 900, reports: 6}}
