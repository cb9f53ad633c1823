# The papers' claims, in our words, and how a run's tables in results/ decide them, dataset by dataset.
#   lead:  `values` name a difference and its 95% interval in the `rows` of `table`. `turned` if the
#          table subtracts the other way round.
#   level: they name a figure and its interval, to be held against `target`.
#   equal: they are two expressions that must agree within `tolerance`.
#   none:  no run can test it.
# `topic` names the claim in the sentence that sums up its paper, and `needs` says what a test of it
# takes. `statistic` is what the columns hold, by default SRCC.
# A paper's `main` claim stands in the README. A claim is shown first on its `dataset`, then on the
# `nearest` ones, and then on the largest.
# `scores` is the address of the scores behind a table, if they are not in results/.
# The paper's own data is all `pairs` of `dataset`, with models that learnt from `trained_on`. Its
# own size is that of the experiments marked `paper_size`, as all of its `models` must be. Smaller
# models cannot test a claim that is marked `full_size`. `needs_seeds` marks trained models, which
# lose or tie only in rows whose column `doubt` is empty.
- paper: coniqa
  claim: ConIQA agrees with opinion better than each established metric
  topic: ConIQA's lead over the established metrics
  main: true
  published: PLCC 0.98 against IW-SSIM's 0.92, on HQA1k
  <<: &hqa1k {dataset: hqa1k, pairs: 1000, models: [coniqa], needs_seeds: true, needs: HQA1k and a GPU}
  rule: lead
  table: coniqa/tables/comparisons.csv
  values: &difference [difference, low, high]
- paper: coniqa
  claim: Consistency training, which also learns from unrated pairs, helps when ratings are few
  topic: the benefit of consistency training with few ratings
  published: Stated, with no run without it
  <<: *hqa1k
  rule: lead
  table: coniqa/tables/consistency.csv
  rows: method == 'difference' and rival == 'supervised' and rated_pairs < 500
  values: [mean, low, high]
- paper: coniqa
  claim: Consistency training helps with as many ratings as the paper has, or more
  topic: the benefit of consistency training with many ratings
  published: Stated for 800 ratings, with no run without it
  <<: *hqa1k
  rule: lead
  table: coniqa/tables/consistency.csv
  rows: method == 'difference' and rival == 'supervised' and rated_pairs >= 500
  values: [mean, low, high]
- paper: coniqa
  claim: ConIQA reaches its printed SRCC
  topic: its published SRCC
  published: 0.965 on HQA1k
  <<: *hqa1k
  rule: level
  table: coniqa/tables/agreement.csv
  rows: metric == 'coniqa'
  values: &srcc [srcc, srcc_low, srcc_high]
  target: 0.965

- paper: cfiqa
  claim: Training improves on the untrained distance in the same features
  topic: the benefit of training
  published: SRCC 0.920 against 0.849 with VGG-16, on CFIQA
  <<: &cfiqa {dataset: cfiqa, pairs: 600, models: [cfiqa], needs_seeds: true,
              needs: "The CFIQA and ARIQA pictures, which no program can download"}
  rule: lead
  table: cfiqa/tables/comparisons.csv
  rows: table == 'I' and rival_kind == 'untrained'
  values: *difference
- paper: cfiqa
  claim: CFIQA beats the established metrics
  topic: CFIQA's lead over the established metrics
  main: true
  published: SRCC 0.920 against at most 0.854, on CFIQA
  <<: *cfiqa
  rule: lead
  table: cfiqa/tables/comparisons.csv
  rows: table == 'I' and rival_kind == 'established'
  values: *difference
- paper: cfiqa
  claim: Spatial attention helps
  topic: the benefit of spatial attention
  published: SRCC 0.920 against 0.880 without it, on CFIQA
  <<: *cfiqa
  rule: lead
  table: cfiqa/tables/comparisons.csv
  rows: table == 'II' and rival == 'no_spatial'
  values: *difference
- paper: cfiqa
  claim: Channel attention helps
  topic: the benefit of channel attention
  published: SRCC 0.920 against 0.916 without it, on CFIQA
  <<: *cfiqa
  rule: lead
  table: cfiqa/tables/comparisons.csv
  rows: table == 'II' and rival == 'no_channel'
  values: *difference
- paper: cfiqa
  claim: The ranking loss helps
  topic: the benefit of the ranking loss
  published: SRCC 0.920 against 0.907 without it, on CFIQA
  <<: *cfiqa
  rule: lead
  table: cfiqa/tables/comparisons.csv
  rows: table == 'II' and rival == 'no_ranking'
  values: *difference
- paper: cfiqa
  claim: The score loss helps
  topic: the benefit of the score loss
  published: SRCC 0.920 against 0.914 without it, on CFIQA
  <<: *cfiqa
  rule: lead
  table: cfiqa/tables/comparisons.csv
  rows: table == 'II' and rival == 'no_scoring'
  values: *difference
- paper: cfiqa
  claim: ARIQA beats retrained LPIPS
  topic: ARIQA's lead over retrained LPIPS
  published: SRCC 0.790 against 0.762, on ARIQA
  <<: *cfiqa
  dataset: ariqa
  pairs: 560
  models: [ariqa]
  rule: lead
  table: cfiqa/tables/comparisons.csv
  rows: table == 'IV' and rival == 'lpips_retrained'
  values: *difference
- paper: cfiqa
  claim: CFIQA on VGG-16 reaches its printed SRCC
  topic: CFIQA's published SRCC
  published: 0.9203 on CFIQA
  <<: *cfiqa
  rule: level
  table: cfiqa/tables/tables.csv
  rows: table == 'I' and setting == 'all' and metric == 'cfiqa_vgg16'
  values: *srcc
  target: 0.9203
- paper: cfiqa
  claim: The printed SRCC values follow, but for their sign, from the authors' released scores
  topic: the published SRCC of its classical baselines
  published: Tables I and III, less the 16 rows of Type III, a regression over random splits
  rule: equal
  table: recomputed/tables/tables.csv
  rows: setting not in ['type3', 'type3_by_scene']
  values: [abs(srcc), published_srcc]
  tolerance: 0.00005
  dataset: CFIQA and ARIQA
  scores: &release https://github.com/DuanHuiyu/ARIQA
- paper: cfiqa
  claim: Weighting by saliency helps SSIM, FSIM and GMSM on superimposed pictures
  topic: the benefit of saliency to three classical metrics
  published: Table I, on CFIQA
  dataset: cfiqa
  pairs: 600
  rule: lead
  scores: *release
  table: recomputed/tables/findings.csv
  rows: finding == 'saliency'
  values: *difference
- paper: cfiqa
  claim: In AR, a classical metric does better on the superimposed view than on the content alone
  topic: the lead of the superimposed view over the content alone
  published: Table III, on ARIQA
  dataset: ariqa
  pairs: 560
  rule: lead
  scores: *release
  table: recomputed/tables/findings.csv
  rows: finding == 'type2' and metric == 'mean'
  values: *difference

- paper: vsm
  claim: Every construction of VSM beats NMSE by SRCC
  topic: VSM's lead over NMSE
  main: true
  published: Shown in Fig. 4 to 7, on INTERFERE-I
  <<: &interfere {dataset: interfere-i, pairs: 96, needs: "The holograms and ratings of INTERFERE-I"}
  rule: lead
  table: vsm/tables/comparisons.csv
  rows: metric == 'nmse' and rival != 'ssim_complex'
  values: *difference
  turned: true
- paper: vsm
  claim: Every construction of VSM beats SSIM by SRCC
  topic: VSM's lead over SSIM
  published: Shown in Fig. 4 to 7, on INTERFERE-I
  <<: *interfere
  rule: lead
  table: vsm/tables/comparisons.csv
  rows: metric == 'ssim_complex' and rival != 'nmse'
  values: *difference
  turned: true

- paper: contrique
  claim: Textures improve dead leaves, the synthetic pictures that it trains on
  topic: the benefit of textures on the training pictures
  published: SRCC 0.950 against 0.940 without a reference, on LIVE
  <<: &contrique {dataset: live, pairs: 779, models: [contrique, contrique_fr], needs_seeds: true,
                  needs: "All of LIVE and KonIQ-10k, and a GPU"}
  rule: lead
  table: contrique/tables/comparisons.csv
  rows: as_published and form == 'no_reference' and metric == 'textured_leaves' and rival == 'leaves'
  values: *difference
- paper: contrique
  claim: An encoder learns features of quality from synthetic pictures alone
  topic: the gain over an untrained encoder
  published: Stated, with no untrained control
  <<: *contrique
  rule: lead
  table: contrique/tables/comparisons.csv
  rows: as_published and form == 'no_reference' and metric == 'textured_leaves' and rival == 'untrained'
  values: *difference
- paper: contrique
  claim: Trained on textured leaves, CONTRIQUE beats BRISQUE and NIQE
  topic: the lead over BRISQUE and NIQE on synthetic distortions
  main: true
  published: SRCC 0.950 against 0.939 and 0.907, on LIVE
  <<: *contrique
  rule: lead
  table: contrique/tables/comparisons.csv
  rows: >-
    as_published and form == 'no_reference' and metric == 'textured_leaves' and rival in ['brisque', 'niqe']
    and dataset not in ['koniq10k', 'clive', 'flive', 'spaq', 'biq2021']
  values: *difference
- paper: contrique
  claim: Trained on textured leaves, it reaches its printed SRCC without a reference
  topic: its published SRCC without a reference
  published: 0.950 on LIVE
  <<: *contrique
  rule: level
  table: contrique/tables/tables.csv
  rows: form == 'no_reference' and metric == 'textured_leaves'
  values: *srcc
  target: 0.950
- paper: contrique
  claim: Photographs train a better encoder than textured leaves
  topic: the lead of photographs as training pictures
  published: SRCC 0.934 against 0.820 without a reference, on KADID-10k
  <<: *contrique
  dataset: kadid10k
  pairs: 10125
  rule: lead
  table: contrique/tables/comparisons.csv
  rows: as_published and form == 'no_reference' and metric == 'real_pictures' and rival == 'textured_leaves'
  values: *difference
- paper: contrique
  claim: Anime pictures train a better encoder than textured leaves
  topic: the lead of anime pictures
  published: SRCC 0.910 against 0.820 without a reference, on KADID-10k
  <<: *contrique
  dataset: kadid10k
  pairs: 10125
  needs: Danbooru's pictures
  rule: lead
  table: contrique/tables/comparisons.csv
  rows: as_published and form == 'no_reference' and metric == 'folder' and rival == 'textured_leaves'
  values: *difference
- paper: contrique
  claim: With a reference, the encoder of textured leaves beats PSNR and SSIM
  topic: the lead over PSNR and SSIM
  published: SRCC 0.950 against 0.881 and 0.921, on LIVE
  <<: *contrique
  rule: lead
  table: contrique/tables/comparisons.csv
  rows: as_published and form == 'full_reference' and metric == 'textured_leaves' and rival in ['psnr', 'ssim']
  values: *difference
- paper: contrique
  claim: With a reference, it reaches its printed SRCC
  topic: its published SRCC with a reference
  published: 0.950 on LIVE
  <<: *contrique
  rule: level
  table: contrique/tables/tables.csv
  rows: form == 'full_reference' and metric == 'textured_leaves'
  values: *srcc
  target: 0.950
- paper: contrique
  claim: On authentic distortions, CONTRIQUE beats BRISQUE and NIQE
  topic: the lead over BRISQUE and NIQE on authentic distortions
  published: SRCC 0.820 against 0.665 and 0.531, on KonIQ-10k
  <<: *contrique
  dataset: koniq10k
  pairs: 10073
  rule: lead
  table: contrique/tables/comparisons.csv
  rows: >-
    as_published and form == 'no_reference' and metric == 'textured_leaves' and rival in ['brisque', 'niqe']
    and dataset in ['koniq10k', 'clive', 'flive', 'spaq', 'biq2021']
  values: *difference
- paper: contrique
  claim: On authentic distortions, it reaches its printed SRCC
  topic: its published SRCC on authentic distortions
  published: 0.820 on KonIQ-10k
  <<: *contrique
  dataset: koniq10k
  pairs: 10073
  rule: level
  table: contrique/tables/tables.csv
  rows: metric == 'textured_leaves' and dataset in ['koniq10k', 'biq2021']
  values: *srcc
  target: 0.820

- paper: vaeqa
  claim: A VAE's features predict opinion better than a classifier's
  topic: the lead over ImageNet features within a dataset
  published: Its thesis; the paper never tries its head on other features
  <<: &vaeqa {dataset: live, nearest: [csiq, tid2013], pairs: 779, models: [vae_qa], needs_seeds: true,
              needs: "All of LIVE, and a GPU for the head on kl-f8"}
  models: [vae_qa_probe]
  full_size: true
  rule: lead
  table: vaeqa/tables/probe_comparisons.csv
  rows: trained_on == tested_on and rival == 'vae_qa_imagenet_probe'
  values: *difference
- paper: vaeqa
  claim: A VAE's features transfer to another dataset better than a classifier's
  topic: the lead over ImageNet features across datasets
  published: Its thesis; the paper never tries its head on other features
  <<: *vaeqa
  trained_on: kadid10k
  models: [vae_qa_probe]
  full_size: true
  rule: lead
  table: vaeqa/tables/probe_comparisons.csv
  rows: trained_on != tested_on and rival == 'vae_qa_imagenet_probe'
  values: *difference
- paper: vaeqa
  claim: VAE-QA beats the established metrics within a dataset
  topic: the lead over the established metrics
  published: SRCC 0.981 against at most 0.965, on LIVE
  <<: *vaeqa
  rule: lead
  table: vaeqa/tables/comparisons.csv
  rows: as_published and trained_on == tested_on and rival_kind == 'established'
  values: *difference
- paper: vaeqa
  claim: VAE-QA transfers to another dataset better than LPIPS
  topic: the lead over LPIPS across datasets
  main: true
  published: SRCC 0.967 against 0.932, from KADID-10k to LIVE
  <<: *vaeqa
  trained_on: kadid10k
  rule: lead
  table: vaeqa/tables/comparisons.csv
  rows: as_published and trained_on != tested_on and rival == 'lpips_alex'
  values: *difference
- paper: vaeqa
  claim: Many random crops are better than the centre crop
  topic: the benefit of averaging many crops
  published: SRCC 0.969 against 0.967, over three datasets
  <<: *vaeqa
  rule: lead
  table: vaeqa/tables/comparisons.csv
  rows: as_published and trained_on == tested_on and rival == 'vae_qa_centre'
  values: *difference
- paper: vaeqa
  claim: VAE-QA reaches its printed SRCC
  topic: its published SRCC
  published: 0.981 on LIVE
  <<: *vaeqa
  rule: level
  table: vaeqa/tables/tables.csv
  rows: trained_on == tested_on and metric == 'vae_qa'
  values: *srcc
  target: 0.981
- paper: vaeqa
  claim: VAE-QA transfers better than AHIQ, and is faster
  topic: the lead over AHIQ
  published: SRCC 0.942 against 0.927 over three datasets; 26.6 against 35.2 ms
  rule: none
  needs: An implementation of AHIQ
