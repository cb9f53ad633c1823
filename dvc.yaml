# Every stage runs one notebook. `make deps` fills in its lib/ dependencies and its params.
stages:
  datasets:
    cmd: python -m iqabook.workbook.execute notebooks/data/datasets.ipynb
    deps:
      - notebooks/data/datasets.ipynb
      - data/sources.yaml
      - lib/iqabook/__init__.py
      - lib/iqabook/archives.py
      - lib/iqabook/colour.py
      - lib/iqabook/datasets/layouts/authentic.py
      - lib/iqabook/datasets/layouts/catalogue.py
      - lib/iqabook/datasets/layouts/confusion.py
      - lib/iqabook/datasets/layouts/distorted.py
      - lib/iqabook/datasets/layouts/folder.py
      - lib/iqabook/datasets/manifest.py
      - lib/iqabook/datasets/sources.py
      - lib/iqabook/decoding.py
      - lib/iqabook/downloads.py
      - lib/iqabook/errors.py
      - lib/iqabook/files.py
      - lib/iqabook/images.py
      - lib/iqabook/parameters/base.py
      - lib/iqabook/parameters/compute.py
      - lib/iqabook/parameters/data.py
      - lib/iqabook/progress.py
      - lib/iqabook/table_output.py
      - lib/iqabook/tables.py
      - lib/iqabook/workbook/preview.py
      - lib/iqabook/workbook/workspace.py
    params:
      - datasets
    outs:
      - build/datasets
      - build/notebooks/data/datasets.ipynb

  photographs:
    cmd: python -m iqabook.workbook.execute notebooks/data/photographs.ipynb
    deps:
      - notebooks/data/photographs.ipynb
      - ${photographs.source}
      - lib/iqabook/__init__.py
      - lib/iqabook/colour.py
      - lib/iqabook/decoding.py
      - lib/iqabook/errors.py
      - lib/iqabook/files.py
      - lib/iqabook/images.py
      - lib/iqabook/parameters/base.py
      - lib/iqabook/parameters/compute.py
      - lib/iqabook/parameters/data.py
      - lib/iqabook/progress.py
      - lib/iqabook/seeds.py
      - lib/iqabook/stimuli/dead_leaves.py
      - lib/iqabook/stimuli/photographs.py
      - lib/iqabook/table_output.py
      - lib/iqabook/tables.py
      - lib/iqabook/workbook/preview.py
      - lib/iqabook/workbook/workspace.py
    params:
      - seed
      - photographs
    outs:
      - build/photographs
      - build/notebooks/data/photographs.ipynb

  weights:
    cmd: python -m iqabook.workbook.execute notebooks/data/weights.ipynb
    deps:
      - notebooks/data/weights.ipynb
      - lib/iqabook/__init__.py
      - lib/iqabook/colour.py
      - lib/iqabook/downloads.py
      - lib/iqabook/errors.py
      - lib/iqabook/files.py
      - lib/iqabook/parameters/base.py
      - lib/iqabook/parameters/compute.py
      - lib/iqabook/pretrained/weights.py
      - lib/iqabook/progress.py
      - lib/iqabook/table_output.py
      - lib/iqabook/tables.py
      - lib/iqabook/workbook/preview.py
      - lib/iqabook/workbook/workspace.py
    params:
      - weights
    outs:
      - build/weights
      - build/notebooks/data/weights.ipynb

  train_deepcgh:
    cmd: python -m iqabook.workbook.execute notebooks/data/deepcgh.ipynb
    deps:
      - notebooks/data/deepcgh.ipynb
      - build/photographs
      - lib/iqabook/__init__.py
      - lib/iqabook/checkpoints.py
      - lib/iqabook/colour.py
      - lib/iqabook/decoding.py
      - lib/iqabook/devices.py
      - lib/iqabook/errors.py
      - lib/iqabook/files.py
      - lib/iqabook/holography/__init__.py
      - lib/iqabook/holography/deep_cgh.py
      - lib/iqabook/holography/gerchberg_saxton.py
      - lib/iqabook/holography/lbfgs.py
      - lib/iqabook/holography/novo_cgh.py
      - lib/iqabook/holography/optics.py
      - lib/iqabook/holography/rendering.py
      - lib/iqabook/images.py
      - lib/iqabook/models/deep_cgh.py
      - lib/iqabook/parameters/base.py
      - lib/iqabook/parameters/compute.py
      - lib/iqabook/parameters/holography.py
      - lib/iqabook/parameters/training.py
      - lib/iqabook/progress.py
      - lib/iqabook/resume.py
      - lib/iqabook/sampling.py
      - lib/iqabook/seeds.py
      - lib/iqabook/stimuli/photographs.py
      - lib/iqabook/stimuli/targets.py
      - lib/iqabook/store.py
      - lib/iqabook/table_output.py
      - lib/iqabook/tables.py
      - lib/iqabook/training/loop.py
      - lib/iqabook/training/optimiser.py
      - lib/iqabook/training/ranks.py
      - lib/iqabook/training/share.py
      - lib/iqabook/training/state.py
      - lib/iqabook/training/steps.py
      - lib/iqabook/training/task.py
      - lib/iqabook/workbook/preview.py
      - lib/iqabook/workbook/workspace.py
    params:
      - seed
      - training_seed
      - display
      - deepcgh
    outs:
      - build/deepcgh
      - build/notebooks/data/deepcgh.ipynb
      - results/deepcgh/loss.csv:
          cache: false
          persist: true
    metrics:
      - results/deepcgh/metrics.json:
          cache: false
          persist: true

  holograms:
    cmd: python -m iqabook.workbook.execute notebooks/data/holograms.ipynb
    deps:
      - notebooks/data/holograms.ipynb
      - build/photographs
      - build/deepcgh
      - lib/iqabook/__init__.py
      - lib/iqabook/checkpoints.py
      - lib/iqabook/cluster.py
      - lib/iqabook/colour.py
      - lib/iqabook/datasets/holograms.py
      - lib/iqabook/datasets/manifest.py
      - lib/iqabook/decoding.py
      - lib/iqabook/devices.py
      - lib/iqabook/errors.py
      - lib/iqabook/files.py
      - lib/iqabook/holography/__init__.py
      - lib/iqabook/holography/deep_cgh.py
      - lib/iqabook/holography/gerchberg_saxton.py
      - lib/iqabook/holography/lbfgs.py
      - lib/iqabook/holography/novo_cgh.py
      - lib/iqabook/holography/optics.py
      - lib/iqabook/holography/rendering.py
      - lib/iqabook/images.py
      - lib/iqabook/models/deep_cgh.py
      - lib/iqabook/parameters/base.py
      - lib/iqabook/parameters/compute.py
      - lib/iqabook/parameters/holography.py
      - lib/iqabook/parameters/training.py
      - lib/iqabook/processes.py
      - lib/iqabook/progress.py
      - lib/iqabook/resume.py
      - lib/iqabook/sampling.py
      - lib/iqabook/seeds.py
      - lib/iqabook/stimuli/degenerate.py
      - lib/iqabook/stimuli/photographs.py
      - lib/iqabook/stimuli/targets.py
      - lib/iqabook/store.py
      - lib/iqabook/table_output.py
      - lib/iqabook/tables.py
      - lib/iqabook/training/share.py
      - lib/iqabook/training/task.py
      - lib/iqabook/workbook/preview.py
      - lib/iqabook/workbook/workspace.py
      - lib/iqabook/workers.py
    params:
      - seed
      - display
      - holograms
    outs:
      - build/holograms
      - build/notebooks/data/holograms.ipynb

  ratings:
    cmd: python -m iqabook.workbook.execute notebooks/data/ratings.ipynb
    deps:
      - notebooks/data/ratings.ipynb
      - build/holograms/labelled
      - lib/iqabook/__init__.py
      - lib/iqabook/cluster.py
      - lib/iqabook/colour.py
      - lib/iqabook/datasets/manifest.py
      - lib/iqabook/datasets/simulated_raters.py
      - lib/iqabook/decoding.py
      - lib/iqabook/devices.py
      - lib/iqabook/errors.py
      - lib/iqabook/evaluation/opinion.py
      - lib/iqabook/evaluation/ratings.py
      - lib/iqabook/files.py
      - lib/iqabook/images.py
      - lib/iqabook/parameters/base.py
      - lib/iqabook/parameters/compute.py
      - lib/iqabook/parameters/data.py
      - lib/iqabook/processes.py
      - lib/iqabook/progress.py
      - lib/iqabook/resume.py
      - lib/iqabook/seeds.py
      - lib/iqabook/table_output.py
      - lib/iqabook/tables.py
      - lib/iqabook/workbook/preview.py
      - lib/iqabook/workbook/workspace.py
      - lib/iqabook/workers.py
    params:
      - seed
      - raters
    outs:
      - build/simulated_cgh
      - build/notebooks/data/ratings.ipynb

  dataset:
    cmd: python -m iqabook.workbook.execute notebooks/data/dataset.ipynb
    deps:
      - notebooks/data/dataset.ipynb
      - ${dataset.manifest}
      - build/holograms/labelled
      - data/published/splits.yaml
      - lib/iqabook/__init__.py
      - lib/iqabook/colour.py
      - lib/iqabook/datasets/collection.py
      - lib/iqabook/datasets/layouts/authentic.py
      - lib/iqabook/datasets/layouts/catalogue.py
      - lib/iqabook/datasets/layouts/confusion.py
      - lib/iqabook/datasets/layouts/distorted.py
      - lib/iqabook/datasets/layouts/folder.py
      - lib/iqabook/datasets/manifest.py
      - lib/iqabook/datasets/rated.py
      - lib/iqabook/datasets/survey.py
      - lib/iqabook/decoding.py
      - lib/iqabook/errors.py
      - lib/iqabook/evaluation/opinion.py
      - lib/iqabook/evaluation/splits.py
      - lib/iqabook/files.py
      - lib/iqabook/images.py
      - lib/iqabook/parameters/base.py
      - lib/iqabook/parameters/compute.py
      - lib/iqabook/parameters/data.py
      - lib/iqabook/progress.py
      - lib/iqabook/seeds.py
      - lib/iqabook/table_output.py
      - lib/iqabook/tables.py
      - lib/iqabook/workbook/preview.py
      - lib/iqabook/workbook/workspace.py
    params:
      - seed
      - dataset
      - splits
    outs:
      - build/dataset
      - build/notebooks/data/dataset.ipynb
      - results/dataset.json:
          cache: false
          persist: true

  score_baselines:
    cmd: python -m iqabook.workbook.execute notebooks/coniqa/baselines.ipynb
    deps:
      - notebooks/coniqa/baselines.ipynb
      - build/dataset
      - build/weights
      - lib/iqabook/__init__.py
      - lib/iqabook/cluster.py
      - lib/iqabook/colour.py
      - lib/iqabook/datasets/manifest.py
      - lib/iqabook/datasets/rated.py
      - lib/iqabook/decoding.py
      - lib/iqabook/devices.py
      - lib/iqabook/downloads.py
      - lib/iqabook/errors.py
      - lib/iqabook/evaluation/baselines.py
      - lib/iqabook/evaluation/opinion.py
      - lib/iqabook/evaluation/scoring.py
      - lib/iqabook/files.py
      - lib/iqabook/filters.py
      - lib/iqabook/images.py
      - lib/iqabook/metrics/base.py
      - lib/iqabook/metrics/catalogue.py
      - lib/iqabook/metrics/custom.py
      - lib/iqabook/metrics/dists.py
      - lib/iqabook/metrics/dss.py
      - lib/iqabook/metrics/fsim.py
      - lib/iqabook/metrics/gradient.py
      - lib/iqabook/metrics/information_weighted.py
      - lib/iqabook/metrics/lpips.py
      - lib/iqabook/metrics/maths.py
      - lib/iqabook/metrics/natural_statistics.py
      - lib/iqabook/metrics/niqe.py
      - lib/iqabook/metrics/nlpd.py
      - lib/iqabook/metrics/no_reference.py
      - lib/iqabook/metrics/nqm.py
      - lib/iqabook/metrics/phase_congruency.py
      - lib/iqabook/metrics/pixel.py
      - lib/iqabook/metrics/saliency.py
      - lib/iqabook/metrics/saliency_weighted.py
      - lib/iqabook/metrics/scale_mixture.py
      - lib/iqabook/metrics/ssim.py
      - lib/iqabook/metrics/vif.py
      - lib/iqabook/metrics/vsi.py
      - lib/iqabook/parameters/base.py
      - lib/iqabook/parameters/compute.py
      - lib/iqabook/pretrained/backbones.py
      - lib/iqabook/pretrained/weights.py
      - lib/iqabook/processes.py
      - lib/iqabook/progress.py
      - lib/iqabook/pyramids.py
      - lib/iqabook/resume.py
      - lib/iqabook/seeds.py
      - lib/iqabook/table_output.py
      - lib/iqabook/tables.py
      - lib/iqabook/workbook/preview.py
      - lib/iqabook/workbook/workspace.py
      - lib/iqabook/workers.py
    params:
      - coniqa.baselines
      - own_code
    outs:
      - build/scores/baselines
      - build/notebooks/coniqa/baselines.ipynb

  train_coniqa:
    cmd: python -m iqabook.workbook.execute notebooks/coniqa/train.ipynb
    deps:
      - notebooks/coniqa/train.ipynb
      - build/dataset
      - build/holograms/bottom
      - build/holograms/unlabelled
      - lib/iqabook/__init__.py
      - lib/iqabook/checkpoints.py
      - lib/iqabook/colour.py
      - lib/iqabook/datasets/manifest.py
      - lib/iqabook/datasets/rated.py
      - lib/iqabook/decoding.py
      - lib/iqabook/devices.py
      - lib/iqabook/errors.py
      - lib/iqabook/evaluation/opinion.py
      - lib/iqabook/files.py
      - lib/iqabook/images.py
      - lib/iqabook/metrics/base.py
      - lib/iqabook/models/coniqa/batches.py
      - lib/iqabook/models/coniqa/folded.py
      - lib/iqabook/models/coniqa/losses.py
      - lib/iqabook/models/coniqa/metric.py
      - lib/iqabook/models/coniqa/network.py
      - lib/iqabook/models/coniqa/task.py
      - lib/iqabook/parameters/base.py
      - lib/iqabook/parameters/compute.py
      - lib/iqabook/parameters/coniqa.py
      - lib/iqabook/parameters/training.py
      - lib/iqabook/progress.py
      - lib/iqabook/resume.py
      - lib/iqabook/sampling.py
      - lib/iqabook/seeds.py
      - lib/iqabook/store.py
      - lib/iqabook/table_output.py
      - lib/iqabook/tables.py
      - lib/iqabook/training/loop.py
      - lib/iqabook/training/optimiser.py
      - lib/iqabook/training/ranks.py
      - lib/iqabook/training/share.py
      - lib/iqabook/training/state.py
      - lib/iqabook/training/steps.py
      - lib/iqabook/training/task.py
      - lib/iqabook/workbook/preview.py
      - lib/iqabook/workbook/workspace.py
    params:
      - training_seed
      - coniqa.training
    outs:
      - build/coniqa
      - build/notebooks/coniqa/train.ipynb
      - results/coniqa/loss.csv:
          cache: false
          persist: true
    metrics:
      - results/coniqa/training.json:
          cache: false
          persist: true

  score_coniqa:
    cmd: python -m iqabook.workbook.execute notebooks/coniqa/score.ipynb
    deps:
      - notebooks/coniqa/score.ipynb
      - build/dataset
      - build/coniqa
      - lib/iqabook/__init__.py
      - lib/iqabook/checkpoints.py
      - lib/iqabook/cluster.py
      - lib/iqabook/colour.py
      - lib/iqabook/datasets/manifest.py
      - lib/iqabook/datasets/rated.py
      - lib/iqabook/decoding.py
      - lib/iqabook/devices.py
      - lib/iqabook/errors.py
      - lib/iqabook/evaluation/opinion.py
      - lib/iqabook/evaluation/scoring.py
      - lib/iqabook/files.py
      - lib/iqabook/images.py
      - lib/iqabook/metrics/base.py
      - lib/iqabook/models/coniqa/folded.py
      - lib/iqabook/models/coniqa/metric.py
      - lib/iqabook/models/coniqa/network.py
      - lib/iqabook/parameters/base.py
      - lib/iqabook/parameters/compute.py
      - lib/iqabook/parameters/coniqa.py
      - lib/iqabook/parameters/training.py
      - lib/iqabook/processes.py
      - lib/iqabook/progress.py
      - lib/iqabook/resume.py
      - lib/iqabook/seeds.py
      - lib/iqabook/stimuli/degenerate.py
      - lib/iqabook/table_output.py
      - lib/iqabook/tables.py
      - lib/iqabook/workbook/preview.py
      - lib/iqabook/workbook/workspace.py
      - lib/iqabook/workers.py
    params:
      - seed
    outs:
      - build/scores/coniqa.csv
      - build/notebooks/coniqa/score.ipynb
      - results/coniqa/extremes.csv:
          cache: false
          persist: true

  evaluate_coniqa:
    cmd: python -m iqabook.workbook.execute notebooks/coniqa/evaluate.ipynb
    deps:
      - notebooks/coniqa/evaluate.ipynb
      - build/dataset
      - build/scores/baselines
      - build/scores/coniqa.csv
      - data/published/coniqa.yaml
      - lib/iqabook/__init__.py
      - lib/iqabook/datasets/manifest.py
      - lib/iqabook/datasets/rated.py
      - lib/iqabook/errors.py
      - lib/iqabook/evaluation/agreement.py
      - lib/iqabook/evaluation/benchmark.py
      - lib/iqabook/evaluation/bootstrap.py
      - lib/iqabook/evaluation/ceiling.py
      - lib/iqabook/evaluation/logistic.py
      - lib/iqabook/evaluation/opinion.py
      - lib/iqabook/files.py
      - lib/iqabook/parameters/base.py
      - lib/iqabook/parameters/compute.py
      - lib/iqabook/seeds.py
      - lib/iqabook/table_output.py
      - lib/iqabook/tables.py
      - lib/iqabook/workbook/workspace.py
    params:
      - seed
      - resamples
      - coniqa.baselines
    outs:
      - build/notebooks/coniqa/evaluate.ipynb
      - results/coniqa/agreement.csv:
          cache: false
          persist: true
      - results/coniqa/agreement_by_split.csv:
          cache: false
          persist: true
      - results/coniqa/comparisons.csv:
          cache: false
          persist: true
      - results/coniqa/predictions.csv:
          cache: false
          persist: true
    metrics:
      - results/coniqa/metrics.json:
          cache: false
          persist: true

  consistency_coniqa:
    cmd: python -m iqabook.workbook.execute notebooks/coniqa/consistency.ipynb
    deps:
      - notebooks/coniqa/consistency.ipynb
      - build/dataset
      - build/holograms/bottom
      - build/holograms/unlabelled
      - lib/iqabook/__init__.py
      - lib/iqabook/checkpoints.py
      - lib/iqabook/cluster.py
      - lib/iqabook/colour.py
      - lib/iqabook/datasets/manifest.py
      - lib/iqabook/datasets/rated.py
      - lib/iqabook/decoding.py
      - lib/iqabook/devices.py
      - lib/iqabook/errors.py
      - lib/iqabook/evaluation/agreement.py
      - lib/iqabook/evaluation/opinion.py
      - lib/iqabook/evaluation/scoring.py
      - lib/iqabook/files.py
      - lib/iqabook/images.py
      - lib/iqabook/metrics/base.py
      - lib/iqabook/models/coniqa/batches.py
      - lib/iqabook/models/coniqa/folded.py
      - lib/iqabook/models/coniqa/losses.py
      - lib/iqabook/models/coniqa/metric.py
      - lib/iqabook/models/coniqa/network.py
      - lib/iqabook/models/coniqa/task.py
      - lib/iqabook/parameters/base.py
      - lib/iqabook/parameters/compute.py
      - lib/iqabook/parameters/coniqa.py
      - lib/iqabook/parameters/training.py
      - lib/iqabook/processes.py
      - lib/iqabook/progress.py
      - lib/iqabook/resume.py
      - lib/iqabook/sampling.py
      - lib/iqabook/seeds.py
      - lib/iqabook/store.py
      - lib/iqabook/table_output.py
      - lib/iqabook/tables.py
      - lib/iqabook/training/loop.py
      - lib/iqabook/training/optimiser.py
      - lib/iqabook/training/ranks.py
      - lib/iqabook/training/share.py
      - lib/iqabook/training/state.py
      - lib/iqabook/training/steps.py
      - lib/iqabook/training/task.py
      - lib/iqabook/workbook/workspace.py
      - lib/iqabook/workers.py
    params:
      - seed
      - training_seed
      - coniqa.training
      - coniqa.consistency
    outs:
      - build/notebooks/coniqa/consistency.ipynb
      - results/coniqa/consistency.csv:
          cache: false
          persist: true
      - results/coniqa/consistency_runs.csv:
          cache: false
          persist: true

  figures_coniqa:
    cmd: python -m iqabook.workbook.execute notebooks/coniqa/figures.ipynb
    deps:
      - notebooks/coniqa/figures.ipynb
      - build/dataset
      - build/holograms/labelled
      - results/coniqa/agreement.csv
      - results/coniqa/comparisons.csv
      - results/coniqa/consistency.csv
      - results/coniqa/consistency_runs.csv
      - results/coniqa/loss.csv
      - results/coniqa/predictions.csv
      - lib/iqabook/__init__.py
      - lib/iqabook/colour.py
      - lib/iqabook/datasets/manifest.py
      - lib/iqabook/datasets/rated.py
      - lib/iqabook/decoding.py
      - lib/iqabook/errors.py
      - lib/iqabook/evaluation/agreement.py
      - lib/iqabook/evaluation/opinion.py
      - lib/iqabook/files.py
      - lib/iqabook/images.py
      - lib/iqabook/models/coniqa/losses.py
      - lib/iqabook/models/coniqa/network.py
      - lib/iqabook/parameters/base.py
      - lib/iqabook/parameters/compute.py
      - lib/iqabook/parameters/coniqa.py
      - lib/iqabook/parameters/training.py
      - lib/iqabook/plots/agreement.py
      - lib/iqabook/plots/gallery.py
      - lib/iqabook/plots/intervals.py
      - lib/iqabook/plots/opinion.py
      - lib/iqabook/plots/style.py
      - lib/iqabook/plots/training.py
      - lib/iqabook/result_paths.py
      - lib/iqabook/seeds.py
      - lib/iqabook/table_output.py
      - lib/iqabook/tables.py
      - lib/iqabook/workbook/workspace.py
    params:
      - coniqa.training.batch.max_lambda
    outs:
      - build/notebooks/coniqa/figures.ipynb
      - build/pdf/coniqa
      - results/coniqa/figures:
          cache: false
          persist: true

  simulate_cfiqa:
    cmd: python -m iqabook.workbook.execute notebooks/cfiqa/mixtures.ipynb
    deps:
      - notebooks/cfiqa/mixtures.ipynb
      - build/photographs
      - lib/iqabook/__init__.py
      - lib/iqabook/cluster.py
      - lib/iqabook/colour.py
      - lib/iqabook/datasets/manifest.py
      - lib/iqabook/datasets/simulated_raters.py
      - lib/iqabook/decoding.py
      - lib/iqabook/devices.py
      - lib/iqabook/errors.py
      - lib/iqabook/evaluation/opinion.py
      - lib/iqabook/evaluation/ratings.py
      - lib/iqabook/files.py
      - lib/iqabook/images.py
      - lib/iqabook/parameters/base.py
      - lib/iqabook/parameters/cfiqa.py
      - lib/iqabook/parameters/compute.py
      - lib/iqabook/parameters/data.py
      - lib/iqabook/parameters/holography.py
      - lib/iqabook/parameters/training.py
      - lib/iqabook/processes.py
      - lib/iqabook/progress.py
      - lib/iqabook/resume.py
      - lib/iqabook/sampling.py
      - lib/iqabook/seeds.py
      - lib/iqabook/stimuli/photographs.py
      - lib/iqabook/stimuli/targets.py
      - lib/iqabook/store.py
      - lib/iqabook/table_output.py
      - lib/iqabook/tables.py
      - lib/iqabook/workbook/preview.py
      - lib/iqabook/workbook/workspace.py
      - lib/iqabook/workers.py
    params:
      - seed
      - cfiqa.stimuli
      - raters
    outs:
      - build/simulated_cfiqa
      - build/notebooks/cfiqa/mixtures.ipynb

  simulate_ariqa:
    cmd: python -m iqabook.workbook.execute notebooks/cfiqa/scenes.ipynb
    deps:
      - notebooks/cfiqa/scenes.ipynb
      - build/photographs
      - lib/iqabook/__init__.py
      - lib/iqabook/cluster.py
      - lib/iqabook/colour.py
      - lib/iqabook/datasets/layouts/confusion.py
      - lib/iqabook/datasets/layouts/folder.py
      - lib/iqabook/datasets/manifest.py
      - lib/iqabook/datasets/simulated_raters.py
      - lib/iqabook/decoding.py
      - lib/iqabook/devices.py
      - lib/iqabook/errors.py
      - lib/iqabook/evaluation/opinion.py
      - lib/iqabook/evaluation/ratings.py
      - lib/iqabook/files.py
      - lib/iqabook/images.py
      - lib/iqabook/parameters/base.py
      - lib/iqabook/parameters/cfiqa.py
      - lib/iqabook/parameters/compute.py
      - lib/iqabook/parameters/data.py
      - lib/iqabook/parameters/holography.py
      - lib/iqabook/parameters/training.py
      - lib/iqabook/processes.py
      - lib/iqabook/progress.py
      - lib/iqabook/resume.py
      - lib/iqabook/sampling.py
      - lib/iqabook/seeds.py
      - lib/iqabook/stimuli/display_distortions.py
      - lib/iqabook/stimuli/panoramas.py
      - lib/iqabook/stimuli/photographs.py
      - lib/iqabook/stimuli/screen_content.py
      - lib/iqabook/stimuli/targets.py
      - lib/iqabook/store.py
      - lib/iqabook/table_output.py
      - lib/iqabook/tables.py
      - lib/iqabook/workbook/preview.py
      - lib/iqabook/workbook/workspace.py
      - lib/iqabook/workers.py
    params:
      - seed
      - ariqa.stimuli
      - raters
    outs:
      - build/simulated_ariqa
      - build/notebooks/cfiqa/scenes.ipynb

  score_confusion:
    cmd: python -m iqabook.workbook.execute notebooks/cfiqa/baselines.ipynb
    deps:
      - notebooks/cfiqa/baselines.ipynb
      - ${cfiqa.dataset.manifest}
      - ${ariqa.dataset.manifest}
      - build/weights
      - lib/iqabook/__init__.py
      - lib/iqabook/cluster.py
      - lib/iqabook/colour.py
      - lib/iqabook/datasets/manifest.py
      - lib/iqabook/datasets/saliency_maps.py
      - lib/iqabook/datasets/studies.py
      - lib/iqabook/decoding.py
      - lib/iqabook/devices.py
      - lib/iqabook/downloads.py
      - lib/iqabook/errors.py
      - lib/iqabook/evaluation/baselines.py
      - lib/iqabook/evaluation/ceiling.py
      - lib/iqabook/evaluation/scoring.py
      - lib/iqabook/files.py
      - lib/iqabook/filters.py
      - lib/iqabook/images.py
      - lib/iqabook/metrics/base.py
      - lib/iqabook/metrics/catalogue.py
      - lib/iqabook/metrics/custom.py
      - lib/iqabook/metrics/dists.py
      - lib/iqabook/metrics/dss.py
      - lib/iqabook/metrics/fsim.py
      - lib/iqabook/metrics/gradient.py
      - lib/iqabook/metrics/information_weighted.py
      - lib/iqabook/metrics/lpips.py
      - lib/iqabook/metrics/maths.py
      - lib/iqabook/metrics/natural_statistics.py
      - lib/iqabook/metrics/niqe.py
      - lib/iqabook/metrics/nlpd.py
      - lib/iqabook/metrics/no_reference.py
      - lib/iqabook/metrics/nqm.py
      - lib/iqabook/metrics/phase_congruency.py
      - lib/iqabook/metrics/pixel.py
      - lib/iqabook/metrics/saliency.py
      - lib/iqabook/metrics/saliency_weighted.py
      - lib/iqabook/metrics/scale_mixture.py
      - lib/iqabook/metrics/ssim.py
      - lib/iqabook/metrics/vif.py
      - lib/iqabook/metrics/vsi.py
      - lib/iqabook/parameters/base.py
      - lib/iqabook/parameters/compute.py
      - lib/iqabook/parameters/data.py
      - lib/iqabook/pretrained/backbones.py
      - lib/iqabook/pretrained/weights.py
      - lib/iqabook/processes.py
      - lib/iqabook/progress.py
      - lib/iqabook/pyramids.py
      - lib/iqabook/resume.py
      - lib/iqabook/seeds.py
      - lib/iqabook/table_output.py
      - lib/iqabook/tables.py
      - lib/iqabook/workbook/preview.py
      - lib/iqabook/workbook/workspace.py
      - lib/iqabook/workers.py
    params:
      - cfiqa.dataset
      - ariqa.dataset
      - cfiqa.baselines
      - ariqa.baselines
      - confusion.saliency
      - own_code
    outs:
      - build/scores/confusion
      - build/notebooks/cfiqa/baselines.ipynb

  features_confusion:
    cmd: python -m iqabook.workbook.execute notebooks/cfiqa/features.ipynb
    deps:
      - notebooks/cfiqa/features.ipynb
      - ${cfiqa.dataset.manifest}
      - ${ariqa.dataset.manifest}
      - build/weights
      - lib/iqabook/__init__.py
      - lib/iqabook/cluster.py
      - lib/iqabook/colour.py
      - lib/iqabook/datasets/manifest.py
      - lib/iqabook/datasets/saliency_maps.py
      - lib/iqabook/datasets/studies.py
      - lib/iqabook/decoding.py
      - lib/iqabook/devices.py
      - lib/iqabook/downloads.py
      - lib/iqabook/errors.py
      - lib/iqabook/evaluation/ceiling.py
      - lib/iqabook/evaluation/scoring.py
      - lib/iqabook/files.py
      - lib/iqabook/filters.py
      - lib/iqabook/images.py
      - lib/iqabook/metrics/base.py
      - lib/iqabook/metrics/custom.py
      - lib/iqabook/metrics/lpips.py
      - lib/iqabook/metrics/maths.py
      - lib/iqabook/metrics/saliency.py
      - lib/iqabook/models/cfiqa/extraction.py
      - lib/iqabook/models/cfiqa/features.py
      - lib/iqabook/parameters/base.py
      - lib/iqabook/parameters/cfiqa.py
      - lib/iqabook/parameters/compute.py
      - lib/iqabook/parameters/data.py
      - lib/iqabook/parameters/training.py
      - lib/iqabook/pretrained/backbones.py
      - lib/iqabook/pretrained/weights.py
      - lib/iqabook/processes.py
      - lib/iqabook/progress.py
      - lib/iqabook/resume.py
      - lib/iqabook/seeds.py
      - lib/iqabook/table_output.py
      - lib/iqabook/tables.py
      - lib/iqabook/workbook/preview.py
      - lib/iqabook/workbook/workspace.py
      - lib/iqabook/workers.py
    params:
      - cfiqa.dataset
      - ariqa.dataset
      - cfiqa.size
      - ariqa.size
      - confusion
      - own_code
    outs:
      - build/features
      - build/notebooks/cfiqa/features.ipynb

  train_cfiqa:
    cmd: python -m iqabook.workbook.execute notebooks/cfiqa/train_cfiqa.ipynb
    deps:
      - notebooks/cfiqa/train_cfiqa.ipynb
      - ${cfiqa.dataset.manifest}
      - build/features
      - lib/iqabook/__init__.py
      - lib/iqabook/checkpoints.py
      - lib/iqabook/cluster.py
      - lib/iqabook/colour.py
      - lib/iqabook/datasets/manifest.py
      - lib/iqabook/datasets/saliency_maps.py
      - lib/iqabook/datasets/studies.py
      - lib/iqabook/decoding.py
      - lib/iqabook/devices.py
      - lib/iqabook/downloads.py
      - lib/iqabook/errors.py
      - lib/iqabook/evaluation/ceiling.py
      - lib/iqabook/evaluation/scoring.py
      - lib/iqabook/files.py
      - lib/iqabook/filters.py
      - lib/iqabook/images.py
      - lib/iqabook/metrics/base.py
      - lib/iqabook/metrics/custom.py
      - lib/iqabook/metrics/lpips.py
      - lib/iqabook/metrics/maths.py
      - lib/iqabook/metrics/saliency.py
      - lib/iqabook/models/cfiqa/cross_validation.py
      - lib/iqabook/models/cfiqa/extraction.py
      - lib/iqabook/models/cfiqa/features.py
      - lib/iqabook/models/cfiqa/head.py
      - lib/iqabook/models/cfiqa/task.py
      - lib/iqabook/parameters/base.py
      - lib/iqabook/parameters/cfiqa.py
      - lib/iqabook/parameters/compute.py
      - lib/iqabook/parameters/data.py
      - lib/iqabook/parameters/training.py
      - lib/iqabook/pretrained/backbones.py
      - lib/iqabook/pretrained/weights.py
      - lib/iqabook/processes.py
      - lib/iqabook/progress.py
      - lib/iqabook/resume.py
      - lib/iqabook/sampling.py
      - lib/iqabook/seeds.py
      - lib/iqabook/table_output.py
      - lib/iqabook/tables.py
      - lib/iqabook/training/loop.py
      - lib/iqabook/training/optimiser.py
      - lib/iqabook/training/ranks.py
      - lib/iqabook/training/share.py
      - lib/iqabook/training/state.py
      - lib/iqabook/training/steps.py
      - lib/iqabook/training/task.py
      - lib/iqabook/workbook/workspace.py
      - lib/iqabook/workers.py
    params:
      - seed
      - training_seed
      - cfiqa.dataset
      - cfiqa.training
      - cfiqa.plus_backbone
    outs:
      - build/cfiqa
      - build/notebooks/cfiqa/train_cfiqa.ipynb

  train_ariqa:
    cmd: python -m iqabook.workbook.execute notebooks/cfiqa/train_ariqa.ipynb
    deps:
      - notebooks/cfiqa/train_ariqa.ipynb
      - ${ariqa.dataset.manifest}
      - build/features
      - lib/iqabook/__init__.py
      - lib/iqabook/checkpoints.py
      - lib/iqabook/cluster.py
      - lib/iqabook/colour.py
      - lib/iqabook/datasets/manifest.py
      - lib/iqabook/datasets/saliency_maps.py
      - lib/iqabook/datasets/studies.py
      - lib/iqabook/decoding.py
      - lib/iqabook/devices.py
      - lib/iqabook/downloads.py
      - lib/iqabook/errors.py
      - lib/iqabook/evaluation/ceiling.py
      - lib/iqabook/evaluation/scoring.py
      - lib/iqabook/files.py
      - lib/iqabook/filters.py
      - lib/iqabook/images.py
      - lib/iqabook/metrics/base.py
      - lib/iqabook/metrics/custom.py
      - lib/iqabook/metrics/lpips.py
      - lib/iqabook/metrics/maths.py
      - lib/iqabook/metrics/saliency.py
      - lib/iqabook/models/cfiqa/cross_validation.py
      - lib/iqabook/models/cfiqa/extraction.py
      - lib/iqabook/models/cfiqa/features.py
      - lib/iqabook/models/cfiqa/head.py
      - lib/iqabook/models/cfiqa/task.py
      - lib/iqabook/parameters/base.py
      - lib/iqabook/parameters/cfiqa.py
      - lib/iqabook/parameters/compute.py
      - lib/iqabook/parameters/data.py
      - lib/iqabook/parameters/training.py
      - lib/iqabook/pretrained/backbones.py
      - lib/iqabook/pretrained/weights.py
      - lib/iqabook/processes.py
      - lib/iqabook/progress.py
      - lib/iqabook/resume.py
      - lib/iqabook/sampling.py
      - lib/iqabook/seeds.py
      - lib/iqabook/table_output.py
      - lib/iqabook/tables.py
      - lib/iqabook/training/loop.py
      - lib/iqabook/training/optimiser.py
      - lib/iqabook/training/ranks.py
      - lib/iqabook/training/share.py
      - lib/iqabook/training/state.py
      - lib/iqabook/training/steps.py
      - lib/iqabook/training/task.py
      - lib/iqabook/workbook/workspace.py
      - lib/iqabook/workers.py
    params:
      - seed
      - training_seed
      - ariqa.dataset
      - ariqa.training
    outs:
      - build/ariqa
      - build/notebooks/cfiqa/train_ariqa.ipynb

  evaluate_confusion:
    cmd: python -m iqabook.workbook.execute notebooks/cfiqa/evaluate.ipynb
    deps:
      - notebooks/cfiqa/evaluate.ipynb
      - ${cfiqa.dataset.manifest}
      - ${ariqa.dataset.manifest}
      - build/scores/confusion
      - build/features
      - build/cfiqa
      - build/ariqa
      - data/published/cfiqa.csv
      - lib/iqabook/__init__.py
      - lib/iqabook/checkpoints.py
      - lib/iqabook/cluster.py
      - lib/iqabook/colour.py
      - lib/iqabook/datasets/manifest.py
      - lib/iqabook/datasets/saliency_maps.py
      - lib/iqabook/datasets/studies.py
      - lib/iqabook/decoding.py
      - lib/iqabook/devices.py
      - lib/iqabook/downloads.py
      - lib/iqabook/errors.py
      - lib/iqabook/evaluation/agreement.py
      - lib/iqabook/evaluation/benchmark.py
      - lib/iqabook/evaluation/bootstrap.py
      - lib/iqabook/evaluation/ceiling.py
      - lib/iqabook/evaluation/fusion.py
      - lib/iqabook/evaluation/logistic.py
      - lib/iqabook/evaluation/printed.py
      - lib/iqabook/evaluation/roc.py
      - lib/iqabook/evaluation/scoring.py
      - lib/iqabook/files.py
      - lib/iqabook/filters.py
      - lib/iqabook/images.py
      - lib/iqabook/metrics/base.py
      - lib/iqabook/metrics/custom.py
      - lib/iqabook/metrics/lpips.py
      - lib/iqabook/metrics/maths.py
      - lib/iqabook/metrics/saliency.py
      - lib/iqabook/models/cfiqa/cross_validation.py
      - lib/iqabook/models/cfiqa/extraction.py
      - lib/iqabook/models/cfiqa/features.py
      - lib/iqabook/models/cfiqa/head.py
      - lib/iqabook/models/cfiqa/task.py
      - lib/iqabook/parameters/base.py
      - lib/iqabook/parameters/cfiqa.py
      - lib/iqabook/parameters/compute.py
      - lib/iqabook/parameters/data.py
      - lib/iqabook/parameters/training.py
      - lib/iqabook/pretrained/backbones.py
      - lib/iqabook/pretrained/weights.py
      - lib/iqabook/processes.py
      - lib/iqabook/progress.py
      - lib/iqabook/resume.py
      - lib/iqabook/sampling.py
      - lib/iqabook/seeds.py
      - lib/iqabook/table_output.py
      - lib/iqabook/tables.py
      - lib/iqabook/training/loop.py
      - lib/iqabook/training/optimiser.py
      - lib/iqabook/training/ranks.py
      - lib/iqabook/training/share.py
      - lib/iqabook/training/state.py
      - lib/iqabook/training/steps.py
      - lib/iqabook/training/task.py
      - lib/iqabook/workbook/workspace.py
      - lib/iqabook/workers.py
    params:
      - seed
      - resamples
      - cfiqa.dataset
      - ariqa.dataset
      - ariqa.svr_splits
    outs:
      - build/confusion_roc
      - build/notebooks/cfiqa/evaluate.ipynb
      - results/cfiqa/tables:
          cache: false
          persist: true
    metrics:
      - results/cfiqa/metrics.json:
          cache: false
          persist: true

  figures_confusion:
    cmd: python -m iqabook.workbook.execute notebooks/cfiqa/figures.ipynb
    deps:
      - notebooks/cfiqa/figures.ipynb
      - ${cfiqa.dataset.manifest}
      - ${ariqa.dataset.manifest}
      - build/weights
      - build/cfiqa
      - build/confusion_roc
      - results/cfiqa/tables
      - lib/iqabook/__init__.py
      - lib/iqabook/checkpoints.py
      - lib/iqabook/colour.py
      - lib/iqabook/datasets/manifest.py
      - lib/iqabook/datasets/saliency_maps.py
      - lib/iqabook/datasets/studies.py
      - lib/iqabook/decoding.py
      - lib/iqabook/downloads.py
      - lib/iqabook/errors.py
      - lib/iqabook/evaluation/ceiling.py
      - lib/iqabook/evaluation/scoring.py
      - lib/iqabook/files.py
      - lib/iqabook/filters.py
      - lib/iqabook/images.py
      - lib/iqabook/metrics/base.py
      - lib/iqabook/metrics/custom.py
      - lib/iqabook/metrics/fsim.py
      - lib/iqabook/metrics/gradient.py
      - lib/iqabook/metrics/lpips.py
      - lib/iqabook/metrics/maths.py
      - lib/iqabook/metrics/phase_congruency.py
      - lib/iqabook/metrics/saliency.py
      - lib/iqabook/metrics/saliency_weighted.py
      - lib/iqabook/metrics/ssim.py
      - lib/iqabook/models/cfiqa/features.py
      - lib/iqabook/models/cfiqa/head.py
      - lib/iqabook/models/cfiqa/metric.py
      - lib/iqabook/parameters/base.py
      - lib/iqabook/parameters/cfiqa.py
      - lib/iqabook/parameters/compute.py
      - lib/iqabook/parameters/data.py
      - lib/iqabook/parameters/training.py
      - lib/iqabook/plots/confusion.py
      - lib/iqabook/plots/gallery.py
      - lib/iqabook/plots/intervals.py
      - lib/iqabook/plots/roc.py
      - lib/iqabook/plots/style.py
      - lib/iqabook/pretrained/backbones.py
      - lib/iqabook/pretrained/weights.py
      - lib/iqabook/progress.py
      - lib/iqabook/result_paths.py
      - lib/iqabook/seeds.py
      - lib/iqabook/table_output.py
      - lib/iqabook/tables.py
      - lib/iqabook/workbook/workspace.py
    params:
      - cfiqa.dataset
      - ariqa.dataset
      - confusion.saliency
    outs:
      - build/notebooks/cfiqa/figures.ipynb
      - build/pdf/cfiqa
      - results/cfiqa/figures:
          cache: false
          persist: true

  rated_cfiqa:
    cmd: python -m iqabook.workbook.execute notebooks/cfiqa/rated.ipynb
    deps:
      - notebooks/cfiqa/rated.ipynb
      - build/dataset
      - build/weights
      - lib/iqabook/__init__.py
      - lib/iqabook/checkpoints.py
      - lib/iqabook/cluster.py
      - lib/iqabook/colour.py
      - lib/iqabook/datasets/manifest.py
      - lib/iqabook/datasets/rated.py
      - lib/iqabook/datasets/saliency_maps.py
      - lib/iqabook/decoding.py
      - lib/iqabook/devices.py
      - lib/iqabook/downloads.py
      - lib/iqabook/errors.py
      - lib/iqabook/evaluation/agreement.py
      - lib/iqabook/evaluation/benchmark.py
      - lib/iqabook/evaluation/bootstrap.py
      - lib/iqabook/evaluation/logistic.py
      - lib/iqabook/evaluation/opinion.py
      - lib/iqabook/evaluation/scoring.py
      - lib/iqabook/files.py
      - lib/iqabook/filters.py
      - lib/iqabook/images.py
      - lib/iqabook/metrics/base.py
      - lib/iqabook/metrics/custom.py
      - lib/iqabook/metrics/lpips.py
      - lib/iqabook/metrics/maths.py
      - lib/iqabook/metrics/saliency.py
      - lib/iqabook/models/cfiqa/extraction.py
      - lib/iqabook/models/cfiqa/features.py
      - lib/iqabook/models/cfiqa/head.py
      - lib/iqabook/models/cfiqa/task.py
      - lib/iqabook/parameters/base.py
      - lib/iqabook/parameters/cfiqa.py
      - lib/iqabook/parameters/compute.py
      - lib/iqabook/parameters/data.py
      - lib/iqabook/parameters/training.py
      - lib/iqabook/pretrained/backbones.py
      - lib/iqabook/pretrained/weights.py
      - lib/iqabook/processes.py
      - lib/iqabook/progress.py
      - lib/iqabook/resume.py
      - lib/iqabook/sampling.py
      - lib/iqabook/seeds.py
      - lib/iqabook/table_output.py
      - lib/iqabook/tables.py
      - lib/iqabook/training/loop.py
      - lib/iqabook/training/optimiser.py
      - lib/iqabook/training/ranks.py
      - lib/iqabook/training/share.py
      - lib/iqabook/training/state.py
      - lib/iqabook/training/steps.py
      - lib/iqabook/training/task.py
      - lib/iqabook/workbook/workspace.py
      - lib/iqabook/workers.py
    params:
      - seed
      - training_seed
      - resamples
      - cfiqa_rated
      - confusion.saliency
      - own_code
    outs:
      - build/cfiqa_rated
      - build/notebooks/cfiqa/rated.ipynb
      - results/cfiqa/rated.csv:
          cache: false
          persist: true
      - results/cfiqa/rated_by_split.csv:
          cache: false
          persist: true

  simulate_vsm:
    cmd: python -m iqabook.workbook.execute notebooks/vsm/holograms.ipynb
    deps:
      - notebooks/vsm/holograms.ipynb
      - build/photographs
      - lib/iqabook/__init__.py
      - lib/iqabook/cluster.py
      - lib/iqabook/colour.py
      - lib/iqabook/datasets/manifest.py
      - lib/iqabook/datasets/simulated_raters.py
      - lib/iqabook/decoding.py
      - lib/iqabook/devices.py
      - lib/iqabook/errors.py
      - lib/iqabook/evaluation/opinion.py
      - lib/iqabook/evaluation/ratings.py
      - lib/iqabook/files.py
      - lib/iqabook/filters.py
      - lib/iqabook/holography/__init__.py
      - lib/iqabook/holography/compression.py
      - lib/iqabook/holography/field_files.py
      - lib/iqabook/holography/propagation.py
      - lib/iqabook/images.py
      - lib/iqabook/parameters/base.py
      - lib/iqabook/parameters/compute.py
      - lib/iqabook/parameters/data.py
      - lib/iqabook/parameters/holography.py
      - lib/iqabook/parameters/training.py
      - lib/iqabook/parameters/vsm.py
      - lib/iqabook/processes.py
      - lib/iqabook/progress.py
      - lib/iqabook/resume.py
      - lib/iqabook/sampling.py
      - lib/iqabook/seeds.py
      - lib/iqabook/stimuli/deep_scenes.py
      - lib/iqabook/stimuli/photographs.py
      - lib/iqabook/stimuli/targets.py
      - lib/iqabook/store.py
      - lib/iqabook/table_output.py
      - lib/iqabook/tables.py
      - lib/iqabook/workbook/preview.py
      - lib/iqabook/workbook/workspace.py
      - lib/iqabook/workers.py
    params:
      - seed
      - vsm.stimuli
      - raters
    outs:
      - build/simulated_vsm
      - build/notebooks/vsm/holograms.ipynb

  score_vsm:
    cmd: python -m iqabook.workbook.execute notebooks/vsm/score.ipynb
    deps:
      - notebooks/vsm/score.ipynb
      - ${vsm.dataset.manifest}
      - build/simulated_vsm
      - lib/iqabook/__init__.py
      - lib/iqabook/cluster.py
      - lib/iqabook/colour.py
      - lib/iqabook/datasets/manifest.py
      - lib/iqabook/decoding.py
      - lib/iqabook/devices.py
      - lib/iqabook/errors.py
      - lib/iqabook/evaluation/hologram_scoring.py
      - lib/iqabook/evaluation/scoring.py
      - lib/iqabook/files.py
      - lib/iqabook/filters.py
      - lib/iqabook/holography/__init__.py
      - lib/iqabook/holography/constructions.py
      - lib/iqabook/holography/factors.py
      - lib/iqabook/holography/field_files.py
      - lib/iqabook/holography/measures.py
      - lib/iqabook/holography/similarity.py
      - lib/iqabook/images.py
      - lib/iqabook/metrics/base.py
      - lib/iqabook/metrics/maths.py
      - lib/iqabook/metrics/ssim.py
      - lib/iqabook/parameters/base.py
      - lib/iqabook/parameters/compute.py
      - lib/iqabook/parameters/data.py
      - lib/iqabook/processes.py
      - lib/iqabook/progress.py
      - lib/iqabook/resume.py
      - lib/iqabook/table_output.py
      - lib/iqabook/tables.py
      - lib/iqabook/workbook/preview.py
      - lib/iqabook/workbook/workspace.py
      - lib/iqabook/workers.py
    params:
      - vsm.dataset
      - vsm.epsilon
    outs:
      - build/scores/vsm.csv
      - build/notebooks/vsm/score.ipynb

  evaluate_vsm:
    cmd: python -m iqabook.workbook.execute notebooks/vsm/evaluate.ipynb
    deps:
      - notebooks/vsm/evaluate.ipynb
      - ${vsm.dataset.manifest}
      - build/scores/vsm.csv
      - lib/iqabook/__init__.py
      - lib/iqabook/datasets/manifest.py
      - lib/iqabook/errors.py
      - lib/iqabook/evaluation/agreement.py
      - lib/iqabook/evaluation/benchmark.py
      - lib/iqabook/evaluation/bootstrap.py
      - lib/iqabook/evaluation/logistic.py
      - lib/iqabook/evaluation/selection.py
      - lib/iqabook/files.py
      - lib/iqabook/holography/__init__.py
      - lib/iqabook/holography/constructions.py
      - lib/iqabook/holography/factors.py
      - lib/iqabook/metrics/maths.py
      - lib/iqabook/parameters/base.py
      - lib/iqabook/parameters/compute.py
      - lib/iqabook/parameters/data.py
      - lib/iqabook/seeds.py
      - lib/iqabook/table_output.py
      - lib/iqabook/tables.py
      - lib/iqabook/workbook/workspace.py
    params:
      - seed
      - resamples
      - vsm.dataset
      - vsm.scale
    outs:
      - build/notebooks/vsm/evaluate.ipynb
      - results/vsm/tables:
          cache: false
          persist: true
    metrics:
      - results/vsm/metrics.json:
          cache: false
          persist: true

  figures_vsm:
    cmd: python -m iqabook.workbook.execute notebooks/vsm/figures.ipynb
    deps:
      - notebooks/vsm/figures.ipynb
      - build/simulated_vsm
      - results/vsm/tables
      - lib/iqabook/__init__.py
      - lib/iqabook/colour.py
      - lib/iqabook/datasets/manifest.py
      - lib/iqabook/decoding.py
      - lib/iqabook/errors.py
      - lib/iqabook/files.py
      - lib/iqabook/holography/__init__.py
      - lib/iqabook/holography/constructions.py
      - lib/iqabook/holography/factors.py
      - lib/iqabook/holography/field_files.py
      - lib/iqabook/holography/similarity.py
      - lib/iqabook/images.py
      - lib/iqabook/metrics/base.py
      - lib/iqabook/metrics/maths.py
      - lib/iqabook/parameters/base.py
      - lib/iqabook/parameters/compute.py
      - lib/iqabook/plots/gallery.py
      - lib/iqabook/plots/intervals.py
      - lib/iqabook/plots/style.py
      - lib/iqabook/plots/vsm.py
      - lib/iqabook/result_paths.py
      - lib/iqabook/table_output.py
      - lib/iqabook/tables.py
      - lib/iqabook/workbook/workspace.py
    params:
      - vsm.stimuli
    outs:
      - build/notebooks/vsm/figures.ipynb
      - build/pdf/vsm
      - results/vsm/figures:
          cache: false
          persist: true

  synthetic_images:
    cmd: python -m iqabook.workbook.execute notebooks/contrique/images.ipynb
    deps:
      - notebooks/contrique/images.ipynb
      - build/photographs
      - data/sources.yaml
      - lib/iqabook/__init__.py
      - lib/iqabook/cluster.py
      - lib/iqabook/colour.py
      - lib/iqabook/decoding.py
      - lib/iqabook/devices.py
      - lib/iqabook/errors.py
      - lib/iqabook/files.py
      - lib/iqabook/images.py
      - lib/iqabook/parameters/base.py
      - lib/iqabook/parameters/compute.py
      - lib/iqabook/parameters/contrique.py
      - lib/iqabook/parameters/data.py
      - lib/iqabook/parameters/training.py
      - lib/iqabook/processes.py
      - lib/iqabook/progress.py
      - lib/iqabook/resume.py
      - lib/iqabook/seeds.py
      - lib/iqabook/stimuli/dead_leaves.py
      - lib/iqabook/stimuli/photographs.py
      - lib/iqabook/stimuli/scene_statistics.py
      - lib/iqabook/table_output.py
      - lib/iqabook/tables.py
      - lib/iqabook/workbook/preview.py
      - lib/iqabook/workbook/workspace.py
      - lib/iqabook/workers.py
    params:
      - seed
      - contrique.images
    outs:
      - build/synthetic
      - build/notebooks/contrique/images.ipynb
      - results/contrique/images.csv:
          cache: false
          persist: true

  simulate_distortions:
    cmd: python -m iqabook.workbook.execute notebooks/contrique/distortions.ipynb
    deps:
      - notebooks/contrique/distortions.ipynb
      - build/photographs
      - lib/iqabook/__init__.py
      - lib/iqabook/cluster.py
      - lib/iqabook/colour.py
      - lib/iqabook/datasets/manifest.py
      - lib/iqabook/datasets/simulated_raters.py
      - lib/iqabook/decoding.py
      - lib/iqabook/devices.py
      - lib/iqabook/errors.py
      - lib/iqabook/evaluation/opinion.py
      - lib/iqabook/evaluation/ratings.py
      - lib/iqabook/files.py
      - lib/iqabook/images.py
      - lib/iqabook/parameters/base.py
      - lib/iqabook/parameters/compute.py
      - lib/iqabook/parameters/contrique.py
      - lib/iqabook/parameters/data.py
      - lib/iqabook/parameters/holography.py
      - lib/iqabook/parameters/training.py
      - lib/iqabook/processes.py
      - lib/iqabook/progress.py
      - lib/iqabook/resume.py
      - lib/iqabook/sampling.py
      - lib/iqabook/seeds.py
      - lib/iqabook/stimuli/kadid/blurs.py
      - lib/iqabook/stimuli/kadid/catalogue.py
      - lib/iqabook/stimuli/kadid/codecs.py
      - lib/iqabook/stimuli/kadid/colours.py
      - lib/iqabook/stimuli/kadid/noises.py
      - lib/iqabook/stimuli/kadid/spaces.py
      - lib/iqabook/stimuli/kadid/spatial.py
      - lib/iqabook/stimuli/photographs.py
      - lib/iqabook/stimuli/targets.py
      - lib/iqabook/store.py
      - lib/iqabook/table_output.py
      - lib/iqabook/tables.py
      - lib/iqabook/workbook/preview.py
      - lib/iqabook/workbook/workspace.py
      - lib/iqabook/workers.py
    params:
      - seed
      - contrique.stimuli
      - raters
    outs:
      - build/simulated_distortions
      - build/notebooks/contrique/distortions.ipynb

  train_contrique:
    cmd: python -m iqabook.workbook.execute notebooks/contrique/train.ipynb
    deps:
      - notebooks/contrique/train.ipynb
      - build/synthetic
      - lib/iqabook/__init__.py
      - lib/iqabook/checkpoints.py
      - lib/iqabook/cluster.py
      - lib/iqabook/colour.py
      - lib/iqabook/decoding.py
      - lib/iqabook/devices.py
      - lib/iqabook/errors.py
      - lib/iqabook/files.py
      - lib/iqabook/filters.py
      - lib/iqabook/images.py
      - lib/iqabook/metrics/maths.py
      - lib/iqabook/models/contrique/network.py
      - lib/iqabook/models/contrique/task.py
      - lib/iqabook/models/contrique/views.py
      - lib/iqabook/parameters/base.py
      - lib/iqabook/parameters/compute.py
      - lib/iqabook/parameters/contrique.py
      - lib/iqabook/parameters/data.py
      - lib/iqabook/parameters/training.py
      - lib/iqabook/processes.py
      - lib/iqabook/progress.py
      - lib/iqabook/resume.py
      - lib/iqabook/sampling.py
      - lib/iqabook/seeds.py
      - lib/iqabook/stimuli/kadid/blurs.py
      - lib/iqabook/stimuli/kadid/catalogue.py
      - lib/iqabook/stimuli/kadid/codecs.py
      - lib/iqabook/stimuli/kadid/colours.py
      - lib/iqabook/stimuli/kadid/noises.py
      - lib/iqabook/stimuli/kadid/spaces.py
      - lib/iqabook/stimuli/kadid/spatial.py
      - lib/iqabook/stimuli/photographs.py
      - lib/iqabook/store.py
      - lib/iqabook/table_output.py
      - lib/iqabook/tables.py
      - lib/iqabook/training/loop.py
      - lib/iqabook/training/optimiser.py
      - lib/iqabook/training/ranks.py
      - lib/iqabook/training/share.py
      - lib/iqabook/training/state.py
      - lib/iqabook/training/steps.py
      - lib/iqabook/training/task.py
      - lib/iqabook/workbook/preview.py
      - lib/iqabook/workbook/workspace.py
      - lib/iqabook/workers.py
    params:
      - training_seed
      - contrique.training
    outs:
      - build/encoders
      - build/notebooks/contrique/train.ipynb
      - results/contrique/loss.csv:
          cache: false
          persist: true

  score_contrique:
    cmd: python -m iqabook.workbook.execute notebooks/contrique/features.ipynb
    deps:
      - notebooks/contrique/features.ipynb
      - ${contrique.dataset.manifest}
      - build/datasets
      - build/encoders
      - build/photographs
      - build/weights
      - lib/iqabook/__init__.py
      - lib/iqabook/checkpoints.py
      - lib/iqabook/cluster.py
      - lib/iqabook/colour.py
      - lib/iqabook/datasets/collection.py
      - lib/iqabook/datasets/layouts/authentic.py
      - lib/iqabook/datasets/layouts/catalogue.py
      - lib/iqabook/datasets/layouts/confusion.py
      - lib/iqabook/datasets/layouts/distorted.py
      - lib/iqabook/datasets/layouts/folder.py
      - lib/iqabook/datasets/manifest.py
      - lib/iqabook/datasets/rated.py
      - lib/iqabook/datasets/survey.py
      - lib/iqabook/decoding.py
      - lib/iqabook/devices.py
      - lib/iqabook/downloads.py
      - lib/iqabook/errors.py
      - lib/iqabook/evaluation/baselines.py
      - lib/iqabook/evaluation/opinion.py
      - lib/iqabook/evaluation/scoring.py
      - lib/iqabook/evaluation/splits.py
      - lib/iqabook/files.py
      - lib/iqabook/filters.py
      - lib/iqabook/images.py
      - lib/iqabook/metrics/base.py
      - lib/iqabook/metrics/catalogue.py
      - lib/iqabook/metrics/custom.py
      - lib/iqabook/metrics/dists.py
      - lib/iqabook/metrics/dss.py
      - lib/iqabook/metrics/fsim.py
      - lib/iqabook/metrics/gradient.py
      - lib/iqabook/metrics/information_weighted.py
      - lib/iqabook/metrics/lpips.py
      - lib/iqabook/metrics/maths.py
      - lib/iqabook/metrics/natural_statistics.py
      - lib/iqabook/metrics/niqe.py
      - lib/iqabook/metrics/nlpd.py
      - lib/iqabook/metrics/no_reference.py
      - lib/iqabook/metrics/nqm.py
      - lib/iqabook/metrics/phase_congruency.py
      - lib/iqabook/metrics/pixel.py
      - lib/iqabook/metrics/saliency.py
      - lib/iqabook/metrics/saliency_weighted.py
      - lib/iqabook/metrics/scale_mixture.py
      - lib/iqabook/metrics/ssim.py
      - lib/iqabook/metrics/vif.py
      - lib/iqabook/metrics/vsi.py
      - lib/iqabook/models/contrique/extraction.py
      - lib/iqabook/models/contrique/network.py
      - lib/iqabook/parameters/base.py
      - lib/iqabook/parameters/compute.py
      - lib/iqabook/parameters/contrique.py
      - lib/iqabook/parameters/data.py
      - lib/iqabook/parameters/training.py
      - lib/iqabook/pretrained/backbones.py
      - lib/iqabook/pretrained/weights.py
      - lib/iqabook/processes.py
      - lib/iqabook/progress.py
      - lib/iqabook/pyramids.py
      - lib/iqabook/resume.py
      - lib/iqabook/sampling.py
      - lib/iqabook/seeds.py
      - lib/iqabook/stimuli/kadid/blurs.py
      - lib/iqabook/stimuli/kadid/catalogue.py
      - lib/iqabook/stimuli/kadid/codecs.py
      - lib/iqabook/stimuli/kadid/colours.py
      - lib/iqabook/stimuli/kadid/noises.py
      - lib/iqabook/stimuli/kadid/spaces.py
      - lib/iqabook/stimuli/kadid/spatial.py
      - lib/iqabook/stimuli/photographs.py
      - lib/iqabook/table_output.py
      - lib/iqabook/tables.py
      - lib/iqabook/workbook/workspace.py
      - lib/iqabook/workers.py
    params:
      - seed
      - contrique.dataset
      - contrique.public
      - contrique.splits
      - contrique.baselines
      - contrique.checkpoint
      - own_code
    outs:
      - build/contrique_features
      - build/notebooks/contrique/features.ipynb

  evaluate_contrique:
    cmd: python -m iqabook.workbook.execute notebooks/contrique/evaluate.ipynb
    deps:
      - notebooks/contrique/evaluate.ipynb
      - build/contrique_features
      - build/encoders
      - data/published/contrique.csv
      - lib/iqabook/__init__.py
      - lib/iqabook/checkpoints.py
      - lib/iqabook/colour.py
      - lib/iqabook/datasets/layouts/authentic.py
      - lib/iqabook/datasets/layouts/catalogue.py
      - lib/iqabook/datasets/layouts/confusion.py
      - lib/iqabook/datasets/layouts/distorted.py
      - lib/iqabook/datasets/layouts/folder.py
      - lib/iqabook/datasets/manifest.py
      - lib/iqabook/datasets/rated.py
      - lib/iqabook/errors.py
      - lib/iqabook/evaluation/agreement.py
      - lib/iqabook/evaluation/benchmark.py
      - lib/iqabook/evaluation/bootstrap.py
      - lib/iqabook/evaluation/logistic.py
      - lib/iqabook/evaluation/opinion.py
      - lib/iqabook/evaluation/regression.py
      - lib/iqabook/files.py
      - lib/iqabook/filters.py
      - lib/iqabook/metrics/maths.py
      - lib/iqabook/models/contrique/network.py
      - lib/iqabook/parameters/base.py
      - lib/iqabook/parameters/compute.py
      - lib/iqabook/parameters/contrique.py
      - lib/iqabook/parameters/data.py
      - lib/iqabook/parameters/training.py
      - lib/iqabook/seeds.py
      - lib/iqabook/table_output.py
      - lib/iqabook/tables.py
      - lib/iqabook/workbook/workspace.py
    params:
      - seed
      - resamples
    outs:
      - build/contrique
      - build/notebooks/contrique/evaluate.ipynb
      - results/contrique/tables.csv:
          cache: false
          persist: true
      - results/contrique/comparisons.csv:
          cache: false
          persist: true
    metrics:
      - results/contrique/metrics.json:
          cache: false
          persist: true

  figures_contrique:
    cmd: python -m iqabook.workbook.execute notebooks/contrique/figures.ipynb
    deps:
      - notebooks/contrique/figures.ipynb
      - build/contrique_features
      - build/photographs
      - build/synthetic
      - results/contrique/images.csv
      - results/contrique/tables.csv
      - lib/iqabook/__init__.py
      - lib/iqabook/colour.py
      - lib/iqabook/datasets/manifest.py
      - lib/iqabook/decoding.py
      - lib/iqabook/errors.py
      - lib/iqabook/files.py
      - lib/iqabook/images.py
      - lib/iqabook/parameters/base.py
      - lib/iqabook/parameters/compute.py
      - lib/iqabook/parameters/holography.py
      - lib/iqabook/parameters/training.py
      - lib/iqabook/plots/contrique.py
      - lib/iqabook/plots/gallery.py
      - lib/iqabook/plots/intervals.py
      - lib/iqabook/plots/style.py
      - lib/iqabook/result_paths.py
      - lib/iqabook/sampling.py
      - lib/iqabook/seeds.py
      - lib/iqabook/stimuli/kadid/blurs.py
      - lib/iqabook/stimuli/kadid/catalogue.py
      - lib/iqabook/stimuli/kadid/codecs.py
      - lib/iqabook/stimuli/kadid/colours.py
      - lib/iqabook/stimuli/kadid/noises.py
      - lib/iqabook/stimuli/kadid/spaces.py
      - lib/iqabook/stimuli/kadid/spatial.py
      - lib/iqabook/stimuli/photographs.py
      - lib/iqabook/stimuli/targets.py
      - lib/iqabook/store.py
      - lib/iqabook/table_output.py
      - lib/iqabook/tables.py
      - lib/iqabook/workbook/workspace.py
    params:
      - seed
    outs:
      - build/notebooks/contrique/figures.ipynb
      - build/pdf/contrique
      - results/contrique/figures:
          cache: false
          persist: true

  data_vaeqa:
    cmd: python -m iqabook.workbook.execute notebooks/vaeqa/data.ipynb
    deps:
      - notebooks/vaeqa/data.ipynb
      - ${vaeqa.dataset.manifest}
      - build/datasets
      - build/photographs
      - build/simulated_distortions
      - data/published/splits.yaml
      - lib/iqabook/__init__.py
      - lib/iqabook/cluster.py
      - lib/iqabook/colour.py
      - lib/iqabook/datasets/collection.py
      - lib/iqabook/datasets/layouts/authentic.py
      - lib/iqabook/datasets/layouts/catalogue.py
      - lib/iqabook/datasets/layouts/confusion.py
      - lib/iqabook/datasets/layouts/distorted.py
      - lib/iqabook/datasets/layouts/folder.py
      - lib/iqabook/datasets/manifest.py
      - lib/iqabook/datasets/rated.py
      - lib/iqabook/datasets/simulated_raters.py
      - lib/iqabook/datasets/split_lists.py
      - lib/iqabook/datasets/survey.py
      - lib/iqabook/decoding.py
      - lib/iqabook/devices.py
      - lib/iqabook/errors.py
      - lib/iqabook/evaluation/opinion.py
      - lib/iqabook/evaluation/ratings.py
      - lib/iqabook/evaluation/splits.py
      - lib/iqabook/files.py
      - lib/iqabook/images.py
      - lib/iqabook/parameters/base.py
      - lib/iqabook/parameters/compute.py
      - lib/iqabook/parameters/data.py
      - lib/iqabook/parameters/training.py
      - lib/iqabook/parameters/vaeqa.py
      - lib/iqabook/processes.py
      - lib/iqabook/progress.py
      - lib/iqabook/resume.py
      - lib/iqabook/seeds.py
      - lib/iqabook/stimuli/dead_leaves.py
      - lib/iqabook/stimuli/kadid/blurs.py
      - lib/iqabook/stimuli/kadid/catalogue.py
      - lib/iqabook/stimuli/kadid/codecs.py
      - lib/iqabook/stimuli/kadid/colours.py
      - lib/iqabook/stimuli/kadid/noises.py
      - lib/iqabook/stimuli/kadid/spaces.py
      - lib/iqabook/stimuli/kadid/spatial.py
      - lib/iqabook/stimuli/photographs.py
      - lib/iqabook/table_output.py
      - lib/iqabook/tables.py
      - lib/iqabook/workbook/preview.py
      - lib/iqabook/workbook/workspace.py
      - lib/iqabook/workers.py
    params:
      - seed
      - vaeqa.dataset
      - vaeqa.data
      - raters
    outs:
      - build/vaeqa_data
      - build/notebooks/vaeqa/data.ipynb
      - results/vaeqa/datasets.csv:
          cache: false
          persist: true

  train_vae:
    cmd: python -m iqabook.workbook.execute notebooks/vaeqa/vae.ipynb
    deps:
      - notebooks/vaeqa/vae.ipynb
      - build/photographs
      - lib/iqabook/__init__.py
      - lib/iqabook/archives.py
      - lib/iqabook/checkpoints.py
      - lib/iqabook/colour.py
      - lib/iqabook/decoding.py
      - lib/iqabook/devices.py
      - lib/iqabook/downloads.py
      - lib/iqabook/errors.py
      - lib/iqabook/files.py
      - lib/iqabook/images.py
      - lib/iqabook/models/vaeqa/crops.py
      - lib/iqabook/models/vaeqa/encoders.py
      - lib/iqabook/models/vaeqa/pretraining.py
      - lib/iqabook/models/vaeqa/released.py
      - lib/iqabook/parameters/base.py
      - lib/iqabook/parameters/compute.py
      - lib/iqabook/parameters/data.py
      - lib/iqabook/parameters/training.py
      - lib/iqabook/parameters/vaeqa.py
      - lib/iqabook/pretrained/backbones.py
      - lib/iqabook/pretrained/weights.py
      - lib/iqabook/progress.py
      - lib/iqabook/resume.py
      - lib/iqabook/sampling.py
      - lib/iqabook/seeds.py
      - lib/iqabook/stimuli/dead_leaves.py
      - lib/iqabook/stimuli/photographs.py
      - lib/iqabook/store.py
      - lib/iqabook/tables.py
      - lib/iqabook/training/loop.py
      - lib/iqabook/training/optimiser.py
      - lib/iqabook/training/ranks.py
      - lib/iqabook/training/share.py
      - lib/iqabook/training/state.py
      - lib/iqabook/training/steps.py
      - lib/iqabook/training/task.py
      - lib/iqabook/workbook/preview.py
      - lib/iqabook/workbook/workspace.py
    params:
      - seed
      - training_seed
      - vaeqa.vae
      - own_code
    outs:
      - build/vae
      - build/notebooks/vaeqa/vae.ipynb
    metrics:
      - results/vaeqa/vae.json:
          cache: false
          persist: true

  train_vaeqa:
    cmd: python -m iqabook.workbook.execute notebooks/vaeqa/train.ipynb
    deps:
      - notebooks/vaeqa/train.ipynb
      - build/vae
      - build/vaeqa_data
      - build/weights
      - lib/iqabook/__init__.py
      - lib/iqabook/checkpoints.py
      - lib/iqabook/cluster.py
      - lib/iqabook/colour.py
      - lib/iqabook/datasets/manifest.py
      - lib/iqabook/datasets/rated.py
      - lib/iqabook/decoding.py
      - lib/iqabook/devices.py
      - lib/iqabook/downloads.py
      - lib/iqabook/errors.py
      - lib/iqabook/evaluation/agreement.py
      - lib/iqabook/evaluation/opinion.py
      - lib/iqabook/files.py
      - lib/iqabook/images.py
      - lib/iqabook/models/vaeqa/crops.py
      - lib/iqabook/models/vaeqa/encoders.py
      - lib/iqabook/models/vaeqa/inference.py
      - lib/iqabook/models/vaeqa/network.py
      - lib/iqabook/models/vaeqa/pretraining.py
      - lib/iqabook/models/vaeqa/task.py
      - lib/iqabook/parameters/base.py
      - lib/iqabook/parameters/compute.py
      - lib/iqabook/parameters/data.py
      - lib/iqabook/parameters/training.py
      - lib/iqabook/parameters/vaeqa.py
      - lib/iqabook/pretrained/backbones.py
      - lib/iqabook/pretrained/weights.py
      - lib/iqabook/processes.py
      - lib/iqabook/progress.py
      - lib/iqabook/resume.py
      - lib/iqabook/sampling.py
      - lib/iqabook/seeds.py
      - lib/iqabook/store.py
      - lib/iqabook/table_output.py
      - lib/iqabook/tables.py
      - lib/iqabook/training/loop.py
      - lib/iqabook/training/optimiser.py
      - lib/iqabook/training/ranks.py
      - lib/iqabook/training/share.py
      - lib/iqabook/training/state.py
      - lib/iqabook/training/steps.py
      - lib/iqabook/training/task.py
      - lib/iqabook/workbook/workspace.py
      - lib/iqabook/workers.py
    params:
      - training_seed
      - vaeqa.data
      - vaeqa.training
    outs:
      - build/vaeqa
      - build/notebooks/vaeqa/train.ipynb
      - results/vaeqa/loss.csv:
          cache: false
          persist: true

  score_vaeqa:
    cmd: python -m iqabook.workbook.execute notebooks/vaeqa/score.ipynb
    deps:
      - notebooks/vaeqa/score.ipynb
      - build/vaeqa
      - build/vaeqa_data
      - build/weights
      - data/published/vaeqa.yaml
      - lib/iqabook/__init__.py
      - lib/iqabook/checkpoints.py
      - lib/iqabook/cluster.py
      - lib/iqabook/colour.py
      - lib/iqabook/datasets/manifest.py
      - lib/iqabook/datasets/rated.py
      - lib/iqabook/decoding.py
      - lib/iqabook/devices.py
      - lib/iqabook/downloads.py
      - lib/iqabook/errors.py
      - lib/iqabook/evaluation/baselines.py
      - lib/iqabook/evaluation/opinion.py
      - lib/iqabook/evaluation/scoring.py
      - lib/iqabook/files.py
      - lib/iqabook/filters.py
      - lib/iqabook/images.py
      - lib/iqabook/metrics/base.py
      - lib/iqabook/metrics/catalogue.py
      - lib/iqabook/metrics/custom.py
      - lib/iqabook/metrics/dists.py
      - lib/iqabook/metrics/dss.py
      - lib/iqabook/metrics/fsim.py
      - lib/iqabook/metrics/gradient.py
      - lib/iqabook/metrics/information_weighted.py
      - lib/iqabook/metrics/lpips.py
      - lib/iqabook/metrics/maths.py
      - lib/iqabook/metrics/natural_statistics.py
      - lib/iqabook/metrics/niqe.py
      - lib/iqabook/metrics/nlpd.py
      - lib/iqabook/metrics/no_reference.py
      - lib/iqabook/metrics/nqm.py
      - lib/iqabook/metrics/phase_congruency.py
      - lib/iqabook/metrics/pixel.py
      - lib/iqabook/metrics/saliency.py
      - lib/iqabook/metrics/saliency_weighted.py
      - lib/iqabook/metrics/scale_mixture.py
      - lib/iqabook/metrics/ssim.py
      - lib/iqabook/metrics/vif.py
      - lib/iqabook/metrics/vsi.py
      - lib/iqabook/models/vaeqa/cost.py
      - lib/iqabook/models/vaeqa/crops.py
      - lib/iqabook/models/vaeqa/encoders.py
      - lib/iqabook/models/vaeqa/inference.py
      - lib/iqabook/models/vaeqa/metric.py
      - lib/iqabook/models/vaeqa/network.py
      - lib/iqabook/parameters/base.py
      - lib/iqabook/parameters/compute.py
      - lib/iqabook/parameters/data.py
      - lib/iqabook/parameters/training.py
      - lib/iqabook/parameters/vaeqa.py
      - lib/iqabook/pretrained/backbones.py
      - lib/iqabook/pretrained/weights.py
      - lib/iqabook/processes.py
      - lib/iqabook/progress.py
      - lib/iqabook/pyramids.py
      - lib/iqabook/resume.py
      - lib/iqabook/seeds.py
      - lib/iqabook/store.py
      - lib/iqabook/table_output.py
      - lib/iqabook/tables.py
      - lib/iqabook/workbook/workspace.py
      - lib/iqabook/workers.py
    params:
      - vaeqa.data
      - vaeqa.baselines
      - own_code
    outs:
      - build/scores/vaeqa
      - build/notebooks/vaeqa/score.ipynb
      - results/vaeqa/cost.csv:
          cache: false
          persist: true
      - results/vaeqa/timing.json:
          cache: false
          persist: true

  evaluate_vaeqa:
    cmd: python -m iqabook.workbook.execute notebooks/vaeqa/evaluate.ipynb
    deps:
      - notebooks/vaeqa/evaluate.ipynb
      - build/scores/vaeqa
      - build/vaeqa
      - build/vaeqa_data
      - data/published/vaeqa.csv
      - data/published/vaeqa.yaml
      - lib/iqabook/__init__.py
      - lib/iqabook/datasets/layouts/authentic.py
      - lib/iqabook/datasets/layouts/catalogue.py
      - lib/iqabook/datasets/layouts/confusion.py
      - lib/iqabook/datasets/layouts/distorted.py
      - lib/iqabook/datasets/layouts/folder.py
      - lib/iqabook/datasets/manifest.py
      - lib/iqabook/datasets/rated.py
      - lib/iqabook/errors.py
      - lib/iqabook/evaluation/agreement.py
      - lib/iqabook/evaluation/benchmark.py
      - lib/iqabook/evaluation/bootstrap.py
      - lib/iqabook/evaluation/logistic.py
      - lib/iqabook/evaluation/opinion.py
      - lib/iqabook/files.py
      - lib/iqabook/parameters/base.py
      - lib/iqabook/parameters/compute.py
      - lib/iqabook/seeds.py
      - lib/iqabook/table_output.py
      - lib/iqabook/tables.py
      - lib/iqabook/workbook/workspace.py
    params:
      - seed
      - resamples
    outs:
      - build/scores/vaeqa_predictions.csv
      - build/notebooks/vaeqa/evaluate.ipynb
      - results/vaeqa/tables:
          cache: false
          persist: true
    metrics:
      - results/vaeqa/metrics.json:
          cache: false
          persist: true

  figures_vaeqa:
    cmd: python -m iqabook.workbook.execute notebooks/vaeqa/figures.ipynb
    deps:
      - notebooks/vaeqa/figures.ipynb
      - build/scores/vaeqa_predictions.csv
      - build/vae
      - results/vaeqa/cost.csv
      - results/vaeqa/tables
      - results/vaeqa/vae.json
      - lib/iqabook/__init__.py
      - lib/iqabook/colour.py
      - lib/iqabook/datasets/manifest.py
      - lib/iqabook/decoding.py
      - lib/iqabook/errors.py
      - lib/iqabook/files.py
      - lib/iqabook/images.py
      - lib/iqabook/parameters/base.py
      - lib/iqabook/parameters/compute.py
      - lib/iqabook/plots/gallery.py
      - lib/iqabook/plots/intervals.py
      - lib/iqabook/plots/style.py
      - lib/iqabook/plots/vaeqa.py
      - lib/iqabook/result_paths.py
      - lib/iqabook/table_output.py
      - lib/iqabook/tables.py
      - lib/iqabook/workbook/workspace.py
    params:
      - vaeqa.training.crop
    outs:
      - build/notebooks/vaeqa/figures.ipynb
      - build/pdf/vaeqa
      - results/vaeqa/figures:
          cache: false
          persist: true

  train_leaderboard:
    cmd: python -m iqabook.workbook.execute notebooks/leaderboard/train.ipynb
    deps:
      - notebooks/leaderboard/train.ipynb
      - build/cfiqa_rated
      - build/coniqa
      - build/dataset
      - build/datasets
      - build/encoders
      - build/holograms
      - build/simulated_distortions
      - build/vae
      - build/weights
      - data/published/splits.yaml
      - lib/iqabook/__init__.py
      - lib/iqabook/checkpoints.py
      - lib/iqabook/cluster.py
      - lib/iqabook/colour.py
      - lib/iqabook/datasets/collection.py
      - lib/iqabook/datasets/layouts/authentic.py
      - lib/iqabook/datasets/layouts/catalogue.py
      - lib/iqabook/datasets/layouts/confusion.py
      - lib/iqabook/datasets/layouts/distorted.py
      - lib/iqabook/datasets/layouts/folder.py
      - lib/iqabook/datasets/manifest.py
      - lib/iqabook/datasets/rated.py
      - lib/iqabook/datasets/saliency_maps.py
      - lib/iqabook/datasets/survey.py
      - lib/iqabook/decoding.py
      - lib/iqabook/devices.py
      - lib/iqabook/downloads.py
      - lib/iqabook/errors.py
      - lib/iqabook/evaluation/agreement.py
      - lib/iqabook/evaluation/opinion.py
      - lib/iqabook/evaluation/regression.py
      - lib/iqabook/evaluation/scoring.py
      - lib/iqabook/evaluation/splits.py
      - lib/iqabook/files.py
      - lib/iqabook/filters.py
      - lib/iqabook/images.py
      - lib/iqabook/metrics/base.py
      - lib/iqabook/metrics/custom.py
      - lib/iqabook/metrics/lpips.py
      - lib/iqabook/metrics/maths.py
      - lib/iqabook/metrics/natural_statistics.py
      - lib/iqabook/metrics/saliency.py
      - lib/iqabook/models/cfiqa/extraction.py
      - lib/iqabook/models/cfiqa/features.py
      - lib/iqabook/models/cfiqa/head.py
      - lib/iqabook/models/cfiqa/task.py
      - lib/iqabook/models/coniqa/batches.py
      - lib/iqabook/models/coniqa/losses.py
      - lib/iqabook/models/coniqa/network.py
      - lib/iqabook/models/coniqa/task.py
      - lib/iqabook/models/contrique/extraction.py
      - lib/iqabook/models/contrique/network.py
      - lib/iqabook/models/vaeqa/crops.py
      - lib/iqabook/models/vaeqa/encoders.py
      - lib/iqabook/models/vaeqa/inference.py
      - lib/iqabook/models/vaeqa/network.py
      - lib/iqabook/models/vaeqa/pretraining.py
      - lib/iqabook/models/vaeqa/task.py
      - lib/iqabook/parameters/base.py
      - lib/iqabook/parameters/cfiqa.py
      - lib/iqabook/parameters/compute.py
      - lib/iqabook/parameters/coniqa.py
      - lib/iqabook/parameters/contrique.py
      - lib/iqabook/parameters/data.py
      - lib/iqabook/parameters/training.py
      - lib/iqabook/parameters/vaeqa.py
      - lib/iqabook/pretrained/backbones.py
      - lib/iqabook/pretrained/weights.py
      - lib/iqabook/processes.py
      - lib/iqabook/progress.py
      - lib/iqabook/resume.py
      - lib/iqabook/sampling.py
      - lib/iqabook/seeds.py
      - lib/iqabook/store.py
      - lib/iqabook/table_output.py
      - lib/iqabook/tables.py
      - lib/iqabook/training/loop.py
      - lib/iqabook/training/optimiser.py
      - lib/iqabook/training/ranks.py
      - lib/iqabook/training/share.py
      - lib/iqabook/training/state.py
      - lib/iqabook/training/steps.py
      - lib/iqabook/training/task.py
      - lib/iqabook/workbook/workspace.py
      - lib/iqabook/workers.py
    params:
      - seed
      - training_seed
      - splits
      - leaderboard.further
      - datasets
      - coniqa.training
      - cfiqa_rated
      - vaeqa.training
    outs:
      - build/leaderboard
      - build/notebooks/leaderboard/train.ipynb

  score_leaderboard:
    cmd: python -m iqabook.workbook.execute notebooks/leaderboard/score.ipynb
    deps:
      - notebooks/leaderboard/score.ipynb
      - build/leaderboard
      - build/weights
      - lib/iqabook/__init__.py
      - lib/iqabook/checkpoints.py
      - lib/iqabook/cluster.py
      - lib/iqabook/colour.py
      - lib/iqabook/datasets/manifest.py
      - lib/iqabook/datasets/rated.py
      - lib/iqabook/decoding.py
      - lib/iqabook/devices.py
      - lib/iqabook/downloads.py
      - lib/iqabook/errors.py
      - lib/iqabook/evaluation/agreement.py
      - lib/iqabook/evaluation/baselines.py
      - lib/iqabook/evaluation/benchmark.py
      - lib/iqabook/evaluation/bootstrap.py
      - lib/iqabook/evaluation/logistic.py
      - lib/iqabook/evaluation/opinion.py
      - lib/iqabook/evaluation/scoring.py
      - lib/iqabook/files.py
      - lib/iqabook/filters.py
      - lib/iqabook/images.py
      - lib/iqabook/metrics/base.py
      - lib/iqabook/metrics/catalogue.py
      - lib/iqabook/metrics/custom.py
      - lib/iqabook/metrics/dists.py
      - lib/iqabook/metrics/dss.py
      - lib/iqabook/metrics/fsim.py
      - lib/iqabook/metrics/gradient.py
      - lib/iqabook/metrics/information_weighted.py
      - lib/iqabook/metrics/lpips.py
      - lib/iqabook/metrics/maths.py
      - lib/iqabook/metrics/natural_statistics.py
      - lib/iqabook/metrics/niqe.py
      - lib/iqabook/metrics/nlpd.py
      - lib/iqabook/metrics/no_reference.py
      - lib/iqabook/metrics/nqm.py
      - lib/iqabook/metrics/phase_congruency.py
      - lib/iqabook/metrics/pixel.py
      - lib/iqabook/metrics/saliency.py
      - lib/iqabook/metrics/saliency_weighted.py
      - lib/iqabook/metrics/scale_mixture.py
      - lib/iqabook/metrics/ssim.py
      - lib/iqabook/metrics/vif.py
      - lib/iqabook/metrics/vsi.py
      - lib/iqabook/models/cfiqa/features.py
      - lib/iqabook/models/cfiqa/head.py
      - lib/iqabook/models/cfiqa/metric.py
      - lib/iqabook/models/coniqa/folded.py
      - lib/iqabook/models/coniqa/metric.py
      - lib/iqabook/models/coniqa/network.py
      - lib/iqabook/models/contrique/metric.py
      - lib/iqabook/models/contrique/network.py
      - lib/iqabook/models/vaeqa/crops.py
      - lib/iqabook/models/vaeqa/encoders.py
      - lib/iqabook/models/vaeqa/inference.py
      - lib/iqabook/models/vaeqa/metric.py
      - lib/iqabook/models/vaeqa/network.py
      - lib/iqabook/parameters/base.py
      - lib/iqabook/parameters/cfiqa.py
      - lib/iqabook/parameters/compute.py
      - lib/iqabook/parameters/coniqa.py
      - lib/iqabook/parameters/contrique.py
      - lib/iqabook/parameters/data.py
      - lib/iqabook/parameters/training.py
      - lib/iqabook/parameters/vaeqa.py
      - lib/iqabook/pretrained/backbones.py
      - lib/iqabook/pretrained/weights.py
      - lib/iqabook/processes.py
      - lib/iqabook/progress.py
      - lib/iqabook/pyramids.py
      - lib/iqabook/resume.py
      - lib/iqabook/seeds.py
      - lib/iqabook/store.py
      - lib/iqabook/table_output.py
      - lib/iqabook/tables.py
      - lib/iqabook/workbook/workspace.py
      - lib/iqabook/workers.py
    params:
      - seed
      - resamples
      - leaderboard.baselines
      - own_code
    outs:
      - build/notebooks/leaderboard/score.ipynb
      - results/leaderboard/comparisons.csv:
          cache: false
          persist: true
      - results/leaderboard/leaderboard.csv:
          cache: false
          persist: true
      - results/leaderboard/timing.json:
          cache: false
          persist: true

  figures_leaderboard:
    cmd: python -m iqabook.workbook.execute notebooks/leaderboard/figures.ipynb
    deps:
      - notebooks/leaderboard/figures.ipynb
      - results/leaderboard/comparisons.csv
      - results/leaderboard/leaderboard.csv
      - results/leaderboard/timing.json
      - lib/iqabook/__init__.py
      - lib/iqabook/datasets/manifest.py
      - lib/iqabook/errors.py
      - lib/iqabook/evaluation/agreement.py
      - lib/iqabook/files.py
      - lib/iqabook/parameters/base.py
      - lib/iqabook/parameters/compute.py
      - lib/iqabook/plots/agreement.py
      - lib/iqabook/plots/intervals.py
      - lib/iqabook/plots/leaderboard.py
      - lib/iqabook/plots/roc.py
      - lib/iqabook/plots/style.py
      - lib/iqabook/result_paths.py
      - lib/iqabook/table_output.py
      - lib/iqabook/tables.py
      - lib/iqabook/workbook/workspace.py
    params:
      - resamples
    outs:
      - build/pdf/leaderboard
      - build/notebooks/leaderboard/figures.ipynb
      - results/leaderboard/figures:
          cache: false
          persist: true

  recompute:
    foreach: ${recomputed.papers}
    do:
      cmd: python -m iqabook.workbook.execute notebooks/cfiqa/recompute.ipynb
      deps:
        - notebooks/cfiqa/recompute.ipynb
        - data/sources.yaml
        - data/published/cfiqa.csv
        - lib/iqabook/__init__.py
        - lib/iqabook/cluster.py
        - lib/iqabook/datasets/layouts/confusion.py
        - lib/iqabook/datasets/layouts/folder.py
        - lib/iqabook/datasets/released_scores.py
        - lib/iqabook/devices.py
        - lib/iqabook/downloads.py
        - lib/iqabook/errors.py
        - lib/iqabook/evaluation/agreement.py
        - lib/iqabook/evaluation/benchmark.py
        - lib/iqabook/evaluation/bootstrap.py
        - lib/iqabook/evaluation/fusion.py
        - lib/iqabook/evaluation/logistic.py
        - lib/iqabook/evaluation/printed.py
        - lib/iqabook/evaluation/roc.py
        - lib/iqabook/files.py
        - lib/iqabook/parameters/base.py
        - lib/iqabook/parameters/compute.py
        - lib/iqabook/parameters/data.py
        - lib/iqabook/processes.py
        - lib/iqabook/progress.py
        - lib/iqabook/resume.py
        - lib/iqabook/seeds.py
        - lib/iqabook/table_output.py
        - lib/iqabook/tables.py
        - lib/iqabook/workbook/workspace.py
        - lib/iqabook/workers.py
      params:
        - seed
        - resamples
        - recomputed
      outs:
        - build/recomputed
        - build/notebooks/cfiqa/recompute.ipynb
        - results/recomputed/tables:
            cache: false
            persist: true

  figures_recomputed:
    foreach: ${recomputed.papers}
    do:
      cmd: python -m iqabook.workbook.execute notebooks/cfiqa/recomputed_figures.ipynb
      deps:
        - notebooks/cfiqa/recomputed_figures.ipynb
        - build/recomputed
        - results/recomputed/tables
        - lib/iqabook/__init__.py
        - lib/iqabook/errors.py
        - lib/iqabook/files.py
        - lib/iqabook/parameters/base.py
        - lib/iqabook/parameters/compute.py
        - lib/iqabook/plots/intervals.py
        - lib/iqabook/plots/roc.py
        - lib/iqabook/plots/style.py
        - lib/iqabook/result_paths.py
        - lib/iqabook/tables.py
        - lib/iqabook/workbook/workspace.py
      params:
        - recomputed.svr_splits
      outs:
        - build/notebooks/cfiqa/recomputed_figures.ipynb
        - build/pdf/recomputed
        - results/recomputed/figures:
            cache: false
            persist: true

  report:
    cmd: python -m iqabook.workbook.execute notebooks/report/report.ipynb
    deps:
      - notebooks/report/report.ipynb
      - ${report.beside}
      - build/contrique_features
      - build/leaderboard
      - build/photographs
      - build/vaeqa_data
      - build/weights
      - build/notebooks/leaderboard
      - build/notebooks/coniqa
      - build/notebooks/vsm
      - build/notebooks/contrique
      - build/notebooks/vaeqa
      - build/notebooks/cfiqa
      - data/published/claims.yaml
      - results/dataset.json
      - results/leaderboard
      - results/coniqa
      - results/cfiqa
      - results/vsm
      - results/contrique
      - results/vaeqa
      - lib/iqabook/__init__.py
      - lib/iqabook/datasets/layouts/authentic.py
      - lib/iqabook/datasets/layouts/catalogue.py
      - lib/iqabook/datasets/layouts/confusion.py
      - lib/iqabook/datasets/layouts/distorted.py
      - lib/iqabook/datasets/layouts/folder.py
      - lib/iqabook/datasets/manifest.py
      - lib/iqabook/devices.py
      - lib/iqabook/errors.py
      - lib/iqabook/evaluation/claims.py
      - lib/iqabook/files.py
      - lib/iqabook/parameters/base.py
      - lib/iqabook/parameters/compute.py
      - lib/iqabook/result_paths.py
      - lib/iqabook/table_output.py
      - lib/iqabook/tables.py
      - lib/iqabook/workbook/graph.py
      - lib/iqabook/workbook/provenance.py
      - lib/iqabook/workbook/report.html
      - lib/iqabook/workbook/report.py
      - lib/iqabook/workbook/workspace.py
    params:
      - report.beside
    outs:
      - build/report
      - build/notebooks/report/report.ipynb
      - results/report:
          cache: false
          persist: true

plots:
  - ConIQA loss:
      x: step
      y:
        results/coniqa/loss.csv: [supervised, consistency, validation_loss]
      y_label: loss
  - DeepCGH loss:
      x: step
      y:
        results/deepcgh/loss.csv: [loss, validation_loss]
      y_label: 1 - accuracy
  - CONTRIQUE loss:
      x: step
      y:
        results/contrique/loss.csv: [leaves, textured_leaves]
      y_label: loss
  - results/coniqa/figures
  - results/cfiqa/figures
  - results/vsm/figures
  - results/contrique/figures
  - results/vaeqa/figures
  - results/leaderboard/figures
