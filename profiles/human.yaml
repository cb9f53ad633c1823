# Human ratings at the default's model size: make PROFILE=human DATASET=path/manifest.csv
dataset: {manifest: data/local/manifest.csv}

# Holograms still supply the unlabelled and bottom-score pairs; the labelled ones only the gallery.
holograms: {labelled: 30}

# Such sets have few references. All that do not test train, and the last checkpoint is kept.
splits: {count: 3, validation: 0}

coniqa:
  training:
    batch: {rated: 12, unlabelled: 2, vary_content: true}
    optimiser: {steps: 2000}
  consistency: {seeds: 3}
