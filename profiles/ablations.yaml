# On simulated ratings: the ablations, the budgets of labels, further backbones, teaching from a
# model-labelled pool, and a leaderboard. They show that each runs, and are not committed.
timed: true
holograms: {labelled: 360, unlabelled: 720}
vsm: {stimuli: {scenes: 10}}
ariqa: {svr_splits: 20}
contrique: {images: {count: 300}}
rated_leaves:
  simulated_leaves: {pictures: 6, side: 128, levels: [2, 3, 4, 5]}
pools:                # so many distortions of each photograph, labelled by the teachers
  pool: {pictures: 100, labelled: 36, unlabelled: 2, side: 192, teachers: [mdsi, vsi, gmsd, fsimc, dss],
         anchor: simulated_distortions}

baselines:
  simulated_cgh:
    [mse, mae, rmse, psnr, cosine, ssim, ssim_fullres, ms_ssim, iw_ssim, iw_mse, iw_psnr,
      vif, vifp, ifc, nqm, fsim, fsimc, gsi, gmsd, gmsm, pamse, ltg, vsi, dss, mdsi, nlpd,
      ssim_saliency, fsim_saliency, gmsm_saliency, niqe, lpips_alex, lpips_vgg, dists]
  simulated_cfiqa:
    [mse, psnr, nqm, ssim_fullres, ms_ssim, ifc, vif, iw_mse, iw_psnr, iw_ssim, fsim, gsi,
      gmsd, gmsm, pamse, ltg, vsi, ssim_saliency, fsim_saliency, gmsm_saliency, lpips_alex]
  simulated_ariqa:
    [psnr, nqm, ms_ssim, ssim, ifc, vif, iw_mse, iw_psnr, iw_ssim, fsim, gsi, gmsd, gmsm,
      pamse, ltg, vsi, lpips_alex]
  simulated_distortions: [niqe, psnr, ssim, fsim, fsimc, vsi, nlpd, gmsd, lpips_alex]
  simulated_leaves: [psnr, ssim, fsimc, vsi, nlpd, gmsd, lpips_alex]

experiments:
  # The leaderboard, on holograms
  coniqa-holograms: {model: coniqa, recipe: holograms, dataset: simulated_cgh, split: once, unlabelled: holograms}
  cfiqa-holograms: {model: cfiqa, recipe: small, dataset: simulated_cgh, split: once}
  contrique-holograms: {model: contrique, recipe: every_stage, dataset: simulated_cgh, split: once, unlabelled: textured_leaves}
  contrique_fr-holograms: {model: contrique_fr, recipe: every_stage, dataset: simulated_cgh, split: once, unlabelled: textured_leaves}
  vae_qa-holograms: {model: vae_qa, recipe: small, dataset: simulated_cgh, split: once}
  brisque-holograms: {model: brisque, recipe: small, dataset: simulated_cgh, split: once}
  baseline-holograms: {model: feature_distance, recipe: small, dataset: simulated_cgh, split: all, arm: baseline}

  # Teaching: the pool first, and then the rated pairs
  coniqa_pool_alone-holograms: {model: coniqa, recipe: small, dataset: simulated_cgh, split: once, learns_from: pool, ranked: true}
  coniqa_taught-holograms: {model: coniqa, recipe: finetune, dataset: simulated_cgh, split: once, start: coniqa_pool_alone-holograms, pool: pool, ranked: true}

  # ConIQA with and without consistency training
  semi_supervised_12-holograms: {model: coniqa, recipe: consistency, dataset: simulated_cgh, split: once, budget: 12, seed: [0, 1, 2, 3], unlabelled: holograms, arm: semi_supervised}
  supervised_12-holograms: {model: coniqa, recipe: supervised, dataset: simulated_cgh, split: once, budget: 12, seed: [0, 1, 2, 3], unlabelled: holograms, arm: supervised}
  semi_supervised_48-holograms: {model: coniqa, recipe: consistency, dataset: simulated_cgh, split: once, budget: 48, seed: [0, 1, 2, 3], unlabelled: holograms, arm: semi_supervised}
  flips_48-holograms: {model: coniqa, recipe: consistency, set: {batch: {max_lambda: 0}}, dataset: simulated_cgh, split: once, budget: 48, seed: [0, 1, 2, 3], unlabelled: holograms, arm: flips}
  supervised_48-holograms: {model: coniqa, recipe: supervised, dataset: simulated_cgh, split: once, budget: 48, seed: [0, 1, 2, 3], unlabelled: holograms, arm: supervised}
  semi_supervised_all-holograms: {model: coniqa, recipe: consistency, dataset: simulated_cgh, split: once, budget: 100000, seed: [0, 1, 2, 3], unlabelled: holograms, arm: semi_supervised}
  supervised_all-holograms: {model: coniqa, recipe: supervised, dataset: simulated_cgh, split: once, budget: 100000, seed: [0, 1, 2, 3], unlabelled: holograms, arm: supervised}

  # CFIQA's Tables I to IV
  cfiqa-mixtures: {model: cfiqa, recipe: mixtures, dataset: simulated_cfiqa, split: listed}
  baseline-mixtures: {model: feature_distance, recipe: small, set: {backbone: vgg16, size: 96}, dataset: simulated_cfiqa, split: all, arm: baseline}
  cfiqa_alexnet-mixtures: {model: cfiqa, recipe: mixtures, set: {backbone: alexnet}, dataset: simulated_cfiqa, split: listed, arm: cfiqa}
  baseline_alexnet-mixtures: {model: feature_distance, recipe: small, set: {backbone: alexnet, size: 96}, dataset: simulated_cfiqa, split: all, arm: baseline}
  cfiqa_resnet18_a1-mixtures: {model: cfiqa, recipe: mixtures, set: {backbone: resnet18_a1}, dataset: simulated_cfiqa, split: listed, arm: cfiqa}
  baseline_resnet18_a1-mixtures: {model: feature_distance, recipe: small, set: {size: 96}, dataset: simulated_cfiqa, split: all, arm: baseline}
  cfiqa_resnet50_a1-mixtures: {model: cfiqa, recipe: mixtures, set: {backbone: resnet50_a1}, dataset: simulated_cfiqa, split: listed, arm: cfiqa}
  baseline_resnet50_a1-mixtures: {model: feature_distance, recipe: small, set: {backbone: resnet50_a1, size: 96}, dataset: simulated_cfiqa, split: all, arm: baseline}
  cfiqa_plus-mixtures: {model: cfiqa, recipe: mixtures, set: {edges: true}, dataset: simulated_cfiqa, split: listed, arm: cfiqa_plus}
  baseline_plus-mixtures: {model: feature_distance, recipe: small, set: {backbone: vgg16, size: 96, layers: 5}, dataset: simulated_cfiqa, split: listed, arm: baseline_plus}
  lpips_retrained-mixtures: {model: cfiqa, recipe: mixtures, set: {head: {convolutions: 1, channel_attention: false, spatial_attention: false}, ranking_weight: 1, score_weight: 0}, dataset: simulated_cfiqa, split: listed, arm: lpips_retrained}
  ranking_only-mixtures: {model: cfiqa, recipe: mixtures, set: {head: {channel_attention: false, spatial_attention: false}, score_weight: 0}, dataset: simulated_cfiqa, split: listed, arm: ranking_only}
  no_attention-mixtures: {model: cfiqa, recipe: mixtures, set: {head: {channel_attention: false, spatial_attention: false}}, dataset: simulated_cfiqa, split: listed, arm: no_attention}
  no_spatial-mixtures: {model: cfiqa, recipe: mixtures, set: {head: {spatial_attention: false}}, dataset: simulated_cfiqa, split: listed, arm: no_spatial}
  no_channel-mixtures: {model: cfiqa, recipe: mixtures, set: {head: {channel_attention: false}}, dataset: simulated_cfiqa, split: listed, arm: no_channel}
  no_ranking-mixtures: {model: cfiqa, recipe: mixtures, set: {ranking_weight: 0}, dataset: simulated_cfiqa, split: listed, arm: no_ranking}
  no_scoring-mixtures: {model: cfiqa, recipe: mixtures, set: {score_weight: 0}, dataset: simulated_cfiqa, split: listed, arm: no_scoring}
  ariqa-scenes: {model: ariqa, recipe: small, dataset: simulated_ariqa, split: halves}
  ariqa_plus-scenes: {model: ariqa, recipe: small, set: {edges: true}, dataset: simulated_ariqa, split: halves}
  cfiqa-scenes: {model: cfiqa, recipe: mixtures, set: {size: 80, rank_within: scene}, dataset: simulated_ariqa, split: halves}
  lpips_retrained-scenes: {model: cfiqa, recipe: mixtures, set: {head: {convolutions: 1, channel_attention: false, spatial_attention: false}, ranking_weight: 1, score_weight: 0, size: 80, rank_within: scene}, dataset: simulated_ariqa, split: halves, arm: lpips_retrained}
  baseline-scenes: {model: feature_distance, recipe: small, set: {backbone: vgg16, size: 80}, dataset: simulated_ariqa, split: all, details: true, arm: baseline}
  baseline_plus-scenes: {model: feature_distance, recipe: small, set: {backbone: vgg16, size: 80, layers: 5}, dataset: simulated_ariqa, split: all, learns_from: simulated_cfiqa, details: true, arm: baseline_plus}

  # CONTRIQUE's encoders and controls
  contrique-distortions: {model: contrique, recipe: every_stage, dataset: simulated_distortions, split: ten_times, unlabelled: textured_leaves}
  contrique_paper_recipe-distortions: {model: contrique, recipe: small, dataset: simulated_distortions, split: ten_times, unlabelled: textured_leaves, arm: paper_recipe}
  contrique_fr-distortions: {model: contrique_fr, recipe: every_stage, dataset: simulated_distortions, split: ten_times, unlabelled: textured_leaves}
  contrique_fr_paper_recipe-distortions: {model: contrique_fr, recipe: small, dataset: simulated_distortions, split: ten_times, unlabelled: textured_leaves, arm: paper_recipe}
  contrique_leaves-distortions: {model: contrique, recipe: every_stage, dataset: simulated_distortions, split: ten_times, unlabelled: leaves, arm: leaves}
  contrique_untrained-distortions: {model: contrique, recipe: every_stage, set: {train_encoder: false}, dataset: simulated_distortions, split: ten_times, arm: untrained}
  probe-distortions: {model: probe, recipe: small, dataset: simulated_distortions, split: ten_times, ranked: false}
  contrique_fr_leaves-distortions: {model: contrique_fr, recipe: every_stage, dataset: simulated_distortions, split: ten_times, unlabelled: leaves, arm: leaves}
  contrique_fr_untrained-distortions: {model: contrique_fr, recipe: every_stage, set: {train_encoder: false}, dataset: simulated_distortions, split: ten_times, arm: untrained}
  probe_fr-distortions: {model: probe_fr, recipe: small, dataset: simulated_distortions, split: ten_times, ranked: false}
  brisque-distortions: {model: brisque, recipe: small, dataset: simulated_distortions, split: ten_times}

  # VAE-QA's encoders, within a set and across two
  vae_qa-distortions: {model: vae_qa, recipe: small, dataset: simulated_distortions, split: vae_qa, details: true}
  vae_qa_probe-distortions: {model: vae_qa_probe, recipe: small, dataset: simulated_distortions, split: vae_qa, ranked: false}
  vae_qa_imagenet-distortions: {model: vae_qa, recipe: small, set: {encoder: resnet18_a1}, dataset: simulated_distortions, split: vae_qa, arm: vae_qa_imagenet}
  vae_qa_imagenet_probe-distortions: {model: vae_qa_probe, recipe: small, set: {encoder: resnet18_a1}, dataset: simulated_distortions, split: vae_qa, ranked: false, arm: vae_qa_imagenet_probe}
  vae_qa_random-distortions: {model: vae_qa, recipe: small, set: {encoder: random}, dataset: simulated_distortions, split: vae_qa, arm: vae_qa_random}
  vae_qa_random_probe-distortions: {model: vae_qa_probe, recipe: small, set: {encoder: random}, dataset: simulated_distortions, split: vae_qa, ranked: false, arm: vae_qa_random_probe}
  vae_qa_from_simulated_distortions-leaves: {model: vae_qa, recipe: small, dataset: simulated_leaves, split: all, learns_from: simulated_distortions, details: true, arm: main}
  vae_qa_probe_from_simulated_distortions-leaves: {model: vae_qa_probe, recipe: small, dataset: simulated_leaves, split: all, ranked: false, learns_from: simulated_distortions, arm: main}
  vae_qa_imagenet_from_simulated_distortions-leaves: {model: vae_qa, recipe: small, set: {encoder: resnet18_a1}, dataset: simulated_leaves, split: all, learns_from: simulated_distortions, arm: vae_qa_imagenet}
  vae_qa_imagenet_probe_from_simulated_distortions-leaves: {model: vae_qa_probe, recipe: small, set: {encoder: resnet18_a1}, dataset: simulated_leaves, split: all, ranked: false, learns_from: simulated_distortions, arm: vae_qa_imagenet_probe}
  vae_qa_random_from_simulated_distortions-leaves: {model: vae_qa, recipe: small, set: {encoder: random}, dataset: simulated_leaves, split: all, learns_from: simulated_distortions, arm: vae_qa_random}
  vae_qa_random_probe_from_simulated_distortions-leaves: {model: vae_qa_probe, recipe: small, set: {encoder: random}, dataset: simulated_leaves, split: all, ranked: false, learns_from: simulated_distortions, arm: vae_qa_random_probe}

analyses:
  leaderboard: {run: {scores: results/scores, folder: leaderboard}}
  coniqa: {run: {scores: results/scores/simulated_cgh.csv, folder: coniqa}}
  cfiqa: {run: {scores: results/scores/simulated_cgh.csv, folder: cfiqa_rated}}
  confusion: {run: {mixtures: results/scores/simulated_cfiqa.csv, scenes: results/scores/simulated_ariqa.csv, folder: cfiqa}}
  contrique: {run: {scores: results/scores/simulated_distortions.csv, folder: contrique}}
  vaeqa: {run: {scores: results/scores, folder: vaeqa}}
