# Each stage runs the notebook of its name. It depends on that notebook, the pinned packages and its data,
# and then on the folders of lib/ that it imports. DVC's cache keeps build/, and git keeps results/.
vars:
  # papermill, which here also fails a stage whose inputs change while it runs, and lets it resume.
  - papermill: python -m iqabook.pipeline.guarded_papermill

stages:
  # DVC takes stages in this order, so the human ratings come first. This one gathers their tables.
  verdicts:
    foreach: ${analyses.verdicts}
    do:
      cmd: ${papermill} notebooks/report/verdicts.ipynb build/notebooks/report/verdicts-${key}.ipynb -r key ${key}
      deps: [notebooks/report/verdicts.ipynb, requirements.lock, 'results/${item.folder}/leaderboard',
             'results/${item.folder}/coniqa', 'results/${item.folder}/cfiqa',
             'results/${item.folder}/contrique', 'results/${item.folder}/vaeqa',
             'results/${item.folder}/recomputed', 'results/${item.folder}/scores', data/published/claims.yaml,
             lib/iqabook/io, lib/iqabook/runtime, lib/iqabook/pipeline, lib/iqabook/ratings,
             lib/iqabook/datasets, lib/iqabook/evaluation]
      params: ['analyses.verdicts.${key}']
      outs:
        - build/notebooks/report/verdicts-${key}.ipynb
        - results/${item.folder}/verdicts.csv: &in_git {cache: false}

  # DVC has no optional dependency. These are what `none` and `shipped` stand for in params.yaml.
  placeholders:
    cmd:
      - mkdir -p build/sets build/fits
      - echo none | tee build/none build/sets/none > build/fits/none
      - cp -R lib/iqabook/weights build/fits/shipped
    deps: [lib/iqabook/weights]
    outs: [build/none, build/sets/none, build/fits/none, build/fits/shipped]

  # Pictures and ratings. Each set is a folder in build/sets.
  datasets:
    foreach: ${datasets}
    do:
      cmd: ${papermill} notebooks/data/datasets.ipynb build/notebooks/data/datasets-${key}.ipynb -r key ${key}
      deps: [notebooks/data/datasets.ipynb, requirements.lock, '${item.manifest}',
             lib/iqabook/io, lib/iqabook/runtime, lib/iqabook/pipeline, lib/iqabook/imaging,
             lib/iqabook/stimuli, lib/iqabook/ratings, lib/iqabook/datasets]
      params: ['datasets.${key}']
      outs:
        - build/notebooks/data/datasets-${key}.ipynb
        - build/sets/${key}
        - build/watched/datasets@${key}: {cache: false}

  photographs:
    cmd: ${papermill} notebooks/data/photographs.ipynb build/notebooks/data/photographs.ipynb
    deps: [notebooks/data/photographs.ipynb, requirements.lock, '${photographs.source}',
           lib/iqabook/io, lib/iqabook/runtime, lib/iqabook/pipeline, lib/iqabook/imaging, lib/iqabook/stimuli,
           lib/iqabook/datasets]
    params: [seed, photographs]
    outs:
      - build/notebooks/data/photographs.ipynb
      - build/photographs

  holograms:
    cmd: ${papermill} notebooks/data/holograms.ipynb build/notebooks/data/holograms.ipynb
    deps: [notebooks/data/holograms.ipynb, requirements.lock, build/photographs,
           lib/iqabook/io, lib/iqabook/runtime, lib/iqabook/pipeline, lib/iqabook/imaging,
           lib/iqabook/metrics/inputs.py,
           lib/iqabook/holography, lib/iqabook/stimuli, lib/iqabook/ratings, lib/iqabook/datasets,
           lib/iqabook/training]
    params: [seed, display, deepcgh, holograms]
    outs:
      - build/notebooks/data/holograms.ipynb
      - build/deepcgh/deepcgh.safetensors
      - build/holograms
      - build/sets/holograms
    metrics:
      - build/deepcgh/metrics.json
    plots:
      - build/deepcgh/loss.csv: {x: step, y: loss}

  ratings:
    cmd: ${papermill} notebooks/data/ratings.ipynb build/notebooks/data/ratings.ipynb
    deps: [notebooks/data/ratings.ipynb, requirements.lock, build/holograms/labelled,
           lib/iqabook/io, lib/iqabook/runtime, lib/iqabook/pipeline, lib/iqabook/imaging, lib/iqabook/metrics,
           lib/iqabook/stimuli, lib/iqabook/ratings, lib/iqabook/datasets]
    params: [seed, raters]
    outs:
      - build/notebooks/data/ratings.ipynb
      - build/sets/simulated_cgh

  simulate_confusion:
    cmd: ${papermill} notebooks/cfiqa/simulate_confusion.ipynb build/notebooks/cfiqa/simulate_confusion.ipynb
    deps: [notebooks/cfiqa/simulate_confusion.ipynb, requirements.lock, build/photographs,
           '${ariqa.stimuli.panoramas}',
           lib/iqabook/io, lib/iqabook/runtime, lib/iqabook/pipeline, lib/iqabook/imaging, lib/iqabook/metrics,
           lib/iqabook/holography, lib/iqabook/stimuli, lib/iqabook/ratings, lib/iqabook/datasets,
           lib/iqabook/training, lib/iqabook/papers/cfiqa]
    params: [seed, cfiqa.stimuli, ariqa.stimuli, raters]
    outs:
      - build/notebooks/cfiqa/simulate_confusion.ipynb
      - build/sets/simulated_cfiqa
      - build/sets/simulated_ariqa

  simulate_distortions:
    cmd: ${papermill} notebooks/contrique/simulate_distortions.ipynb build/notebooks/contrique/simulate_distortions.ipynb
    deps: [notebooks/contrique/simulate_distortions.ipynb, requirements.lock, build/photographs,
           lib/iqabook/io, lib/iqabook/runtime, lib/iqabook/pipeline, lib/iqabook/imaging, lib/iqabook/metrics,
           lib/iqabook/holography, lib/iqabook/stimuli, lib/iqabook/ratings, lib/iqabook/datasets,
           lib/iqabook/training, lib/iqabook/papers/contrique]
    params: [seed, contrique.stimuli, raters]
    outs:
      - build/notebooks/contrique/simulate_distortions.ipynb
      - build/sets/simulated_distortions

  synthetic_images:
    cmd: ${papermill} notebooks/contrique/synthetic_images.ipynb build/notebooks/contrique/synthetic_images.ipynb
    deps: [notebooks/contrique/synthetic_images.ipynb, requirements.lock, build/photographs,
           '${contrique.images.textures}', '${contrique.images.folder}',
           lib/iqabook/io, lib/iqabook/runtime, lib/iqabook/pipeline, lib/iqabook/imaging, lib/iqabook/metrics,
           lib/iqabook/stimuli, lib/iqabook/ratings, lib/iqabook/datasets, lib/iqabook/scoring,
           lib/iqabook/training, lib/iqabook/papers/contrique]
    params: [seed, contrique.images]
    outs:
      - build/notebooks/contrique/synthetic_images.ipynb
      - build/synthetic
      - build/sets/leaves
      - build/sets/textured_leaves
      - build/sets/folder

  simulate_leaves:
    foreach: ${rated_leaves}
    do:
      cmd: ${papermill} notebooks/vaeqa/simulate_leaves.ipynb build/notebooks/vaeqa/simulate_leaves-${key}.ipynb -r key ${key}
      deps: [notebooks/vaeqa/simulate_leaves.ipynb, requirements.lock, build/photographs,
             lib/iqabook/io, lib/iqabook/runtime, lib/iqabook/pipeline, lib/iqabook/imaging,
             lib/iqabook/metrics, lib/iqabook/stimuli, lib/iqabook/ratings, lib/iqabook/datasets,
             lib/iqabook/training, lib/iqabook/papers/vaeqa]
      params: ['rated_leaves.${key}', seed, raters]
      outs:
        - build/notebooks/vaeqa/simulate_leaves-${key}.ipynb
        - build/sets/${key}

  pools:
    foreach: ${pools}
    do:
      cmd: ${papermill} notebooks/data/pools.ipynb build/notebooks/data/pools-${key}.ipynb -r key ${key}
      deps: [notebooks/data/pools.ipynb, requirements.lock, build/photographs, 'build/sets/${item.anchor}',
             '${own_code}',
             lib/iqabook/io, lib/iqabook/runtime, lib/iqabook/pipeline, lib/iqabook/imaging,
             lib/iqabook/pretrained, lib/iqabook/metrics, lib/iqabook/holography, lib/iqabook/stimuli,
             lib/iqabook/ratings, lib/iqabook/datasets, lib/iqabook/scoring]
      params: ['pools.${key}', seed]
      outs:
        - build/notebooks/data/pools-${key}.ipynb
        - build/sets/${key}
        - build/sets/${key}_unlabelled

  unions:
    foreach: ${unions}
    do:
      cmd: ${papermill} notebooks/data/unions.ipynb build/notebooks/data/unions-${key}.ipynb -r key ${key}
      deps: [notebooks/data/unions.ipynb, requirements.lock, 'build/sets/${item.first}',
             'build/sets/${item.second}', 'build/sets/${item.third}',
             lib/iqabook/io, lib/iqabook/runtime, lib/iqabook/pipeline, lib/iqabook/ratings,
             lib/iqabook/datasets]
      params: ['unions.${key}']
      outs:
        - build/notebooks/data/unions-${key}.ipynb
        - build/sets/${key}

  # From sets to score tables.
  baselines:
    foreach: ${baselines}
    do:
      cmd: ${papermill} notebooks/experiments/baselines.ipynb build/notebooks/experiments/baselines-${key}.ipynb -r key ${key}
      deps: [notebooks/experiments/baselines.ipynb, requirements.lock, 'build/sets/${key}', '${own_code}',
             lib/iqabook/io, lib/iqabook/runtime, lib/iqabook/pipeline, lib/iqabook/imaging,
             lib/iqabook/pretrained, lib/iqabook/metrics, lib/iqabook/ratings, lib/iqabook/datasets,
             lib/iqabook/scoring]
      params: ['baselines.${key}', saliency, timed]
      outs:
        - build/notebooks/experiments/baselines-${key}.ipynb
        - build/columns/${key}/baselines

  fit:
    foreach: ${experiments}
    do:
      cmd: ${papermill} notebooks/experiments/fit.ipynb build/notebooks/experiments/fit-${key}.ipynb -r key ${key}
      deps: [notebooks/experiments/fit.ipynb, requirements.lock, 'build/sets/${item.dataset}',
             'build/sets/${item.learns_from}', 'build/sets/${item.pool}', 'build/sets/${item.unlabelled}',
             'build/fits/${item.start}', '${item.reads}', data/published/splits.yaml,
             lib/iqabook/io, lib/iqabook/runtime, lib/iqabook/pipeline, lib/iqabook/imaging,
             lib/iqabook/pretrained, lib/iqabook/metrics, lib/iqabook/stimuli, lib/iqabook/ratings,
             lib/iqabook/datasets, lib/iqabook/scoring, lib/iqabook/training,
             'lib/iqabook/papers/${item.paper}']
      params: ['experiments.${key}', 'protocols.${item.split}', seed, timed]
      outs:
        - build/notebooks/experiments/fit-${key}.ipynb
        - build/fits/${key}
        - build/columns/${item.dataset}/${key}
      metrics:
        - build/metrics/${key}.json
      plots:
        - build/plots/${key}.csv: {x: step, y: loss}

  scores:
    foreach: ${baselines}
    do:
      cmd: ${papermill} notebooks/experiments/scores.ipynb build/notebooks/experiments/scores-${key}.ipynb -r key ${key}
      deps: [notebooks/experiments/scores.ipynb, requirements.lock, 'build/sets/${key}', 'build/columns/${key}',
             lib/iqabook/io, lib/iqabook/runtime, lib/iqabook/pipeline, lib/iqabook/ratings,
             lib/iqabook/datasets, lib/iqabook/evaluation]
      params: [experiments]
      outs:
        - build/notebooks/experiments/scores-${key}.ipynb
        - results/scores/${key}.csv: *in_git
        - results/scores/${key}.json: *in_git

  # From score tables to tables and figures. Only the galleries open a picture or a checkpoint, or load torch.
  figures_leaderboard:
    foreach: ${analyses.leaderboard}
    do:
      cmd: ${papermill} notebooks/leaderboard/figures_leaderboard.ipynb build/notebooks/leaderboard/figures_leaderboard-${key}.ipynb -r key ${key}
      deps: [notebooks/leaderboard/figures_leaderboard.ipynb, requirements.lock, '${item.scores}',
             '${item.scores_record}',
             lib/iqabook/io, lib/iqabook/runtime, lib/iqabook/pipeline, lib/iqabook/ratings,
             lib/iqabook/datasets, lib/iqabook/evaluation, lib/iqabook/plots, lib/iqabook/report]
      params: ['analyses.leaderboard.${key}', seed, resamples]
      outs:
        - build/notebooks/leaderboard/figures_leaderboard-${key}.ipynb
        - build/pdf/${item.folder}
        - results/${item.folder}/breakdown.csv: *in_git
        - results/${item.folder}/comparisons.csv: *in_git
        - results/${item.folder}/leaderboard.csv: *in_git
        - results/${item.folder}/figures: *in_git

  figures_coniqa:
    foreach: ${analyses.coniqa}
    do:
      cmd: ${papermill} notebooks/coniqa/figures_coniqa.ipynb build/notebooks/coniqa/figures_coniqa-${key}.ipynb -r key ${key}
      deps: [notebooks/coniqa/figures_coniqa.ipynb, requirements.lock, '${item.scores}',
             '${item.scores_record}', data/published/coniqa.csv,
             lib/iqabook/io, lib/iqabook/runtime, lib/iqabook/pipeline, lib/iqabook/ratings,
             lib/iqabook/datasets, lib/iqabook/evaluation, lib/iqabook/plots, lib/iqabook/report]
      params: ['analyses.coniqa.${key}', seed, resamples]
      outs:
        - build/notebooks/coniqa/figures_coniqa-${key}.ipynb
        - build/pdf/${item.folder}
        - results/${item.folder}/tables: *in_git
        - results/${item.folder}/figures: *in_git
      metrics:
        - results/${item.folder}/metrics.json: *in_git

  gallery_coniqa:
    foreach: ${galleries.coniqa}
    do:
      cmd: ${papermill} notebooks/coniqa/gallery_coniqa.ipynb build/notebooks/coniqa/gallery_coniqa-${item}.ipynb -r key ${item}
      deps: [notebooks/coniqa/gallery_coniqa.ipynb, requirements.lock, 'build/fits/${item}',
             build/holograms/labelled,
             lib/iqabook/io, lib/iqabook/runtime, lib/iqabook/pipeline, lib/iqabook/imaging,
             lib/iqabook/pretrained, lib/iqabook/metrics, lib/iqabook/ratings, lib/iqabook/datasets,
             lib/iqabook/scoring, lib/iqabook/training, lib/iqabook/plots, lib/iqabook/papers/coniqa]
      params: [seed]
      outs:
        - build/notebooks/coniqa/gallery_coniqa-${item}.ipynb
        - build/pdf/galleries/coniqa
        - results/coniqa/gallery: *in_git

  figures_cfiqa:
    foreach: ${analyses.cfiqa}
    do:
      cmd: ${papermill} notebooks/cfiqa/figures_cfiqa.ipynb build/notebooks/cfiqa/figures_cfiqa-${key}.ipynb -r key ${key}
      deps: [notebooks/cfiqa/figures_cfiqa.ipynb, requirements.lock, '${item.scores}', '${item.scores_record}',
             lib/iqabook/io, lib/iqabook/runtime, lib/iqabook/pipeline, lib/iqabook/ratings,
             lib/iqabook/datasets, lib/iqabook/evaluation, lib/iqabook/plots, lib/iqabook/report]
      params: ['analyses.cfiqa.${key}', seed, resamples]
      outs:
        - build/notebooks/cfiqa/figures_cfiqa-${key}.ipynb
        - build/pdf/${item.folder}
        - results/${item.folder}/tables: *in_git
        - results/${item.folder}/figures: *in_git
      metrics:
        - results/${item.folder}/metrics.json: *in_git

  figures_confusion:
    foreach: ${analyses.confusion}
    do:
      cmd: ${papermill} notebooks/cfiqa/figures_confusion.ipynb build/notebooks/cfiqa/figures_confusion-${key}.ipynb -r key ${key}
      deps: [notebooks/cfiqa/figures_confusion.ipynb, requirements.lock, '${item.mixtures}',
             '${item.mixtures_record}', '${item.scenes}', '${item.scenes_record}', data/published/cfiqa.csv,
             lib/iqabook/io, lib/iqabook/runtime, lib/iqabook/pipeline, lib/iqabook/ratings,
             lib/iqabook/datasets, lib/iqabook/evaluation, lib/iqabook/plots, lib/iqabook/report]
      params: ['analyses.confusion.${key}', seed, resamples, ariqa.svr_splits]
      outs:
        - build/notebooks/cfiqa/figures_confusion-${key}.ipynb
        - build/pdf/${item.folder}
        - results/${item.folder}/tables: *in_git
        - results/${item.folder}/figures: *in_git
      metrics:
        - results/${item.folder}/metrics.json: *in_git

  gallery_confusion:
    foreach: ${galleries.confusion}
    do:
      cmd: ${papermill} notebooks/cfiqa/gallery_confusion.ipynb build/notebooks/cfiqa/gallery_confusion-${item}.ipynb -r key ${item}
      deps: [notebooks/cfiqa/gallery_confusion.ipynb, requirements.lock, 'build/fits/${item}',
             lib/iqabook/io, lib/iqabook/runtime, lib/iqabook/pipeline, lib/iqabook/imaging,
             lib/iqabook/pretrained, lib/iqabook/metrics, lib/iqabook/ratings, lib/iqabook/datasets,
             lib/iqabook/scoring, lib/iqabook/training, lib/iqabook/plots, lib/iqabook/papers/cfiqa]
      outs:
        - build/notebooks/cfiqa/gallery_confusion-${item}.ipynb
        - build/pdf/galleries/cfiqa
        - results/cfiqa/gallery: *in_git

  figures_recomputed:
    foreach: ${recomputed.papers}
    do:
      cmd: ${papermill} notebooks/cfiqa/figures_recomputed.ipynb build/notebooks/cfiqa/figures_recomputed-${item}.ipynb -r key ${item}
      deps: [notebooks/cfiqa/figures_recomputed.ipynb, requirements.lock, data/sources.yaml,
             data/published/cfiqa.csv, data/published/splits.yaml,
             lib/iqabook/io, lib/iqabook/runtime, lib/iqabook/pipeline, lib/iqabook/imaging,
             lib/iqabook/ratings, lib/iqabook/datasets, lib/iqabook/evaluation, lib/iqabook/plots,
             lib/iqabook/report]
      params: [seed, resamples, recomputed]
      outs:
        - build/notebooks/cfiqa/figures_recomputed-${item}.ipynb
        - build/pdf/recomputed
        - results/recomputed/tables: *in_git
        - results/recomputed/figures: *in_git

  figures_contrique:
    foreach: ${analyses.contrique}
    do:
      cmd: ${papermill} notebooks/contrique/figures_contrique.ipynb build/notebooks/contrique/figures_contrique-${key}.ipynb -r key ${key}
      deps: [notebooks/contrique/figures_contrique.ipynb, requirements.lock, '${item.scores}',
             '${item.scores_record}', data/published/contrique.csv,
             lib/iqabook/io, lib/iqabook/runtime, lib/iqabook/pipeline, lib/iqabook/ratings,
             lib/iqabook/datasets, lib/iqabook/evaluation, lib/iqabook/plots, lib/iqabook/report]
      params: ['analyses.contrique.${key}', seed, resamples]
      outs:
        - build/notebooks/contrique/figures_contrique-${key}.ipynb
        - build/pdf/${item.folder}
        - results/${item.folder}/tables: *in_git
        - results/${item.folder}/figures: *in_git
      metrics:
        - results/${item.folder}/metrics.json: *in_git

  gallery_contrique:
    foreach: ${galleries.contrique}
    do:
      cmd: ${papermill} notebooks/contrique/gallery_contrique.ipynb build/notebooks/contrique/gallery_contrique-${item}.ipynb -r key ${item}
      deps: [notebooks/contrique/gallery_contrique.ipynb, requirements.lock, 'build/fits/${item}',
             build/photographs, build/synthetic, build/sets/leaves, build/sets/textured_leaves,
             build/sets/folder,
             lib/iqabook/io, lib/iqabook/runtime, lib/iqabook/pipeline, lib/iqabook/imaging,
             lib/iqabook/pretrained, lib/iqabook/metrics, lib/iqabook/holography, lib/iqabook/stimuli,
             lib/iqabook/ratings, lib/iqabook/datasets, lib/iqabook/scoring, lib/iqabook/training,
             lib/iqabook/plots, lib/iqabook/papers/contrique]
      params: [seed]
      outs:
        - build/notebooks/contrique/gallery_contrique-${item}.ipynb
        - build/pdf/galleries/contrique
        - results/contrique/gallery: *in_git

  figures_vaeqa:
    foreach: ${analyses.vaeqa}
    do:
      cmd: ${papermill} notebooks/vaeqa/figures_vaeqa.ipynb build/notebooks/vaeqa/figures_vaeqa-${key}.ipynb -r key ${key}
      deps: [notebooks/vaeqa/figures_vaeqa.ipynb, requirements.lock, '${item.scores}', '${item.scores_record}',
             data/published/vaeqa.csv, data/published/vaeqa.yaml,
             lib/iqabook/io, lib/iqabook/runtime, lib/iqabook/pipeline, lib/iqabook/ratings,
             lib/iqabook/datasets, lib/iqabook/evaluation, lib/iqabook/plots, lib/iqabook/report]
      params: ['analyses.vaeqa.${key}', seed, resamples]
      outs:
        - build/notebooks/vaeqa/figures_vaeqa-${key}.ipynb
        - build/pdf/${item.folder}
        - results/${item.folder}/tables: *in_git
        - results/${item.folder}/figures: *in_git
      metrics:
        - results/${item.folder}/metrics.json: *in_git

  gallery_vaeqa:
    foreach: ${galleries.vaeqa}
    do:
      cmd: ${papermill} notebooks/vaeqa/gallery_vaeqa.ipynb build/notebooks/vaeqa/gallery_vaeqa-${item}.ipynb -r key ${item}
      deps: [notebooks/vaeqa/gallery_vaeqa.ipynb, requirements.lock, 'build/fits/${item}',
             data/published/vaeqa.yaml,
             lib/iqabook/io, lib/iqabook/runtime, lib/iqabook/pipeline, lib/iqabook/imaging,
             lib/iqabook/pretrained, lib/iqabook/metrics, lib/iqabook/stimuli, lib/iqabook/ratings,
             lib/iqabook/datasets, lib/iqabook/scoring, lib/iqabook/training, lib/iqabook/plots,
             lib/iqabook/papers/vaeqa]
      outs:
        - build/notebooks/vaeqa/gallery_vaeqa-${item}.ipynb
        - build/pdf/galleries/vaeqa
        - results/vaeqa/gallery: *in_git

  # VSM trains nothing, and its pairs are holograms.
  simulate_vsm:
    cmd: ${papermill} notebooks/vsm/simulate_vsm.ipynb build/notebooks/vsm/simulate_vsm.ipynb
    deps: [notebooks/vsm/simulate_vsm.ipynb, requirements.lock, build/photographs,
           lib/iqabook/io, lib/iqabook/runtime, lib/iqabook/pipeline, lib/iqabook/imaging, lib/iqabook/metrics,
           lib/iqabook/holography, lib/iqabook/stimuli, lib/iqabook/ratings, lib/iqabook/datasets,
           lib/iqabook/papers/vsm]
    params: [seed, vsm.stimuli, raters]
    outs:
      - build/notebooks/vsm/simulate_vsm.ipynb
      - build/simulated_vsm

  score_vsm:
    cmd: ${papermill} notebooks/vsm/score_vsm.ipynb build/notebooks/vsm/score_vsm.ipynb
    deps: [notebooks/vsm/score_vsm.ipynb, requirements.lock, '${vsm.dataset.manifest}',
           lib/iqabook/io, lib/iqabook/runtime, lib/iqabook/pipeline, lib/iqabook/imaging, lib/iqabook/metrics,
           lib/iqabook/holography, lib/iqabook/stimuli, lib/iqabook/ratings, lib/iqabook/datasets,
           lib/iqabook/scoring, lib/iqabook/evaluation, lib/iqabook/papers/vsm]
    params: [vsm.dataset, vsm.epsilon]
    outs:
      - build/notebooks/vsm/score_vsm.ipynb
      - build/watched/score_vsm: {cache: false}
      - results/vsm/scores: *in_git

  figures_vsm:
    cmd: ${papermill} notebooks/vsm/figures_vsm.ipynb build/notebooks/vsm/figures_vsm.ipynb
    deps: [notebooks/vsm/figures_vsm.ipynb, requirements.lock, results/vsm/scores, data/published/vsm.yaml,
           lib/iqabook/io, lib/iqabook/runtime, lib/iqabook/pipeline, lib/iqabook/ratings, lib/iqabook/datasets,
           lib/iqabook/evaluation, lib/iqabook/plots, lib/iqabook/report]
    params: [seed, resamples, vsm.scale]
    outs:
      - build/notebooks/vsm/figures_vsm.ipynb
      - build/pdf/vsm
      - results/vsm/tables: *in_git
      - results/vsm/figures: *in_git
    metrics:
      - results/vsm/metrics.json: *in_git

  gallery_vsm:
    cmd: ${papermill} notebooks/vsm/gallery_vsm.ipynb build/notebooks/vsm/gallery_vsm.ipynb
    deps: [notebooks/vsm/gallery_vsm.ipynb, requirements.lock, build/simulated_vsm,
           lib/iqabook/io, lib/iqabook/runtime, lib/iqabook/pipeline, lib/iqabook/imaging, lib/iqabook/metrics,
           lib/iqabook/holography, lib/iqabook/ratings, lib/iqabook/datasets, lib/iqabook/plots,
           lib/iqabook/papers/vsm]
    params: [vsm.stimuli]
    outs:
      - build/notebooks/vsm/gallery_vsm.ipynb
      - build/pdf/galleries/vsm
      - results/vsm/gallery: *in_git

  # Every stage that draws has a folder in build/pdf, so this one comes after them all.
  report:
    cmd: ${papermill} notebooks/report/report.ipynb build/notebooks/report/report.ipynb
    deps: [notebooks/report/report.ipynb, requirements.lock, '${report.beside}', data/published,
           build/pdf, results/scores, results/vsm,
           lib/iqabook/io, lib/iqabook/runtime, lib/iqabook/pipeline, lib/iqabook/ratings, lib/iqabook/datasets,
           lib/iqabook/evaluation, lib/iqabook/plots, lib/iqabook/report]
    params: [report.beside]
    outs:
      - build/notebooks/report/report.ipynb
      - build/report
      - results/report: *in_git

plots:
  - results/coniqa/figures
  - results/cfiqa/figures
  - results/vsm/figures
  - results/contrique/figures
  - results/vaeqa/figures
  - results/human/leaderboard/figures
