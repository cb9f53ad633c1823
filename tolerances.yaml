# By a table's path in results/. `make spread` writes it: docs/reviewing.md.
cfiqa/metrics.json:
  columns: {correlation: 0.032}
cfiqa/rated.csv:
  columns: {correlation: 0.05, correlation_bound: 0.044, estimate: 0.028, estimate_bound: 0.05, mad: 0.05, rmse: 0.05, rmse_bound: 0.027, slope: 0.044}
  erratic:
    baseline: {intercept: not checked}
    cfiqa: {intercept: not checked, rmse_bound: not checked}
cfiqa/rated_by_split.csv:
  columns: {correlation: 0.05, mad: 0.05, rmse: 0.05, slope: 0.044}
  erratic:
    baseline: {intercept: not checked}
    cfiqa: {intercept: not checked}
cfiqa/tables/comparisons.csv:
  columns: {estimate: 0.041, estimate_bound: 0.05}
  erratic:
    baseline_resnet50_a1: {estimate: not checked, estimate_bound: not checked}
  steady: [ariqa_plus, baseline_vgg16, cfiqa, cfiqa_alexnet, cfiqa_resnet18_a1, cfiqa_resnet50_a1, fsim, fsim_saliency, gmsd, gmsm, gmsm_saliency, gsi, ifc, iw_mse, iw_psnr, iw_ssim, lpips_alex, lpips_retrained, ltg, ms_ssim, mse, no_attention, no_channel, no_ranking, no_scoring, no_spatial, nqm, pamse, psnr, ranking_only, ssim_fullres, ssim_saliency, vif, vsi]
cfiqa/tables/roc_ariqa.csv:
  columns: {better_worse: 0.025, c0: 0.032, different_similar: 0.038, threshold: 0.14}
  erratic:
    ariqa: {threshold: not checked}
    ariqa_plus: {threshold: not checked}
  steady: [baseline_alexnet, baseline_plus_vgg16, baseline_resnet18_a1, baseline_resnet50_a1, baseline_vgg16, fsim, gmsd, gmsm, gsi, ifc, iw_mse, iw_psnr, iw_ssim, lpips_alex, ltg, ms_ssim, nqm, pamse, psnr, ssim, vif, vsi]
cfiqa/tables/roc_cfiqa.csv:
  columns: {better_worse: 0.033, c0: 0.046, different_similar: 0.032, threshold: 0.1}
  erratic:
    cfiqa_plus_vgg16: {threshold: not checked}
    cfiqa_resnet50_a1: {threshold: not checked}
    lpips_retrained_vgg16: {threshold: not checked}
  steady: [baseline_alexnet, baseline_plus_vgg16, baseline_resnet18_a1, baseline_resnet50_a1, baseline_vgg16, fsim, fsim_saliency, gmsd, gmsm, gmsm_saliency, gsi, ifc, iw_mse, iw_psnr, iw_ssim, lpips_alex, ltg, ms_ssim, mse, nqm, pamse, psnr, ssim_fullres, ssim_saliency, vif, vsi, weight]
cfiqa/tables/tables.csv:
  columns: {correlation: 0.05, correlation_bound: 0.05, rmse: 0.9}
  erratic:
    all: {correlation_bound: not checked}
    cfiqa_plus_vgg16: {correlation_bound: not checked}
    cfiqa_resnet50_a1: {correlation_bound: not checked, plcc: not checked, srcc: not checked}
    cfiqa_vgg16: {correlation_bound: not checked}
    no_ranking: {correlation_bound: not checked}
    no_scoring: {correlation_bound: not checked}
    no_spatial: {correlation_bound: not checked}
  steady: [baseline_alexnet, baseline_plus_vgg16, baseline_resnet18_a1, baseline_resnet50_a1, baseline_vgg16, fsim, fsim_saliency, gmsd, gmsm, gmsm_saliency, gsi, ifc, iw_mse, iw_psnr, iw_ssim, lpips_alex, ltg, ms_ssim, mse, nqm, pamse, psnr, ssim, ssim_fullres, ssim_saliency, vif, vsi, weight]
coniqa/agreement.csv:
  columns: {correlation: 0.05, correlation_bound: 0.05, intercept: 0.35, mad: 0.16, rmse: 0.2, rmse_bound: 0.19, rmse_ceiling: 0.0087, slope: 0.16}
  erratic:
    coniqa: {correlation_bound: not checked, intercept: not checked, mad: not checked, plcc: not checked, rmse: not checked, rmse_bound: not checked, slope: not checked}
    cosine: {correlation_bound: not checked, intercept: not checked, rmse: not checked, rmse_bound: not checked}
    dss: {correlation_bound: not checked, intercept: not checked}
    fsim: {correlation_bound: not checked, intercept: not checked, krcc: not checked, mad: not checked, plcc: not checked, rmse: not checked, rmse_bound: not checked, slope: not checked}
    gmsd: {correlation_bound: not checked}
    lpips_alex: {correlation_bound: not checked, intercept: not checked, mad: not checked, rmse: not checked, rmse_bound: not checked, slope: not checked}
    mae: {rmse_bound: not checked}
    mse: {correlation_bound: not checked, rmse_bound: not checked}
    rmse: {rmse_bound: not checked}
    ssim: {correlation_bound: not checked, intercept: not checked, krcc: not checked, mad: not checked, plcc: not checked, rmse: not checked, rmse_bound: not checked, slope: not checked}
    vifp: {intercept: not checked}
    vsi: {correlation_bound: not checked, intercept: not checked, rmse_bound: not checked}
coniqa/agreement_by_split.csv:
  columns: {correlation: 0.05, intercept: 0.35, mad: 0.16, rmse: 0.2, slope: 0.16}
  erratic:
    coniqa: {intercept: not checked, mad: not checked, plcc: not checked, rmse: not checked, slope: not checked}
    cosine: {intercept: not checked, rmse: not checked}
    dss: {intercept: not checked}
    fsim: {intercept: not checked, krcc: not checked, mad: not checked, plcc: not checked, rmse: not checked, slope: not checked}
    lpips_alex: {intercept: not checked, mad: not checked, rmse: not checked, slope: not checked}
    ssim: {intercept: not checked, krcc: not checked, mad: not checked, plcc: not checked, rmse: not checked, slope: not checked}
    vifp: {intercept: not checked}
    vsi: {intercept: not checked}
coniqa/by_distortion.csv:
  columns: {correlation: 0.05}
  erratic:
    coniqa: {krcc: not checked, plcc: not checked, srcc: not checked}
    cosine: {krcc: not checked, plcc: not checked, srcc: not checked}
    dss: {krcc: not checked, srcc: not checked}
    fsim: {krcc: not checked, plcc: not checked, srcc: not checked}
    gmsd: {krcc: not checked, plcc: not checked, srcc: not checked}
    iw_ssim: {krcc: not checked, plcc: not checked, srcc: not checked}
    lpips_alex: {krcc: not checked, plcc: not checked, srcc: not checked}
    mae: {krcc: not checked, plcc: not checked, srcc: not checked}
    mdsi: {krcc: not checked, plcc: not checked, srcc: not checked}
    ms_ssim: {krcc: not checked, plcc: not checked, srcc: not checked}
    mse: {krcc: not checked, plcc: not checked, srcc: not checked}
    psnr: {krcc: not checked, plcc: not checked, srcc: not checked}
    rmse: {krcc: not checked, plcc: not checked, srcc: not checked}
    ssim: {krcc: not checked, plcc: not checked, srcc: not checked}
    vifp: {krcc: not checked, plcc: not checked, srcc: not checked}
    vsi: {krcc: not checked, plcc: not checked, srcc: not checked}
coniqa/comparisons.csv:
  columns: {estimate: 0.05}
  erratic:
    coniqa: {estimate_bound: not checked}
  steady: [cosine, dss, fsim, gmsd, iw_ssim, lpips_alex, mae, mdsi, ms_ssim, mse, psnr, rmse, ssim, vifp, vsi]
coniqa/comparisons_plcc.csv:
  columns: {}
  erratic:
    coniqa: {estimate: not checked, estimate_bound: not checked}
  steady: [cosine, dss, fsim, gmsd, iw_ssim, lpips_alex, mae, mdsi, ms_ssim, mse, psnr, rmse, ssim, vifp, vsi]
coniqa/consistency.csv:
  columns: {estimate: not checked, estimate_bound: not checked}
coniqa/consistency_runs.csv:
  columns: {krcc: not checked, mae: not checked, plcc: not checked, srcc: not checked}
coniqa/extremes.csv:
  columns: {estimate: not checked, highest: not checked}
coniqa/loss.csv:
  columns: {consistency: 0.05, loss: not checked, perfect: not checked, supervised: not checked, validation_loss: not checked}
coniqa/metrics.json:
  columns: {correlation: 0.05, correlation_bound: not checked, intercept: not checked, mad: not checked, rmse: not checked, rmse_bound: not checked, rmse_ceiling: 0.0087, slope: not checked, test.plcc: not checked}
coniqa/predictions.csv:
  columns: {coniqa: not checked, cosine: 1.2, dss: 1.2, fsim: 1.1, gmsd: 1.1, iw_ssim: not checked, lpips_alex: not checked, mae: 0.8, mdsi: 0.55, mos: 1.0, ms_ssim: 1.2, mse: 0.63, psnr: 0.42, rmse: 0.74, ssim: 0.99, vifp: 0.31, vsi: 0.59}
coniqa/training.json:
  columns: {consistency: 0.043, kept_step: 180.0, loss: not checked, perfect: 0.013, supervised: not checked, validation_loss: 0.05}
contrique/comparisons.csv:
  columns: {}
  erratic:
    textured_leaves: {estimate: not checked, estimate_bound: not checked}
    untrained: {estimate: not checked, estimate_bound: not checked}
  steady: [brisque, fsim, imagenet, leaves, lpips_alex, niqe, paper_recipe, psnr, ssim, vsi]
contrique/loss.csv:
  columns: {leaves: 0.45, paper_recipe: 0.62, textured_leaves: 0.68}
contrique/metrics.json:
  columns: {correlation: 0.042, simulated_distortions.full_reference.leaves: not checked, simulated_distortions.full_reference.paper_recipe: not checked, simulated_distortions.no_reference.leaves: not checked, simulated_distortions.no_reference.paper_recipe: not checked, simulated_distortions.no_reference.textured_leaves: not checked, simulated_distortions.no_reference.untrained: not checked}
contrique/tables.csv:
  columns: {correlation: 0.05}
  erratic:
    leaves: {correlation_bound: not checked, krcc: not checked, plcc: not checked, srcc: not checked}
    paper_recipe: {correlation_bound: not checked, krcc: not checked, plcc: not checked, srcc: not checked}
    textured_leaves: {correlation_bound: not checked, krcc: not checked, plcc: not checked, srcc: not checked}
    untrained: {correlation_bound: not checked, srcc: not checked}
  steady: [brisque, fsim, imagenet, lpips_alex, niqe, psnr, ssim, vsi]
dataset.json:
  columns: {digest: not checked}
deepcgh/loss.csv:
  columns: {loss: 0.047, validation_loss: 0.024}
deepcgh/metrics.json:
  columns: {correlation: 0.0066}
human/cfiqa/rated.csv:
  columns: {correlation: 0.015, correlation_bound: 0.011, estimate: 0.0057, estimate_bound: 0.0078, intercept: 0.029, mad: 0.011, rmse: 0.023, rmse_bound: 0.03, slope: 0.0075}
  steady: [baseline]
human/cfiqa/rated_by_split.csv:
  columns: {correlation: 0.043, mad: 0.05, slope: 0.027}
  erratic:
    cfiqa: {intercept: not checked, krcc: not checked, rmse: not checked}
  steady: [baseline]
human/coniqa/agreement.csv:
  columns: {correlation: 0.05, mad: 0.083, rmse: 0.12, rmse_bound: 0.16, slope: 0.14}
  erratic:
    coniqa: {correlation_bound: not checked, intercept: not checked, krcc: not checked}
  steady: [cosine, dss, fsim, gmsd, iw_ssim, lpips_alex, mae, mdsi, ms_ssim, mse, psnr, rmse, ssim, vifp, vsi]
human/coniqa/agreement_by_split.csv:
  columns: {mad: 0.18, rmse: 0.21, slope: 0.2}
  erratic:
    coniqa: {intercept: not checked, krcc: not checked, plcc: not checked, srcc: not checked}
  steady: [cosine, dss, fsim, gmsd, iw_ssim, lpips_alex, mae, mdsi, ms_ssim, mse, psnr, rmse, ssim, vifp, vsi]
human/coniqa/by_distortion.csv:
  columns: {}
  erratic:
    coniqa: {krcc: not checked, plcc: not checked, srcc: not checked}
  steady: [cosine, distortion_alone, dss, fsim, gmsd, iw_ssim, lpips_alex, mae, mdsi, ms_ssim, mse, psnr, rmse, ssim, vifp, vsi]
human/coniqa/comparisons.csv:
  columns: {estimate: 0.05}
  erratic:
    coniqa: {estimate_bound: not checked}
  steady: [cosine, dss, fsim, gmsd, iw_ssim, lpips_alex, mae, mdsi, ms_ssim, mse, psnr, rmse, ssim, vifp, vsi]
human/coniqa/comparisons_plcc.csv:
  columns: {estimate: 0.047, estimate_bound: 0.05}
  steady: [cosine, dss, fsim, gmsd, iw_ssim, lpips_alex, mae, mdsi, ms_ssim, mse, psnr, rmse, ssim, vifp, vsi]
human/coniqa/consistency.csv:
  columns: {estimate: not checked, estimate_bound: not checked}
human/coniqa/consistency_runs.csv:
  columns: {krcc: not checked, mae: not checked, plcc: not checked, srcc: not checked}
human/coniqa/extremes.csv:
  columns: {estimate: not checked, highest: not checked}
human/coniqa/loss.csv:
  columns: {consistency: not checked, loss: not checked, perfect: not checked, supervised: not checked}
human/coniqa/metrics.json:
  columns: {correlation: 0.05, correlation_bound: not checked, intercept: not checked, mad: not checked, rmse: not checked, rmse_bound: not checked, slope: not checked, test.krcc: not checked}
human/coniqa/training.json:
  columns: {consistency: 0.026, loss: not checked, perfect: 0.05, supervised: not checked}
human/contrique/comparisons.csv:
  columns: {estimate: 0.05}
  erratic:
    leaves: {estimate: not checked, estimate_bound: not checked}
    paper_recipe: {estimate: not checked, estimate_bound: not checked}
    textured_leaves: {estimate_bound: not checked}
  steady: [brisque, fsim, imagenet, leaves, niqe, paper_recipe, psnr, ssim]
human/contrique/loss.csv:
  columns: {leaves: 0.44, paper_recipe: 0.5, textured_leaves: 0.35}
human/contrique/metrics.json:
  columns: {correlation: 0.05, live.full_reference.paper_recipe: not checked}
human/contrique/tables.csv:
  columns: {correlation: 0.05, correlation_bound: 0.049}
  erratic:
    leaves: {correlation_bound: not checked, krcc: not checked}
    paper_recipe: {correlation_bound: not checked, krcc: not checked, plcc: not checked, srcc: not checked}
    textured_leaves: {correlation_bound: not checked, krcc: not checked}
    untrained: {plcc: not checked}
  steady: [biecon, brisque, cornia, danbooru, db_cnn, dists, drf_iqa, fsim, hosa, hyperiqa, imagenet, lpips_alex, niqe, pieapp, pqr, psnr, released, ssim, vsi]
human/leaderboard/breakdown.csv:
  columns: {correlation: 0.05, correlation_bound: 0.05}
  erratic:
    cfiqa_paper_recipe: {correlation_bound: not checked}
    cfiqa_pool_alone: {correlation_bound: not checked}
    coniqa: {correlation_bound: not checked, srcc: not checked}
    coniqa_paper_recipe: {correlation_bound: not checked, srcc: not checked}
    coniqa_pool_alone: {correlation_bound: not checked}
    contrique: {correlation_bound: not checked, srcc: not checked}
    contrique_fr: {correlation_bound: not checked, srcc: not checked}
    contrique_fr_paper_recipe: {correlation_bound: not checked, srcc: not checked}
    contrique_fr_pool_alone: {correlation_bound: not checked, srcc: not checked}
    contrique_paper_recipe: {correlation_bound: not checked, srcc: not checked}
    contrique_pool_alone: {correlation_bound: not checked, srcc: not checked}
    vae_qa: {correlation_bound: not checked, srcc: not checked}
    vae_qa_paper_recipe: {correlation_bound: not checked, srcc: not checked}
    vae_qa_pool_alone: {correlation_bound: not checked, srcc: not checked}
  steady: [brisque, cosine, dss, fsimc, gmsd, gmsm, gsi, iw_ssim, lpips_alex, ltg, mae, mdsi, ms_ssim, mse, niqe, nlpd, pamse, psnr, rmse, ssim, ssim_fullres, vif, vifp, vsi]
human/leaderboard/comparisons.csv:
  columns: {estimate: 0.05, estimate_bound: 0.05}
  erratic:
    coniqa_paper_recipe: {estimate: not checked, estimate_bound: not checked}
    contrique: {estimate: not checked, estimate_bound: not checked}
    contrique_fr_paper_recipe: {estimate_bound: not checked}
    contrique_paper_recipe: {estimate_bound: not checked}
    contrique_pool_alone: {estimate: not checked, estimate_bound: not checked}
    vae_qa: {estimate_bound: not checked}
    vae_qa_pool_alone: {estimate: not checked}
  steady: [brisque, cosine, dss, fsimc, gmsd, gmsm, gsi, iw_ssim, lpips_alex, ltg, mae, mdsi, ms_ssim, mse, niqe, nlpd, pamse, psnr, rmse, ssim, ssim_fullres, vif, vifp, vsi]
human/leaderboard/leaderboard.csv:
  columns: {correlation: 0.05, correlation_bound: 0.05}
  erratic:
    coniqa_paper_recipe: {correlation_bound: not checked, krcc: not checked, plcc: not checked, srcc: not checked}
    contrique: {correlation_bound: not checked, krcc: not checked, plcc: not checked, srcc: not checked}
    contrique_fr_paper_recipe: {correlation_bound: not checked}
    contrique_paper_recipe: {correlation_bound: not checked, krcc: not checked}
    contrique_pool_alone: {correlation_bound: not checked, krcc: not checked, plcc: not checked, srcc: not checked}
    vae_qa: {krcc: not checked}
  steady: [brisque, cosine, dss, fsimc, gmsd, gmsm, gsi, iw_ssim, lpips_alex, ltg, mae, mdsi, ms_ssim, mse, niqe, nlpd, pamse, psnr, rmse, ssim, ssim_fullres, vif, vifp, vsi]
human/vaeqa/loss.csv:
  columns: {correlation: 0.05, kept: not checked, loss: not checked, validation_loss: not checked, validation_srcc: not checked}
human/vaeqa/metrics.json:
  columns: {correlation: 0.05, live to tid2013.srcc.vae_qa_imagenet: not checked, live to tid2013.srcc.vae_qa_random: not checked, live to tid2013.srcc.vae_qa_random_probe: not checked}
human/vaeqa/tables/comparisons.csv:
  columns: {}
  erratic:
    vae_qa: {estimate: not checked, estimate_bound: not checked}
  steady: [fsimc, gmsd, lpips_alex, psnr, ssim, vae_qa_centre, vae_qa_imagenet, vae_qa_imagenet_probe, vae_qa_probe, vae_qa_random, vae_qa_random_probe]
human/vaeqa/tables/crops.csv:
  columns: {correlation: 0.05}
human/vaeqa/tables/distortions.csv:
  columns: {vae_qa: not checked, vae_qa_imagenet: not checked, vae_qa_random: not checked}
human/vaeqa/tables/overall.csv:
  columns: {correlation: 0.05}
  erratic:
    vae_qa_centre: {plcc_raw: not checked}
    vae_qa_imagenet: {plcc: not checked, plcc_raw: not checked, srcc: not checked}
    vae_qa_probe: {plcc_raw: not checked}
    vae_qa_random: {plcc_raw: not checked, srcc: not checked}
    vae_qa_random_probe: {plcc_raw: not checked, srcc: not checked}
  steady: [ahiq, ahiq_centre, ahiq_reported, deepqa, dog_ssim, fsimc, gmsd, lpips_alex, nlpd, pieapp, psnr, scqi, ssim, vae_qa_imagenet_probe, vsi, wadiqam]
human/vaeqa/tables/tables.csv:
  columns: {correlation: 0.05}
  erratic:
    vae_qa: {correlation_bound: not checked}
    vae_qa_centre: {correlation_bound: not checked, plcc_raw: not checked}
    vae_qa_imagenet: {correlation_bound: not checked, plcc: not checked, plcc_raw: not checked, srcc: not checked}
    vae_qa_probe: {correlation_bound: not checked, plcc_raw: not checked}
    vae_qa_random: {correlation_bound: not checked, plcc_raw: not checked, srcc: not checked}
    vae_qa_random_probe: {correlation_bound: not checked, plcc_raw: not checked, srcc: not checked}
  steady: [ahiq, ahiq_centre, ahiq_reported, deepqa, dog_ssim, fsimc, gmsd, lpips_alex, nlpd, pieapp, psnr, scqi, ssim, vae_qa_imagenet_probe, vsi, wadiqam]
human/vaeqa/tables/variance.csv:
  columns: {its_std_over_seeds: 0.013, over_crops: 0.0069}
human/vaeqa/vae.json:
  columns: {reconstruction_psnr: 1.6}
leaderboard/breakdown.csv:
  columns: {}
  erratic:
    brisque: {correlation_bound: not checked, srcc: not checked}
    cfiqa: {correlation_bound: not checked, srcc: not checked}
    coniqa: {correlation_bound: not checked, srcc: not checked}
    contrique: {correlation_bound: not checked, srcc: not checked}
    contrique_fr: {correlation_bound: not checked, srcc: not checked}
    cosine: {correlation_bound: not checked, srcc: not checked}
    dists: {correlation_bound: not checked, srcc: not checked}
    dss: {correlation_bound: not checked, srcc: not checked}
    fsim: {correlation_bound: not checked, srcc: not checked}
    fsim_saliency: {correlation_bound: not checked, srcc: not checked}
    fsimc: {correlation_bound: not checked, srcc: not checked}
    gmsd: {correlation_bound: not checked, srcc: not checked}
    gmsm: {correlation_bound: not checked, srcc: not checked}
    gmsm_saliency: {correlation_bound: not checked, srcc: not checked}
    gsi: {correlation_bound: not checked, srcc: not checked}
    ifc: {correlation_bound: not checked, srcc: not checked}
    iw_mse: {correlation_bound: not checked, srcc: not checked}
    iw_psnr: {correlation_bound: not checked, srcc: not checked}
    iw_ssim: {correlation_bound: not checked, srcc: not checked}
    lpips_alex: {correlation_bound: not checked, srcc: not checked}
    lpips_vgg: {correlation_bound: not checked, srcc: not checked}
    ltg: {correlation_bound: not checked, srcc: not checked}
    mae: {correlation_bound: not checked, srcc: not checked}
    mdsi: {correlation_bound: not checked, srcc: not checked}
    ms_ssim: {correlation_bound: not checked, srcc: not checked}
    mse: {correlation_bound: not checked, srcc: not checked}
    niqe: {correlation_bound: not checked, srcc: not checked}
    nlpd: {correlation_bound: not checked, srcc: not checked}
    nqm: {correlation_bound: not checked, srcc: not checked}
    pamse: {correlation_bound: not checked, srcc: not checked}
    psnr: {correlation_bound: not checked, srcc: not checked}
    rmse: {correlation_bound: not checked, srcc: not checked}
    ssim: {correlation_bound: not checked, srcc: not checked}
    ssim_fullres: {correlation_bound: not checked, srcc: not checked}
    ssim_saliency: {correlation_bound: not checked, srcc: not checked}
    vae_qa: {correlation_bound: not checked, srcc: not checked}
    vif: {correlation_bound: not checked, srcc: not checked}
    vifp: {correlation_bound: not checked, srcc: not checked}
    vsi: {correlation_bound: not checked, srcc: not checked}
leaderboard/comparisons.csv:
  columns: {estimate: 0.05, estimate_bound: 0.05}
  erratic:
    brisque: {estimate: not checked, estimate_bound: not checked}
    cfiqa: {estimate_bound: not checked}
    coniqa: {estimate_bound: not checked}
    contrique: {estimate: not checked, estimate_bound: not checked}
    contrique_fr: {estimate: not checked, estimate_bound: not checked}
    dss: {estimate_bound: not checked}
    fsim_saliency: {estimate_bound: not checked}
    gmsm: {estimate_bound: not checked}
    gsi: {estimate: not checked, estimate_bound: not checked}
    ifc: {estimate_bound: not checked}
    iw_ssim: {estimate_bound: not checked}
    ltg: {estimate: not checked, estimate_bound: not checked}
    ms_ssim: {estimate_bound: not checked}
    niqe: {estimate: not checked, estimate_bound: not checked}
    nqm: {estimate: not checked, estimate_bound: not checked}
    vae_qa: {estimate_bound: not checked}
    vif: {estimate_bound: not checked}
    vifp: {estimate_bound: not checked}
  steady: [mse, psnr, rmse]
leaderboard/leaderboard.csv:
  columns: {correlation: 0.05, correlation_bound: 0.05}
  erratic:
    brisque: {correlation_bound: not checked, krcc: not checked, srcc: not checked}
    coniqa: {correlation_bound: not checked}
    contrique: {correlation_bound: not checked, krcc: not checked, srcc: not checked}
    contrique_fr: {correlation_bound: not checked, krcc: not checked, plcc: not checked, srcc: not checked}
    cosine: {correlation_bound: not checked}
    dists: {correlation_bound: not checked}
    fsim: {correlation_bound: not checked, krcc: not checked}
    fsim_saliency: {correlation_bound: not checked}
    fsimc: {correlation_bound: not checked, krcc: not checked}
    gmsm: {correlation_bound: not checked}
    gsi: {correlation_bound: not checked, krcc: not checked, plcc: not checked}
    iw_psnr: {correlation_bound: not checked}
    lpips_alex: {correlation_bound: not checked}
    lpips_vgg: {correlation_bound: not checked}
    ltg: {correlation_bound: not checked, krcc: not checked, plcc: not checked}
    mdsi: {correlation_bound: not checked}
    niqe: {correlation_bound: not checked, krcc: not checked, plcc: not checked, srcc: not checked}
    ssim: {correlation_bound: not checked, krcc: not checked}
    ssim_fullres: {correlation_bound: not checked, krcc: not checked}
    ssim_saliency: {correlation_bound: not checked}
    vae_qa: {correlation_bound: not checked}
    vsi: {correlation_bound: not checked}
vaeqa/loss.csv:
  columns: {loss: 0.017, validation_loss: 0.031, validation_plcc: not checked, validation_srcc: not checked}
vaeqa/metrics.json:
  columns: {correlation: 0.039, simulated_distortions to simulated_leaves.srcc.vae_qa_centre: not checked, simulated_distortions to simulated_leaves.srcc.vae_qa_imagenet: not checked, simulated_distortions to simulated_leaves.srcc.vae_qa_probe: not checked, simulated_distortions to simulated_leaves.srcc.vae_qa_random: not checked, simulated_distortions to simulated_leaves.srcc.vae_qa_random_probe: not checked, simulated_distortions.srcc.vae_qa_centre: not checked, simulated_distortions.srcc.vae_qa_probe: not checked, simulated_distortions.srcc.vae_qa_random: not checked, simulated_distortions.srcc.vae_qa_random_probe: not checked}
vaeqa/tables/comparisons.csv:
  columns: {}
  erratic:
    vae_qa: {estimate: not checked, estimate_bound: not checked}
  steady: [fsimc, gmsd, lpips_alex, nlpd, psnr, ssim, vae_qa_centre, vae_qa_imagenet, vae_qa_imagenet_probe, vae_qa_probe, vae_qa_random, vae_qa_random_probe, vsi]
vaeqa/tables/crops.csv:
  columns: {correlation: 0.047}
vaeqa/tables/distortions.csv:
  columns: {vae_qa: not checked, vae_qa_imagenet: not checked, vae_qa_random: not checked}
vaeqa/tables/overall.csv:
  columns: {correlation: 0.05}
  erratic:
    vae_qa_centre: {plcc: not checked, plcc_raw: not checked, srcc: not checked}
    vae_qa_imagenet: {srcc: not checked}
    vae_qa_probe: {plcc: not checked, plcc_raw: not checked, srcc: not checked}
    vae_qa_random: {srcc: not checked}
    vae_qa_random_probe: {plcc: not checked, plcc_raw: not checked, srcc: not checked}
  steady: [fsimc, gmsd, lpips_alex, nlpd, psnr, ssim, vae_qa_imagenet_probe, vsi]
vaeqa/tables/tables.csv:
  columns: {correlation: 0.05}
  erratic:
    vae_qa: {correlation_bound: not checked, plcc_raw_std: not checked, srcc_std: not checked}
    vae_qa_centre: {correlation_bound: not checked, plcc: not checked, plcc_raw: not checked, plcc_raw_std: not checked, srcc: not checked}
    vae_qa_imagenet: {correlation_bound: not checked, srcc: not checked}
    vae_qa_probe: {correlation_bound: not checked, plcc: not checked, plcc_raw: not checked, plcc_raw_std: not checked, srcc: not checked}
    vae_qa_random: {correlation_bound: not checked, srcc: not checked}
    vae_qa_random_probe: {correlation_bound: not checked, plcc: not checked, plcc_raw: not checked, srcc: not checked}
  steady: [fsimc, gmsd, lpips_alex, nlpd, psnr, ssim, vae_qa_imagenet_probe, vsi]
vaeqa/tables/variance.csv:
  columns: {its_std_over_seeds: 0.01, over_crops: 0.05}
vaeqa/vae.json:
  columns: {reconstruction_psnr: 2.7}
