# By a table's path in results/. `make spread` writes it: docs/reviewing.md.
cfiqa/metrics.json:
  columns: {correlation: 0.032}
cfiqa/rated.csv:
  columns: {correlation: 0.035, estimate: 0.017, intercept: 0.38, mad: 0.017, rmse: 0.076, slope: 0.086}
cfiqa/rated_by_split.csv:
  columns: {correlation: 0.035, intercept: 0.38, mad: 0.017, rmse: 0.025, slope: 0.086}
cfiqa/tables/comparisons.csv:
  columns: {estimate: not checked}
cfiqa/tables/roc_ariqa.csv:
  columns: {better_worse: 0.025, c0: 0.031, different_similar: 0.011, threshold: 0.4}
  erratic:
    ariqa: {different_similar: 0.035}
  steady: [baseline_alexnet, baseline_plus_vgg16, baseline_vgg16, fsim, gmsd, gmsm, gsi, ifc, iw_mse, iw_psnr, iw_ssim, lpips_alex, ltg, ms_ssim, nqm, pamse, psnr, ssim, vif, vsi]
cfiqa/tables/roc_cfiqa.csv:
  columns: {better_worse: 0.014, c0: 0.021, different_similar: 0.018, threshold: 0.055}
  erratic:
    lpips_retrained_vgg16: {threshold: 0.17}
  steady: [baseline_alexnet, baseline_plus_vgg16, baseline_vgg16, fsim, fsim_saliency, gmsd, gmsm, gmsm_saliency, gsi, ifc, iw_mse, iw_psnr, iw_ssim, lpips_alex, ltg, ms_ssim, mse, nqm, pamse, psnr, ssim_fullres, ssim_saliency, vif, vsi, weight]
cfiqa/tables/tables.csv:
  columns: {correlation: not checked, rmse: 0.64}
  steady: [baseline_alexnet, baseline_plus_vgg16, baseline_vgg16, fsim, fsim_saliency, gmsd, gmsm, gmsm_saliency, gsi, ifc, iw_mse, iw_psnr, iw_ssim, lpips_alex, ltg, ms_ssim, mse, nqm, pamse, psnr, ssim, ssim_fullres, ssim_saliency, vif, vsi, weight]
coniqa/agreement.csv:
  columns: {correlation: not checked, intercept: 1.1, mad: 0.25, rmse: 0.6, rmse_ceiling: 0.0087, slope: 0.26}
coniqa/agreement_by_split.csv:
  columns: {correlation: not checked, intercept: 1.1, mad: 0.25, rmse: 0.41, slope: 0.26}
coniqa/comparisons.csv:
  columns: {estimate: not checked}
coniqa/consistency.csv:
  columns: {estimate: not checked}
coniqa/consistency_runs.csv:
  columns: {correlation: not checked, mae: 0.5}
coniqa/loss.csv:
  columns: {consistency: 0.034, loss: 2.2, perfect: 1.1, supervised: 1.1, validation_loss: 17.0}
coniqa/metrics.json:
  columns: {correlation: 0.047, intercept: 0.55, mad: 0.036, rmse: 0.064, rmse_ceiling: 0.0087, slope: 0.17}
coniqa/predictions.csv:
  columns: {coniqa: 2.8, cosine: 1.2, dss: 1.6, fsim: 0.46, gmsd: 1.2, iw_ssim: 1.4, lpips_alex: 0.77, mae: 0.42, mdsi: 0.36, mos: 2.3, ms_ssim: 1.2, mse: 0.46, psnr: 0.14, rmse: 0.33, ssim: 0.6, vifp: 0.18, vsi: 0.56}
coniqa/training.json:
  columns: {kept_step: 900.0, loss: 0.074, supervised: 0.075, validation_loss: 0.071}
contrique/comparisons.csv:
  columns: {estimate: not checked}
contrique/loss.csv:
  columns: {leaves: 0.58, textured_leaves: 0.73}
contrique/metrics.json:
  columns: {correlation: not checked}
contrique/tables.csv:
  columns: {correlation: not checked}
  steady: [biecon, brisque, cornia, danbooru, db_cnn, dists, drf_iqa, fsim, hosa, hyperiqa, lpips_alex, niqe, pieapp, pqr, psnr, released, ssim, vsi]
dataset.json:
  columns: {digest: not checked}
deepcgh/loss.csv:
  columns: {loss: 0.046, validation_loss: 0.017}
deepcgh/metrics.json:
  columns: {correlation: 0.0048}
leaderboard/comparisons.csv:
  columns: {estimate: not checked}
leaderboard/leaderboard.csv:
  columns: {correlation: not checked}
  erratic:
    contrique: {correlation: not checked}
    contrique_fr: {correlation: not checked}
    niqe: {correlation: not checked}
vaeqa/loss.csv:
  columns: {correlation: not checked, kept: not checked, loss: 0.036, validation_loss: 0.081}
vaeqa/metrics.json:
  columns: {correlation: not checked}
vaeqa/tables/comparisons.csv:
  columns: {estimate: not checked}
vaeqa/tables/crops.csv:
  columns: {correlation: not checked}
vaeqa/tables/distortions.csv:
  columns: {vae_qa: not checked, vae_qa_imagenet: not checked, vae_qa_random: not checked}
vaeqa/tables/overall.csv:
  columns: {correlation: not checked}
  steady: [ahiq, ahiq_centre, ahiq_reported, deepqa, fsimc, gmsd, lpips_alex, nlpd, pieapp, psnr, scqi, ssim, vsi]
vaeqa/tables/tables.csv:
  columns: {correlation: not checked}
  steady: [ahiq, ahiq_centre, ahiq_reported, deepqa, fsimc, gmsd, lpips_alex, nlpd, pieapp, psnr, scqi, ssim, vsi]
vaeqa/tables/variance.csv:
  columns: {its_std_over_seeds: 0.032, over_crops: 0.045}
vaeqa/vae.json:
  columns: {reconstruction_psnr: 0.84}
