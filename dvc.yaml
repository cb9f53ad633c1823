# Every stage but `stamps` and `book` runs the notebook of its name, and depends on a stamp of the code
# that this reaches. `make deps` fills in the stamps and the params.
# *committed marks an output that git keeps, and that stays as it was if its stage fails.
# *executed marks an executed notebook, which DVC would make writable if it cached it.
stages:
  stamps:
    cmd: python -m iqabook.pipeline.stamps
    deps: [lib, notebooks, profiles, requirements.lock]
    params: [experiments, baselines]
    outs:  # never restored from an earlier run
      - build/stamps: &committed {cache: false, persist: true}
      - build/sets/none: *committed
      - build/fits/none: *committed
      - build/fits/shipped: *committed

  # DVC takes stages in this order, so the human ratings come first. This one gathers their tables.
  verdicts:
    foreach: ${analyses.verdicts}
    do:
      cmd: python -m iqabook.pipeline.execute notebooks/report/verdicts.ipynb ${key}
      deps:
        - build/stamps/report/verdicts
        - results/${item.folder}/leaderboard
        - results/${item.folder}/coniqa
        - results/${item.folder}/cfiqa
        - results/${item.folder}/contrique
        - results/${item.folder}/vaeqa
        - results/${item.folder}/recomputed
        - results/${item.folder}/scores
        - data/published/claims.yaml
      params: ['analyses.verdicts.${key}']
      outs:
        - build/notebooks/report/verdicts-${key}.ipynb: &executed {cache: false}
        - results/${item.folder}/verdicts.csv: *committed

  # Pictures and ratings. Each set is a folder in build/sets.
  datasets:
    foreach: ${datasets}
    do:
      cmd: python -m iqabook.pipeline.execute notebooks/data/datasets.ipynb ${key}
      deps:
        - build/stamps/data/datasets
        - data/sources.yaml
      params: ['datasets.${key}']
      outs:
        - build/notebooks/data/datasets-${key}.ipynb: *executed
        - build/sets/${key}

  photographs:
    cmd: python -m iqabook.pipeline.execute notebooks/data/photographs.ipynb
    deps:
      - build/stamps/data/photographs
      - ${photographs.source}
    params: [seed, photographs]
    outs:
      - build/notebooks/data/photographs.ipynb: *executed
      - build/photographs

  weights:
    cmd: python -m iqabook.pipeline.execute notebooks/data/weights.ipynb
    deps:
      - build/stamps/data/weights
    params: [weights]
    outs:
      - build/notebooks/data/weights.ipynb: *executed
      - build/weights

  train_deepcgh:
    cmd: python -m iqabook.pipeline.execute notebooks/data/train_deepcgh.ipynb
    deps:
      - build/stamps/data/train_deepcgh
      - build/photographs
    params: [seed, display, deepcgh]
    outs:
      - build/notebooks/data/train_deepcgh.ipynb: *executed
      - build/deepcgh

  holograms:
    cmd: python -m iqabook.pipeline.execute notebooks/data/holograms.ipynb
    deps:
      - build/stamps/data/holograms
      - build/photographs
      - build/deepcgh
    params: [seed, display, holograms]
    outs:
      - build/notebooks/data/holograms.ipynb: *executed
      - build/holograms
      - build/sets/holograms

  ratings:
    cmd: python -m iqabook.pipeline.execute notebooks/data/ratings.ipynb
    deps:
      - build/stamps/data/ratings
      - build/holograms/labelled
    params: [seed, raters]
    outs:
      - build/notebooks/data/ratings.ipynb: *executed
      - build/sets/simulated_cgh

  simulate_cfiqa:
    cmd: python -m iqabook.pipeline.execute notebooks/cfiqa/simulate_cfiqa.ipynb
    deps:
      - build/stamps/cfiqa/simulate_cfiqa
      - build/photographs
    params: [seed, cfiqa.stimuli, raters]
    outs:
      - build/notebooks/cfiqa/simulate_cfiqa.ipynb: *executed
      - build/sets/simulated_cfiqa

  simulate_ariqa:
    cmd: python -m iqabook.pipeline.execute notebooks/cfiqa/simulate_ariqa.ipynb
    deps:
      - build/stamps/cfiqa/simulate_ariqa
      - build/photographs
    params: [seed, ariqa.stimuli, raters]
    outs:
      - build/notebooks/cfiqa/simulate_ariqa.ipynb: *executed
      - build/sets/simulated_ariqa

  simulate_distortions:
    cmd: python -m iqabook.pipeline.execute notebooks/contrique/simulate_distortions.ipynb
    deps:
      - build/stamps/contrique/simulate_distortions
      - build/photographs
    params: [seed, contrique.stimuli, raters]
    outs:
      - build/notebooks/contrique/simulate_distortions.ipynb: *executed
      - build/sets/simulated_distortions

  synthetic_images:
    cmd: python -m iqabook.pipeline.execute notebooks/contrique/synthetic_images.ipynb
    deps:
      - build/stamps/contrique/synthetic_images
      - build/photographs
    params: [seed, contrique.images]
    outs:
      - build/notebooks/contrique/synthetic_images.ipynb: *executed
      - build/synthetic
      - build/sets/leaves
      - build/sets/textured_leaves
      - build/sets/folder

  simulate_leaves:
    foreach: ${rated_leaves}
    do:
      cmd: python -m iqabook.pipeline.execute notebooks/vaeqa/simulate_leaves.ipynb ${key}
      deps:
        - build/stamps/vaeqa/simulate_leaves
        - build/photographs
      params: ['rated_leaves.${key}', seed, raters]
      outs:
        - build/notebooks/vaeqa/simulate_leaves-${key}.ipynb: *executed
        - build/sets/${key}

  pools:
    foreach: ${pools}
    do:
      cmd: python -m iqabook.pipeline.execute notebooks/data/pools.ipynb ${key}
      deps:
        - build/stamps/data/pools
        - build/photographs
        - build/sets/${item.anchor}
        - build/weights
      params: ['pools.${key}', seed]
      outs:
        - build/notebooks/data/pools-${key}.ipynb: *executed
        - build/sets/${key}
        - build/sets/${key}_unlabelled

  unions:
    foreach: ${unions}
    do:
      cmd: python -m iqabook.pipeline.execute notebooks/data/unions.ipynb ${key}
      deps:
        - build/stamps/data/unions
        - build/sets/${item.first}
        - build/sets/${item.second}
        - build/sets/${item.third}
      params: ['unions.${key}']
      outs:
        - build/notebooks/data/unions-${key}.ipynb: *executed
        - build/sets/${key}

  # From sets to score tables.
  baselines:
    foreach: ${baselines}
    do:
      cmd: python -m iqabook.pipeline.execute notebooks/experiments/baselines.ipynb ${key}
      deps:
        - build/stamps/experiments/baselines
        - build/sets/${key}
        - build/weights
      params: ['baselines.${key}', saliency, timed, own_code]
      outs:
        - build/notebooks/experiments/baselines-${key}.ipynb: *executed
        - build/columns/${key}/baselines

  fit:
    foreach: ${experiments}
    do:
      cmd: python -m iqabook.pipeline.execute notebooks/experiments/fit.ipynb ${key}
      deps:
        - build/stamps/experiments/fit
        - build/stamps/experiments/${key}
        - build/sets/${item.dataset}
        - build/sets/${item.learns_from}
        - build/sets/${item.pool}
        - build/sets/${item.unlabelled}
        - build/fits/${item.start}
        - data/published/splits.yaml
      params: ['experiments.${key}', seed, timed, 'protocols.${item.split}']
      outs:
        - build/notebooks/experiments/fit-${key}.ipynb: *executed
        - build/fits/${key}
        - build/columns/${item.dataset}/${key}

  scores:
    foreach: ${baselines}
    do:
      cmd: python -m iqabook.pipeline.execute notebooks/experiments/scores.ipynb ${key}
      deps:
        - build/stamps/experiments/scores
        - build/stamps/tables/${key}
        - build/sets/${key}
        - build/columns/${key}
      params: []
      outs:
        - build/notebooks/experiments/scores-${key}.ipynb: *executed
        - results/scores/${key}.csv: *committed
        - results/scores/${key}.json: *committed

  # From score tables to tables and figures. Only the galleries open a picture or a checkpoint.
  evaluate_leaderboard:
    foreach: ${analyses.leaderboard}
    do:
      cmd: python -m iqabook.pipeline.execute notebooks/leaderboard/evaluate_leaderboard.ipynb ${key}
      deps:
        - build/stamps/leaderboard/evaluate_leaderboard
        - ${item.scores}
      params: ['analyses.leaderboard.${key}', seed, resamples]
      outs:
        - build/notebooks/leaderboard/evaluate_leaderboard-${key}.ipynb: *executed
        - results/${item.folder}/breakdown.csv: *committed
        - results/${item.folder}/comparisons.csv: *committed
        - results/${item.folder}/leaderboard.csv: *committed

  figures_leaderboard:
    foreach: ${analyses.leaderboard}
    do:
      cmd: python -m iqabook.pipeline.execute notebooks/leaderboard/figures_leaderboard.ipynb ${key}
      deps:
        - build/stamps/leaderboard/figures_leaderboard
        - ${item.scores}
        - results/${item.folder}/breakdown.csv
        - results/${item.folder}/comparisons.csv
        - results/${item.folder}/leaderboard.csv
      params: ['analyses.leaderboard.${key}']
      outs:
        - build/notebooks/leaderboard/figures_leaderboard-${key}.ipynb: *executed
        - build/pdf/${item.folder}
        - results/${item.folder}/figures: *committed

  evaluate_coniqa:
    foreach: ${analyses.coniqa}
    do:
      cmd: python -m iqabook.pipeline.execute notebooks/coniqa/evaluate_coniqa.ipynb ${key}
      deps:
        - build/stamps/coniqa/evaluate_coniqa
        - ${item.scores}
        - data/published/coniqa.yaml
      params: ['analyses.coniqa.${key}', seed, resamples]
      outs:
        - build/notebooks/coniqa/evaluate_coniqa-${key}.ipynb: *executed
        - results/${item.folder}/tables: *committed
      metrics:
        - results/${item.folder}/metrics.json: *committed

  figures_coniqa:
    foreach: ${analyses.coniqa}
    do:
      cmd: python -m iqabook.pipeline.execute notebooks/coniqa/figures_coniqa.ipynb ${key}
      deps:
        - build/stamps/coniqa/figures_coniqa
        - ${item.scores}
        - results/${item.folder}/tables
      params: ['analyses.coniqa.${key}']
      outs:
        - build/notebooks/coniqa/figures_coniqa-${key}.ipynb: *executed
        - build/pdf/${item.folder}
        - results/${item.folder}/figures: *committed

  gallery_coniqa:
    foreach: ${galleries.coniqa}
    do:
      cmd: python -m iqabook.pipeline.execute notebooks/coniqa/gallery_coniqa.ipynb ${item}
      deps:
        - build/stamps/coniqa/gallery_coniqa
        - build/fits/${item}
        - build/holograms/labelled
      params: [seed]
      outs:
        - build/notebooks/coniqa/gallery_coniqa-${item}.ipynb: *executed
        - build/pdf/galleries/coniqa
        - results/coniqa/gallery: *committed

  evaluate_cfiqa:
    foreach: ${analyses.cfiqa}
    do:
      cmd: python -m iqabook.pipeline.execute notebooks/cfiqa/evaluate_cfiqa.ipynb ${key}
      deps:
        - build/stamps/cfiqa/evaluate_cfiqa
        - ${item.scores}
      params: ['analyses.cfiqa.${key}', seed, resamples]
      outs:
        - build/notebooks/cfiqa/evaluate_cfiqa-${key}.ipynb: *executed
        - results/${item.folder}/tables: *committed
      metrics:
        - results/${item.folder}/metrics.json: *committed

  figures_cfiqa:
    foreach: ${analyses.cfiqa}
    do:
      cmd: python -m iqabook.pipeline.execute notebooks/cfiqa/figures_cfiqa.ipynb ${key}
      deps:
        - build/stamps/cfiqa/figures_cfiqa
        - results/${item.folder}/tables
      params: ['analyses.cfiqa.${key}']
      outs:
        - build/notebooks/cfiqa/figures_cfiqa-${key}.ipynb: *executed
        - build/pdf/${item.folder}
        - results/${item.folder}/figures: *committed

  evaluate_confusion:
    foreach: ${analyses.confusion}
    do:
      cmd: python -m iqabook.pipeline.execute notebooks/cfiqa/evaluate_confusion.ipynb ${key}
      deps:
        - build/stamps/cfiqa/evaluate_confusion
        - ${item.mixtures}
        - ${item.scenes}
        - data/published/cfiqa.csv
      params: ['analyses.confusion.${key}', seed, resamples, ariqa.svr_splits]
      outs:
        - build/notebooks/cfiqa/evaluate_confusion-${key}.ipynb: *executed
        - results/${item.folder}/tables: *committed
      metrics:
        - results/${item.folder}/metrics.json: *committed

  figures_confusion:
    foreach: ${analyses.confusion}
    do:
      cmd: python -m iqabook.pipeline.execute notebooks/cfiqa/figures_confusion.ipynb ${key}
      deps:
        - build/stamps/cfiqa/figures_confusion
        - ${item.mixtures}
        - ${item.scenes}
        - results/${item.folder}/tables
      params: ['analyses.confusion.${key}']
      outs:
        - build/notebooks/cfiqa/figures_confusion-${key}.ipynb: *executed
        - build/pdf/${item.folder}
        - results/${item.folder}/figures: *committed

  gallery_confusion:
    foreach: ${galleries.confusion}
    do:
      cmd: python -m iqabook.pipeline.execute notebooks/cfiqa/gallery_confusion.ipynb ${item}
      deps:
        - build/stamps/cfiqa/gallery_confusion
        - build/fits/${item}
      params: []
      outs:
        - build/notebooks/cfiqa/gallery_confusion-${item}.ipynb: *executed
        - build/pdf/galleries/cfiqa
        - results/cfiqa/gallery: *committed

  evaluate_contrique:
    foreach: ${analyses.contrique}
    do:
      cmd: python -m iqabook.pipeline.execute notebooks/contrique/evaluate_contrique.ipynb ${key}
      deps:
        - build/stamps/contrique/evaluate_contrique
        - ${item.scores}
        - data/published/contrique.csv
      params: ['analyses.contrique.${key}', seed, resamples]
      outs:
        - build/notebooks/contrique/evaluate_contrique-${key}.ipynb: *executed
        - results/${item.folder}/tables: *committed
      metrics:
        - results/${item.folder}/metrics.json: *committed

  figures_contrique:
    foreach: ${analyses.contrique}
    do:
      cmd: python -m iqabook.pipeline.execute notebooks/contrique/figures_contrique.ipynb ${key}
      deps:
        - build/stamps/contrique/figures_contrique
        - results/${item.folder}/tables
      params: ['analyses.contrique.${key}']
      outs:
        - build/notebooks/contrique/figures_contrique-${key}.ipynb: *executed
        - build/pdf/${item.folder}
        - results/${item.folder}/figures: *committed

  gallery_contrique:
    foreach: ${galleries.contrique}
    do:
      cmd: python -m iqabook.pipeline.execute notebooks/contrique/gallery_contrique.ipynb ${item}
      deps:
        - build/stamps/contrique/gallery_contrique
        - build/fits/${item}
        - build/photographs
        - build/synthetic
        - build/sets/leaves
        - build/sets/textured_leaves
        - build/sets/folder
      params: [seed]
      outs:
        - build/notebooks/contrique/gallery_contrique-${item}.ipynb: *executed
        - build/pdf/galleries/contrique
        - results/contrique/gallery: *committed

  evaluate_vaeqa:
    foreach: ${analyses.vaeqa}
    do:
      cmd: python -m iqabook.pipeline.execute notebooks/vaeqa/evaluate_vaeqa.ipynb ${key}
      deps:
        - build/stamps/vaeqa/evaluate_vaeqa
        - ${item.scores}
        - data/published/vaeqa.csv
        - data/published/vaeqa.yaml
      params: ['analyses.vaeqa.${key}', seed, resamples]
      outs:
        - build/notebooks/vaeqa/evaluate_vaeqa-${key}.ipynb: *executed
        - results/${item.folder}/tables: *committed
      metrics:
        - results/${item.folder}/metrics.json: *committed

  figures_vaeqa:
    foreach: ${analyses.vaeqa}
    do:
      cmd: python -m iqabook.pipeline.execute notebooks/vaeqa/figures_vaeqa.ipynb ${key}
      deps:
        - build/stamps/vaeqa/figures_vaeqa
        - ${item.scores}
        - results/${item.folder}/tables
      params: ['analyses.vaeqa.${key}']
      outs:
        - build/notebooks/vaeqa/figures_vaeqa-${key}.ipynb: *executed
        - build/pdf/${item.folder}
        - results/${item.folder}/figures: *committed

  gallery_vaeqa:
    foreach: ${galleries.vaeqa}
    do:
      cmd: python -m iqabook.pipeline.execute notebooks/vaeqa/gallery_vaeqa.ipynb ${item}
      deps:
        - build/stamps/vaeqa/gallery_vaeqa
        - build/fits/${item}
        - build/stamps/experiments/${item}
      params: []
      outs:
        - build/notebooks/vaeqa/gallery_vaeqa-${item}.ipynb: *executed
        - build/pdf/galleries/vaeqa
        - results/vaeqa/gallery: *committed

  # VSM trains nothing, and its pairs are holograms.
  simulate_vsm:
    cmd: python -m iqabook.pipeline.execute notebooks/vsm/simulate_vsm.ipynb
    deps:
      - build/stamps/vsm/simulate_vsm
      - build/photographs
    params: [seed, vsm.stimuli, raters]
    outs:
      - build/notebooks/vsm/simulate_vsm.ipynb: *executed
      - build/simulated_vsm

  score_vsm:
    cmd: python -m iqabook.pipeline.execute notebooks/vsm/score_vsm.ipynb
    deps:
      - build/stamps/vsm/score_vsm
      - ${vsm.dataset.manifest}
      - build/simulated_vsm
    params: [vsm.dataset, vsm.epsilon]
    outs:
      - build/notebooks/vsm/score_vsm.ipynb: *executed
      - results/vsm/scores: *committed

  evaluate_vsm:
    cmd: python -m iqabook.pipeline.execute notebooks/vsm/evaluate_vsm.ipynb
    deps:
      - build/stamps/vsm/evaluate_vsm
      - results/vsm/scores
    params: [seed, resamples, vsm.scale]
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

  recompute:
    foreach: ${recomputed.papers}
    do:
      cmd: python -m iqabook.pipeline.execute notebooks/cfiqa/recompute.ipynb ${item}
      deps:
        - build/stamps/cfiqa/recompute
        - data/sources.yaml
        - data/published/cfiqa.csv
        - data/published/splits.yaml
      params: [seed, resamples, recomputed]
      outs:
        - build/notebooks/cfiqa/recompute-${item}.ipynb: *executed
        - build/recomputed
        - results/recomputed/tables: *committed

  figures_recomputed:
    foreach: ${recomputed.papers}
    do:
      cmd: python -m iqabook.pipeline.execute notebooks/cfiqa/figures_recomputed.ipynb ${item}
      deps:
        - build/stamps/cfiqa/figures_recomputed
        - build/recomputed
        - results/recomputed/tables
      params: [recomputed.svr_splits]
      outs:
        - build/notebooks/cfiqa/figures_recomputed-${item}.ipynb: *executed
        - build/pdf/recomputed
        - results/recomputed/figures: *committed

  report:
    cmd: python -m iqabook.pipeline.execute notebooks/report/report.ipynb
    deps:
      - build/stamps/report/report
      - ${report.beside}
      - data/published/claims.yaml
      - build/photographs
      - build/weights
      - build/pdf
      - results/scores
      - build/notebooks/coniqa
      - build/notebooks/cfiqa
      - build/notebooks/vsm
      - build/notebooks/contrique
      - build/notebooks/vaeqa
      - results/coniqa
      - results/cfiqa
      - results/vsm
      - results/contrique
      - results/vaeqa
    params: [report.beside]
    outs:
      - build/notebooks/report/report.ipynb: *executed
      - build/report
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
        - build/stamps/07_your_own_work
        - notebooks/07_your_own_work.ipynb
        - lib/iqabook/weights
        - data/published/claims.yaml
        - results/human
        - results/scores
        - results/vsm
        - results/report
      outs:
        - build/chapters: *executed

plots:
  - ConIQA loss:
      x: step
      y:
        build/fits/coniqa-holograms/history.csv: [supervised, consistency, validation_loss]
      y_label: loss
  - DeepCGH loss:
      x: step
      y:
        build/deepcgh/loss.csv: [loss, validation_loss]
      y_label: 1 - accuracy
  - CONTRIQUE loss:
      x: step
      y:
        build/fits/contrique-distortions/history.csv: loss
  - results/coniqa/figures
  - results/cfiqa/figures
  - results/vsm/figures
  - results/contrique/figures
  - results/vaeqa/figures
  - results/human/leaderboard/figures
