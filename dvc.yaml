# Every stage but the first and the last runs the notebook of its name, and depends on a stamp of the code that
# this runs. `make deps` fills in the stamps, the params, and what the papers' records add.
# *committed marks an output that git keeps, and that stays as it was if its stage fails.
# *executed marks an executed notebook, which DVC would make writable if it cached it.
stages:
  stamps:
    cmd: python -m iqabook.pipeline.stamps
    deps: [lib, notebooks, requirements.lock]
    outs:
      - build/stamps: {cache: false, persist: true}  # never restored from an earlier run

  datasets:
    cmd: python -m iqabook.pipeline.execute notebooks/data/datasets.ipynb
    deps:
      - build/stamps/data/datasets
      - data/sources.yaml
    params: [datasets]
    outs:
      - build/datasets
      - build/notebooks/data/datasets.ipynb: &executed {cache: false}

  photographs:
    cmd: python -m iqabook.pipeline.execute notebooks/data/photographs.ipynb
    deps:
      - build/stamps/data/photographs
      - ${photographs.source}
    params: [seed, photographs]
    outs:
      - build/photographs
      - build/notebooks/data/photographs.ipynb: *executed

  weights:
    cmd: python -m iqabook.pipeline.execute notebooks/data/weights.ipynb
    deps:
      - build/stamps/data/weights
    params: [weights]
    outs:
      - build/weights
      - build/notebooks/data/weights.ipynb: *executed

  train_deepcgh:
    cmd: python -m iqabook.pipeline.execute notebooks/data/train_deepcgh.ipynb
    deps:
      - build/stamps/data/train_deepcgh
      - build/photographs
    params: [seed, training_seed, display, deepcgh]
    outs:
      - build/deepcgh
      - build/notebooks/data/train_deepcgh.ipynb: *executed
      - results/deepcgh/loss.csv: &committed {cache: false, persist: true}
    metrics:
      - results/deepcgh/metrics.json: *committed

  holograms:
    cmd: python -m iqabook.pipeline.execute notebooks/data/holograms.ipynb
    deps:
      - build/stamps/data/holograms
      - build/photographs
      - build/deepcgh
    params: [seed, display, holograms]
    outs:
      - build/holograms
      - build/notebooks/data/holograms.ipynb: *executed

  ratings:
    cmd: python -m iqabook.pipeline.execute notebooks/data/ratings.ipynb
    deps:
      - build/stamps/data/ratings
      - build/holograms/labelled
    params: [seed, raters]
    outs:
      - build/simulated_cgh
      - build/notebooks/data/ratings.ipynb: *executed

  dataset:
    cmd: python -m iqabook.pipeline.execute notebooks/data/dataset.ipynb
    deps:
      - build/stamps/data/dataset
      - ${dataset.manifest}
      - build/holograms/labelled
      - data/published/splits.yaml
    params: [seed, dataset, splits]
    outs:
      - build/dataset
      - build/notebooks/data/dataset.ipynb: *executed
      - results/dataset.json: *committed

  pool:
    cmd: python -m iqabook.pipeline.execute notebooks/data/pool.ipynb
    deps:
      - build/stamps/data/pool
      - build/datasets
      - build/photographs
      - build/simulated_distortions
      - build/weights
    params: [seed, pool]
    outs:
      - build/pool
      - build/notebooks/data/pool.ipynb: *executed
      - results/pool/labels.csv: *committed

  score_baselines:
    cmd: python -m iqabook.pipeline.execute notebooks/coniqa/score_baselines.ipynb
    deps:
      - build/stamps/coniqa/score_baselines
      - build/dataset
      - build/weights
    params: [coniqa.baselines, own_code]
    outs:
      - build/scores/baselines
      - build/notebooks/coniqa/score_baselines.ipynb: *executed

  train_coniqa:
    cmd: python -m iqabook.pipeline.execute notebooks/coniqa/train_coniqa.ipynb
    deps:
      - build/stamps/coniqa/train_coniqa
      - build/dataset
      - build/holograms/bottom
      - build/holograms/unlabelled
      - build/pool
    params: [training_seed, coniqa.training]
    outs:
      - build/coniqa
      - build/notebooks/coniqa/train_coniqa.ipynb: *executed
      - results/coniqa/loss.csv: *committed
    metrics:
      - results/coniqa/training.json: *committed

  score_coniqa:
    cmd: python -m iqabook.pipeline.execute notebooks/coniqa/score_coniqa.ipynb
    deps:
      - build/stamps/coniqa/score_coniqa
      - build/dataset
      - build/coniqa
    params: [seed]
    outs:
      - build/scores/coniqa.csv
      - build/notebooks/coniqa/score_coniqa.ipynb: *executed
      - results/coniqa/extremes.csv: *committed

  evaluate_coniqa:
    cmd: python -m iqabook.pipeline.execute notebooks/coniqa/evaluate_coniqa.ipynb
    deps:
      - build/stamps/coniqa/evaluate_coniqa
      - build/dataset
      - build/scores/baselines
      - build/scores/coniqa.csv
      - data/published/coniqa.yaml
    params: [seed, resamples, coniqa.baselines]
    outs:
      - build/notebooks/coniqa/evaluate_coniqa.ipynb: *executed
      - results/coniqa/agreement.csv: *committed
      - results/coniqa/agreement_by_split.csv: *committed
      - results/coniqa/by_distortion.csv: *committed
      - results/coniqa/comparisons.csv: *committed
      - results/coniqa/comparisons_plcc.csv: *committed
      - results/coniqa/predictions.csv: *committed
    metrics:
      - results/coniqa/metrics.json: *committed

  consistency_coniqa:
    cmd: python -m iqabook.pipeline.execute notebooks/coniqa/consistency_coniqa.ipynb
    deps:
      - build/stamps/coniqa/consistency_coniqa
      - build/dataset
      - build/holograms/bottom
      - build/holograms/unlabelled
      - build/pool
    params: [seed, training_seed, coniqa.training, coniqa.consistency]
    outs:
      - build/notebooks/coniqa/consistency_coniqa.ipynb: *executed
      - results/coniqa/consistency.csv: *committed
      - results/coniqa/consistency_runs.csv: *committed

  figures_coniqa:
    cmd: python -m iqabook.pipeline.execute notebooks/coniqa/figures_coniqa.ipynb
    deps:
      - build/stamps/coniqa/figures_coniqa
      - build/dataset
      - build/holograms/labelled
      - results/coniqa/agreement.csv
      - results/coniqa/comparisons.csv
      - results/coniqa/consistency.csv
      - results/coniqa/consistency_runs.csv
      - results/coniqa/loss.csv
      - results/coniqa/predictions.csv
    params: [coniqa.training.batch.max_lambda]
    outs:
      - build/notebooks/coniqa/figures_coniqa.ipynb: *executed
      - build/pdf/coniqa
      - results/coniqa/figures: *committed

  simulate_cfiqa:
    cmd: python -m iqabook.pipeline.execute notebooks/cfiqa/simulate_cfiqa.ipynb
    deps:
      - build/stamps/cfiqa/simulate_cfiqa
      - build/photographs
    params: [seed, cfiqa.stimuli, raters]
    outs:
      - build/simulated_cfiqa
      - build/notebooks/cfiqa/simulate_cfiqa.ipynb: *executed

  simulate_ariqa:
    cmd: python -m iqabook.pipeline.execute notebooks/cfiqa/simulate_ariqa.ipynb
    deps:
      - build/stamps/cfiqa/simulate_ariqa
      - build/photographs
    params: [seed, ariqa.stimuli, raters]
    outs:
      - build/simulated_ariqa
      - build/notebooks/cfiqa/simulate_ariqa.ipynb: *executed

  score_confusion:
    cmd: python -m iqabook.pipeline.execute notebooks/cfiqa/score_confusion.ipynb
    deps:
      - build/stamps/cfiqa/score_confusion
      - ${cfiqa.dataset.manifest}
      - ${ariqa.dataset.manifest}
      - build/weights
    params: [cfiqa.dataset, ariqa.dataset, cfiqa.baselines, ariqa.baselines, confusion.saliency, own_code]
    outs:
      - build/scores/confusion
      - build/notebooks/cfiqa/score_confusion.ipynb: *executed

  features_confusion:
    cmd: python -m iqabook.pipeline.execute notebooks/cfiqa/features_confusion.ipynb
    deps:
      - build/stamps/cfiqa/features_confusion
      - ${cfiqa.dataset.manifest}
      - ${ariqa.dataset.manifest}
      - build/weights
    params: [cfiqa.dataset, ariqa.dataset, cfiqa.size, ariqa.size, confusion, own_code]
    outs:
      - build/features
      - build/notebooks/cfiqa/features_confusion.ipynb: *executed

  train_cfiqa:
    cmd: python -m iqabook.pipeline.execute notebooks/cfiqa/train_cfiqa.ipynb
    deps:
      - build/stamps/cfiqa/train_cfiqa
      - ${cfiqa.dataset.manifest}
      - build/features
    params: [seed, training_seed, cfiqa.dataset, cfiqa.training, cfiqa.plus_backbone]
    outs:
      - build/cfiqa
      - build/notebooks/cfiqa/train_cfiqa.ipynb: *executed

  train_ariqa:
    cmd: python -m iqabook.pipeline.execute notebooks/cfiqa/train_ariqa.ipynb
    deps:
      - build/stamps/cfiqa/train_ariqa
      - ${ariqa.dataset.manifest}
      - build/features
    params: [seed, training_seed, ariqa.dataset, ariqa.training]
    outs:
      - build/ariqa
      - build/notebooks/cfiqa/train_ariqa.ipynb: *executed

  evaluate_confusion:
    cmd: python -m iqabook.pipeline.execute notebooks/cfiqa/evaluate_confusion.ipynb
    deps:
      - build/stamps/cfiqa/evaluate_confusion
      - ${cfiqa.dataset.manifest}
      - ${ariqa.dataset.manifest}
      - build/scores/confusion
      - build/features
      - build/cfiqa
      - build/ariqa
      - data/published/cfiqa.csv
    params: [seed, resamples, cfiqa.dataset, ariqa.dataset, ariqa.svr_splits]
    outs:
      - build/confusion_roc
      - build/notebooks/cfiqa/evaluate_confusion.ipynb: *executed
      - results/cfiqa/tables: *committed
    metrics:
      - results/cfiqa/metrics.json: *committed

  figures_confusion:
    cmd: python -m iqabook.pipeline.execute notebooks/cfiqa/figures_confusion.ipynb
    deps:
      - build/stamps/cfiqa/figures_confusion
      - ${cfiqa.dataset.manifest}
      - ${ariqa.dataset.manifest}
      - build/weights
      - build/cfiqa
      - build/confusion_roc
      - results/cfiqa/tables
    params: [cfiqa.dataset, ariqa.dataset, confusion.saliency]
    outs:
      - build/notebooks/cfiqa/figures_confusion.ipynb: *executed
      - build/pdf/cfiqa
      - results/cfiqa/figures: *committed

  rated_cfiqa:
    cmd: python -m iqabook.pipeline.execute notebooks/cfiqa/rated_cfiqa.ipynb
    deps:
      - build/stamps/cfiqa/rated_cfiqa
      - build/dataset
      - build/weights
    params: [seed, training_seed, resamples, cfiqa_rated, confusion.saliency, own_code]
    outs:
      - build/cfiqa_rated
      - build/notebooks/cfiqa/rated_cfiqa.ipynb: *executed
      - results/cfiqa/rated.csv: *committed
      - results/cfiqa/rated_by_split.csv: *committed

  simulate_vsm:
    cmd: python -m iqabook.pipeline.execute notebooks/vsm/simulate_vsm.ipynb
    deps:
      - build/stamps/vsm/simulate_vsm
      - build/photographs
    params: [seed, vsm.stimuli, raters]
    outs:
      - build/simulated_vsm
      - build/notebooks/vsm/simulate_vsm.ipynb: *executed

  score_vsm:
    cmd: python -m iqabook.pipeline.execute notebooks/vsm/score_vsm.ipynb
    deps:
      - build/stamps/vsm/score_vsm
      - ${vsm.dataset.manifest}
      - build/simulated_vsm
    params: [vsm.dataset, vsm.epsilon]
    outs:
      - build/scores/vsm.csv
      - build/notebooks/vsm/score_vsm.ipynb: *executed

  evaluate_vsm:
    cmd: python -m iqabook.pipeline.execute notebooks/vsm/evaluate_vsm.ipynb
    deps:
      - build/stamps/vsm/evaluate_vsm
      - ${vsm.dataset.manifest}
      - build/scores/vsm.csv
    params: [seed, resamples, vsm.dataset, vsm.scale]
    outs:
      - build/notebooks/vsm/evaluate_vsm.ipynb: *executed
      - results/vsm/tables: *committed
    metrics:
      - results/vsm/metrics.json: *committed

  figures_vsm:
    cmd: python -m iqabook.pipeline.execute notebooks/vsm/figures_vsm.ipynb
    deps:
      - build/stamps/vsm/figures_vsm
      - build/simulated_vsm
      - results/vsm/tables
    params: [vsm.stimuli]
    outs:
      - build/notebooks/vsm/figures_vsm.ipynb: *executed
      - build/pdf/vsm
      - results/vsm/figures: *committed

  synthetic_images:
    cmd: python -m iqabook.pipeline.execute notebooks/contrique/synthetic_images.ipynb
    deps:
      - build/stamps/contrique/synthetic_images
      - build/photographs
      - data/sources.yaml
    params: [seed, contrique.images]
    outs:
      - build/synthetic
      - build/notebooks/contrique/synthetic_images.ipynb: *executed
      - results/contrique/images.csv: *committed

  simulate_distortions:
    cmd: python -m iqabook.pipeline.execute notebooks/contrique/simulate_distortions.ipynb
    deps:
      - build/stamps/contrique/simulate_distortions
      - build/photographs
    params: [seed, contrique.stimuli, raters]
    outs:
      - build/simulated_distortions
      - build/notebooks/contrique/simulate_distortions.ipynb: *executed

  train_contrique:
    cmd: python -m iqabook.pipeline.execute notebooks/contrique/train_contrique.ipynb
    deps:
      - build/stamps/contrique/train_contrique
      - build/synthetic
    params: [training_seed, contrique.training]
    outs:
      - build/encoders
      - build/notebooks/contrique/train_contrique.ipynb: *executed
      - results/contrique/loss.csv: *committed

  score_contrique:
    cmd: python -m iqabook.pipeline.execute notebooks/contrique/score_contrique.ipynb
    deps:
      - build/stamps/contrique/score_contrique
      - ${contrique.dataset.manifest}
      - build/datasets
      - build/encoders
      - build/photographs
      - build/weights
    params: [seed, contrique.dataset, contrique.public, contrique.splits, contrique.baselines, contrique.checkpoint, imagenet_probe, own_code]
    outs:
      - build/contrique_features
      - build/notebooks/contrique/score_contrique.ipynb: *executed

  evaluate_contrique:
    cmd: python -m iqabook.pipeline.execute notebooks/contrique/evaluate_contrique.ipynb
    deps:
      - build/stamps/contrique/evaluate_contrique
      - build/contrique_features
      - build/encoders
      - data/published/contrique.csv
    params: [seed, resamples]
    outs:
      - build/contrique
      - build/notebooks/contrique/evaluate_contrique.ipynb: *executed
      - results/contrique/tables.csv: *committed
      - results/contrique/comparisons.csv: *committed
    metrics:
      - results/contrique/metrics.json: *committed

  figures_contrique:
    cmd: python -m iqabook.pipeline.execute notebooks/contrique/figures_contrique.ipynb
    deps:
      - build/stamps/contrique/figures_contrique
      - build/contrique_features
      - build/photographs
      - build/synthetic
      - results/contrique/images.csv
      - results/contrique/tables.csv
    params: [seed]
    outs:
      - build/notebooks/contrique/figures_contrique.ipynb: *executed
      - build/pdf/contrique
      - results/contrique/figures: *committed

  data_vaeqa:
    cmd: python -m iqabook.pipeline.execute notebooks/vaeqa/data_vaeqa.ipynb
    deps:
      - build/stamps/vaeqa/data_vaeqa
      - ${vaeqa.dataset.manifest}
      - build/datasets
      - build/photographs
      - build/simulated_distortions
      - data/published/splits.yaml
    params: [seed, vaeqa.dataset, vaeqa.data, raters]
    outs:
      - build/vaeqa_data
      - build/notebooks/vaeqa/data_vaeqa.ipynb: *executed
      - results/vaeqa/datasets.csv: *committed

  train_vae:
    cmd: python -m iqabook.pipeline.execute notebooks/vaeqa/train_vae.ipynb
    deps:
      - build/stamps/vaeqa/train_vae
      - build/photographs
    params: [seed, training_seed, vaeqa.vae, own_code]
    outs:
      - build/vae
      - build/notebooks/vaeqa/train_vae.ipynb: *executed
    metrics:
      - results/vaeqa/vae.json: *committed

  train_vaeqa:
    cmd: python -m iqabook.pipeline.execute notebooks/vaeqa/train_vaeqa.ipynb
    deps:
      - build/stamps/vaeqa/train_vaeqa
      - build/pool
      - build/vae
      - build/vaeqa_data
      - build/weights
    params: [training_seed, vaeqa.data, vaeqa.training]
    outs:
      - build/vaeqa
      - build/notebooks/vaeqa/train_vaeqa.ipynb: *executed
      - results/vaeqa/loss.csv: *committed

  score_vaeqa:
    cmd: python -m iqabook.pipeline.execute notebooks/vaeqa/score_vaeqa.ipynb
    deps:
      - build/stamps/vaeqa/score_vaeqa
      - build/vaeqa
      - build/vaeqa_data
      - build/weights
      - data/published/vaeqa.yaml
    params: [vaeqa.data, vaeqa.baselines, own_code]
    outs:
      - build/scores/vaeqa
      - build/notebooks/vaeqa/score_vaeqa.ipynb: *executed
      - results/vaeqa/cost.csv: *committed
      - results/vaeqa/timing.json: *committed

  evaluate_vaeqa:
    cmd: python -m iqabook.pipeline.execute notebooks/vaeqa/evaluate_vaeqa.ipynb
    deps:
      - build/stamps/vaeqa/evaluate_vaeqa
      - build/scores/vaeqa
      - build/vaeqa
      - build/vaeqa_data
      - data/published/vaeqa.csv
      - data/published/vaeqa.yaml
    params: [seed, resamples]
    outs:
      - build/scores/vaeqa_predictions.csv
      - build/notebooks/vaeqa/evaluate_vaeqa.ipynb: *executed
      - results/vaeqa/tables: *committed
    metrics:
      - results/vaeqa/metrics.json: *committed

  figures_vaeqa:
    cmd: python -m iqabook.pipeline.execute notebooks/vaeqa/figures_vaeqa.ipynb
    deps:
      - build/stamps/vaeqa/figures_vaeqa
      - build/scores/vaeqa_predictions.csv
      - build/vae
      - results/vaeqa/cost.csv
      - results/vaeqa/tables
      - results/vaeqa/vae.json
    params: [vaeqa.training.crop]
    outs:
      - build/notebooks/vaeqa/figures_vaeqa.ipynb: *executed
      - build/pdf/vaeqa
      - results/vaeqa/figures: *committed

  train_leaderboard:
    cmd: python -m iqabook.pipeline.execute notebooks/leaderboard/train_leaderboard.ipynb
    deps:
      - build/stamps/leaderboard/train_leaderboard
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
      - build/pool
    params: [seed, training_seed, splits, leaderboard.further, teaching, datasets, coniqa.training, cfiqa_rated, vaeqa.training]
    outs:
      - build/leaderboard
      - build/notebooks/leaderboard/train_leaderboard.ipynb: *executed

  score_leaderboard:
    cmd: python -m iqabook.pipeline.execute notebooks/leaderboard/score_leaderboard.ipynb
    deps:
      - build/stamps/leaderboard/score_leaderboard
      - build/leaderboard
      - build/weights
    params: [seed, resamples, leaderboard.baselines, own_code]
    outs:
      - build/scores/leaderboard
      - build/notebooks/leaderboard/score_leaderboard.ipynb: *executed
      - results/leaderboard/breakdown.csv: *committed
      - results/leaderboard/comparisons.csv: *committed
      - results/leaderboard/leaderboard.csv: *committed
      - results/leaderboard/timing.json: *committed

  figures_leaderboard:
    cmd: python -m iqabook.pipeline.execute notebooks/leaderboard/figures_leaderboard.ipynb
    deps:
      - build/stamps/leaderboard/figures_leaderboard
      - results/leaderboard/breakdown.csv
      - results/leaderboard/comparisons.csv
      - results/leaderboard/leaderboard.csv
      - results/leaderboard/timing.json
    params: []
    outs:
      - build/pdf/leaderboard
      - build/notebooks/leaderboard/figures_leaderboard.ipynb: *executed
      - results/leaderboard/figures: *committed

  recompute:
    foreach: ${recomputed.papers}
    do:
      cmd: python -m iqabook.pipeline.execute notebooks/cfiqa/recompute.ipynb
      deps:
        - build/stamps/cfiqa/recompute
        - data/sources.yaml
        - data/published/cfiqa.csv
      params: [seed, resamples, recomputed]
      outs:
        - build/recomputed
        - build/notebooks/cfiqa/recompute.ipynb: *executed
        - results/recomputed/tables: *committed

  figures_recomputed:
    foreach: ${recomputed.papers}
    do:
      cmd: python -m iqabook.pipeline.execute notebooks/cfiqa/figures_recomputed.ipynb
      deps:
        - build/stamps/cfiqa/figures_recomputed
        - build/recomputed
        - results/recomputed/tables
      params: [recomputed.svr_splits]
      outs:
        - build/notebooks/cfiqa/figures_recomputed.ipynb: *executed
        - build/pdf/recomputed
        - results/recomputed/figures: *committed

  train_shipped:
    foreach: ${ship}
    do:
      cmd: python -m iqabook.pipeline.execute notebooks/shipped/train_shipped.ipynb
      deps:
        - build/stamps/shipped/train_shipped
        - build/datasets
        - build/pool
        - build/coniqa
        - build/holograms
        - build/cfiqa_rated
        - build/weights
        - build/encoders
        - build/vae
      params: [seed, training_seed, shipped.human, shipped.repeats, shipped.validation, shipped.changes, coniqa.training, cfiqa_rated, vaeqa.training]
      outs:
        - build/shipped
        - build/notebooks/shipped/train_shipped.ipynb: *executed

  score_shipped:
    foreach: ${ship}
    do:
      cmd: python -m iqabook.pipeline.execute notebooks/shipped/score_shipped.ipynb
      deps:
        - build/stamps/shipped/score_shipped
        - build/datasets
        - build/shipped
        - build/weights
        - data/sources.yaml
      params: [seed, resamples, shipped.tests, shipped.baselines, own_code]
      outs:
        - build/notebooks/shipped/score_shipped.ipynb: *executed
        - results/shipped/agreement.csv: *committed
        - results/shipped/distortions.csv: *committed
        - results/shipped/probes.csv: *committed

  report:
    cmd: python -m iqabook.pipeline.execute notebooks/report/report.ipynb
    deps:
      - build/stamps/report/report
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
      - profiles/paper.yaml
      - results/dataset.json
      - results/leaderboard
      - results/coniqa
      - results/cfiqa
      - results/vsm
      - results/contrique
      - results/vaeqa
    params: [report.beside]
    outs:
      - build/report
      - build/notebooks/report/report.ipynb: *executed
      - results/report: *committed

  book:
    foreach: ${book}
    do:
      cmd: python -m iqabook.report.chapters
      deps:
        - build/stamps/00_start
        - notebooks/00_start.ipynb
        - build/stamps/01_coniqa
        - notebooks/01_coniqa.ipynb
        - build/stamps/02_cfiqa
        - notebooks/02_cfiqa.ipynb
        - build/stamps/03_vsm
        - notebooks/03_vsm.ipynb
        - build/stamps/04_contrique
        - notebooks/04_contrique.ipynb
        - build/stamps/05_vaeqa
        - notebooks/05_vaeqa.ipynb
        - build/stamps/06_leaderboard
        - notebooks/06_leaderboard.ipynb
        - lib/iqabook/weights
        - data/published/claims.yaml
        - results/human
        - results/ship
        - results/vsm
        - results/report
      outs:
        - build/chapters: *executed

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
