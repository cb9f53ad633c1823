# Written by tools/measure_spread.py, from the default and 2 other(s).
cfiqa/metrics.json:
  columns: {correlation: 0.032}
cfiqa/rated.csv:
  columns: {correlation: 0.035, gain: 0.022, gain_difference: 0.0036, gain_p: 0.13, intercept: 0.38, mad: 0.037, rmse: 0.087, slope: 0.086}
cfiqa/rated_by_split.csv:
  columns: {correlation: 0.035, intercept: 0.38, mad: 0.037, rmse: 0.053, slope: 0.086}
cfiqa/tables/comparisons.csv:
  columns: {estimate: 0.099, p: 2.4}
cfiqa/tables/roc_ariqa.csv:
  columns: {better_worse: 0.025, c0: 0.03, different_similar: 0.011, threshold: 0.4}
  erratic:
    ariqa: {different_similar: 0.035}
  steady: [baseline_alexnet, baseline_plus_vgg16, baseline_vgg16, fsim, gmsd, gmsm, gsi, ifc, iw_mse, iw_psnr, iw_ssim, lpips_alex, ltg, ms_ssim, nqm, pamse, psnr, ssim, vif, vsi]
cfiqa/tables/roc_cfiqa.csv:
  columns: {better_worse: 0.014, c0: 0.021, different_similar: 0.017, threshold: 0.054}
  erratic:
    lpips_retrained_vgg16: {threshold: 0.17}
  steady: [baseline_alexnet, baseline_plus_vgg16, baseline_vgg16, fsim, fsim_saliency, gmsd, gmsm, gmsm_saliency, gsi, ifc, iw_mse, iw_psnr, iw_ssim, lpips_alex, ltg, ms_ssim, mse, nqm, pamse, psnr, ssim_fullres, ssim_saliency, vif, vsi, weight]
cfiqa/tables/tables.csv:
  columns: {correlation: 0.11, rmse: 0.64}
  steady: [baseline_alexnet, baseline_plus_vgg16, baseline_vgg16, fsim, fsim_saliency, gmsd, gmsm, gmsm_saliency, gsi, ifc, iw_mse, iw_psnr, iw_ssim, lpips_alex, ltg, ms_ssim, mse, nqm, pamse, psnr, ssim, ssim_fullres, ssim_saliency, vif, vsi, weight]
coniqa/agreement.csv:
  columns: {correlation: 0.13, intercept: 1.1, mad: 0.25, rmse: 0.6, rmse_ceiling: 0.0048, slope: 0.26}
coniqa/agreement_by_split.csv:
  columns: {correlation: 0.11, intercept: 1.1, mad: 0.25, rmse: 0.41, slope: 0.26}
coniqa/comparisons.csv:
  columns: {estimate: 0.16, p: 1.8, q: 1.7}
coniqa/consistency.csv:
  columns: {estimate: 0.73}
coniqa/consistency_runs.csv:
  columns: {correlation: 0.57, mae: 0.75}
coniqa/loss.csv:
  columns: {consistency: 0.041, loss: 2.8, perfect: 1.0, supervised: 1.7, validation_loss: 9.1}
coniqa/metrics.json:
  columns: {correlation: 0.047, intercept: 0.38, mad: 0.065, rmse: 0.16, rmse_ceiling: 0.0048, slope: 0.083}
coniqa/predictions.csv:
  columns: {coniqa: 2.8, cosine: 1.0, dss: 1.6, fsim: 0.34, gmsd: 1.2, iw_ssim: 1.4, lpips_alex: 0.9, mae: 0.27, mdsi: 0.32, mos: 2.3, ms_ssim: 0.87, mse: 0.37, psnr: 0.21, rmse: 0.29, ssim: 0.6, vifp: 0.18, vsi: 0.43}
coniqa/training.json:
  columns: {kept_step: 540.0, loss: 0.32, supervised: 0.32, validation_loss: 0.071}
contrique/comparisons.csv:
  columns: {estimate: 0.81, p: 2.0}
contrique/loss.csv:
  columns: {leaves: 0.53, textured_leaves: 0.59}
contrique/metrics.json:
  columns: {correlation: 0.42}
contrique/tables.csv:
  columns: {correlation: 0.48}
  steady: [brisque, fsim, lpips_alex, niqe, psnr, ssim, vsi]
dataset.json:
  columns: {digest: .inf}
deepcgh/loss.csv:
  columns: {loss: 0.044, validation_loss: 0.022}
deepcgh/metrics.json:
  columns: {correlation: 0.0048}
leaderboard/comparisons.csv:
  columns: {estimate: 0.14, p: 1.5, q: 1.1}
  erratic:
    cfiqa: {estimate: 0.97}
    coniqa: {estimate: 0.98}
    contrique: {estimate: 0.99}
leaderboard/leaderboard.csv:
  columns: {correlation: 0.11}
  erratic:
    contrique: {correlation: 0.95}
    niqe: {correlation: 0.14}
report/claims.csv:
  columns: {estimate: 0.58, reason: .inf, verdict: .inf}
vaeqa/loss.csv:
  columns: {correlation: 0.33, kept: .inf, loss: 0.035, validation_loss: 0.1}
vaeqa/metrics.json:
  columns: {correlation: 0.24}
vaeqa/tables/comparisons.csv:
  columns: {estimate: 0.22, p: 1.1, q: 1.3}
vaeqa/tables/crops.csv:
  columns: {correlation: 0.17}
vaeqa/tables/distortions.csv:
  columns: {vae_qa: 1.3, vae_qa_imagenet: 1.2, vae_qa_random: 0.65}
vaeqa/tables/overall.csv:
  columns: {correlation: 0.24}
  steady: [fsimc, gmsd, lpips_alex, nlpd, psnr, ssim, vsi]
vaeqa/tables/tables.csv:
  columns: {correlation: 0.37}
  steady: [fsimc, gmsd, lpips_alex, nlpd, psnr, ssim, vsi]
vaeqa/tables/variance.csv:
  columns: {its_std_over_seeds: 0.043, over_crops: 0.036}
vaeqa/vae.json:
  columns: {reconstruction_psnr: 0.63}
