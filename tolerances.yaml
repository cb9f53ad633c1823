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
  columns: {correlation: 0.05, correlation_bound: 0.05, intercept: 0.35, mad: 0.16, rmse: 0.2, rmse_bound: 0.17, rmse_ceiling: 0.0048, slope: 0.17}
  erratic:
    coniqa: {correlation_bound: not checked, intercept: not checked, rmse_bound: not checked, slope: not checked}
    cosine: {correlation: not checked, correlation_bound: not checked, rmse_bound: not checked}
    dss: {intercept: not checked}
    fsim: {correlation_bound: not checked, intercept: not checked, rmse: not checked, rmse_bound: not checked}
    gmsd: {rmse_bound: not checked}
    lpips_alex: {correlation: not checked, correlation_bound: not checked, intercept: not checked, mad: not checked, rmse: not checked, rmse_bound: not checked, slope: not checked}
    mae: {correlation_bound: not checked, rmse_bound: not checked}
    mdsi: {intercept: not checked}
    mse: {correlation_bound: not checked, rmse_bound: not checked}
    psnr: {intercept: not checked}
    rmse: {correlation_bound: not checked, rmse_bound: not checked}
    ssim: {correlation_bound: not checked, intercept: not checked, rmse: not checked, rmse_bound: not checked, slope: not checked}
    vifp: {intercept: not checked}
    vsi: {correlation_bound: not checked, intercept: not checked, rmse: not checked, rmse_bound: not checked}
coniqa/agreement_by_split.csv:
  columns: {correlation: 0.05, intercept: 0.35, mad: 0.16, rmse: 0.2, slope: 0.17}
  erratic:
    coniqa: {intercept: not checked, slope: not checked}
    cosine: {correlation: not checked}
    dss: {intercept: not checked}
    fsim: {intercept: not checked, rmse: not checked}
    lpips_alex: {correlation: not checked, intercept: not checked, mad: not checked, rmse: not checked, slope: not checked}
    mdsi: {intercept: not checked}
    psnr: {intercept: not checked}
    ssim: {intercept: not checked, rmse: not checked, slope: not checked}
    vifp: {intercept: not checked}
    vsi: {intercept: not checked, rmse: not checked}
coniqa/by_distortion.csv:
  columns: {correlation: 0.044}
  erratic:
    coniqa: {correlation: not checked}
    cosine: {correlation: not checked}
    dss: {correlation: not checked}
    fsim: {correlation: not checked}
    gmsd: {correlation: not checked}
    iw_ssim: {correlation: not checked}
    lpips_alex: {correlation: not checked}
    mae: {correlation: not checked}
    mdsi: {correlation: not checked}
    ms_ssim: {correlation: not checked}
    mse: {correlation: not checked}
    psnr: {correlation: not checked}
    rmse: {correlation: not checked}
    ssim: {correlation: not checked}
    vifp: {correlation: not checked}
    vsi: {correlation: not checked}
coniqa/comparisons.csv:
  columns: {estimate: 0.046, estimate_bound: 0.05}
  steady: [cosine, dss, fsim, gmsd, iw_ssim, lpips_alex, mae, mdsi, ms_ssim, mse, psnr, rmse, ssim, vifp, vsi]
coniqa/comparisons_plcc.csv:
  columns: {estimate: not checked, estimate_bound: not checked}
  steady: [cosine, dss, fsim, gmsd, iw_ssim, lpips_alex, mae, mdsi, ms_ssim, mse, psnr, rmse, ssim, vifp, vsi]
coniqa/consistency.csv:
  columns: {estimate: not checked}
coniqa/consistency_runs.csv:
  columns: {correlation: not checked, mae: 0.5}
coniqa/extremes.csv:
  columns: {estimate: not checked, highest: not checked}
coniqa/loss.csv:
  columns: {consistency: 0.05, loss: not checked, perfect: not checked, supervised: not checked, validation_loss: not checked}
coniqa/metrics.json:
  columns: {correlation: 0.043, correlation_bound: not checked, intercept: not checked, mad: not checked, rmse: not checked, rmse_bound: not checked, rmse_ceiling: 0.0048, slope: not checked}
coniqa/predictions.csv:
  columns: {coniqa: not checked, cosine: 0.48, dss: 1.2, fsim: 0.78, gmsd: 1.1, iw_ssim: 1.2, lpips_alex: 1.1, mae: 0.35, mdsi: 0.51, mos: 1.0, ms_ssim: 1.2, mse: 0.36, psnr: 0.18, rmse: 0.3, ssim: 0.99, vifp: 0.26, vsi: 1.1}
coniqa/training.json:
  columns: {consistency: 0.032, kept_step: 280.0, loss: not checked, supervised: not checked, validation_loss: 0.05}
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
  columns: {loss: 0.048, validation_loss: 0.023}
deepcgh/metrics.json:
  columns: {correlation: 0.0057}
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
