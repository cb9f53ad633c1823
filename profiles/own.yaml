# Every model that scores plain pictures, trained from no start on your ratings, in four folds:
# make PROFILE=human DATASET=path/manifest.csv. `iqabook fit` fine-tunes one model much sooner.
stages: [figures_leaderboard, figures_coniqa, figures_cfiqa, figures_contrique, figures_vaeqa]
timed: true

datasets:
  local: {manifest: data/local/manifest.csv}
replaced_by_dataset: [local]

baselines:
  local: [mse, mae, rmse, psnr, cosine, ssim, ssim_fullres, ms_ssim, iw_ssim, vif, vifp, fsimc,
          gsi, gmsd, gmsm, pamse, ltg, vsi, dss, mdsi, nlpd, niqe, lpips_alex]

experiments:
  coniqa-own: {model: coniqa, recipe: small, dataset: local, split: four_folds}
  cfiqa-own: {model: cfiqa, recipe: small, dataset: local, split: four_folds}
  contrique-own: {model: contrique, recipe: every_stage, dataset: local, split: four_folds, unlabelled: textured_leaves}
  contrique_fr-own: {model: contrique_fr, recipe: every_stage, dataset: local, split: four_folds, unlabelled: textured_leaves}
  vae_qa-own: {model: vae_qa, recipe: reduced, dataset: local, split: four_folds, details: true}
  brisque-own: {model: brisque, recipe: small, dataset: local, split: four_folds}
  baseline-own: {model: feature_distance, recipe: small, dataset: local, split: all, arm: baseline}
  contrique_untrained-own: {model: contrique, recipe: every_stage, set: {train_encoder: false}, dataset: local, split: four_folds, arm: untrained}
  contrique_fr_untrained-own: {model: contrique_fr, recipe: every_stage, set: {train_encoder: false}, dataset: local, split: four_folds, arm: untrained}

analyses:
  leaderboard: {run: {scores: results/scores, folder: leaderboard}}
  coniqa: {run: {scores: results/scores/local.csv, folder: coniqa}}
  cfiqa: {run: {scores: results/scores/local.csv, folder: cfiqa}}
  contrique: {run: {scores: results/scores, folder: contrique}}
  vaeqa: {run: {scores: results/scores, folder: vaeqa}}
galleries: {}
