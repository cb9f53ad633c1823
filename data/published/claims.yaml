# The papers' claims, in our words, and how a run's tables in results/ decide them.
#   lead:  `values` name a difference and its 95% interval in the `rows` of `table`. `turned` if the
#          table subtracts the other way round.
#   level: they name a figure and its interval, to be held against `target`.
#   equal: they are two expressions that must agree within `tolerance`.
#   none:  no run can test it, for the reason in `why`.
# `topic` names the claim in the sentence that sums up its paper.
# `statistic` is what those columns hold: the one that `published` quotes, by default SRCC.
# The paper's own data is all `pairs` of `dataset`, with models that learnt from `trained_on`. Its
# own size is that of the recipes whose names begin with `paper`, for all of its `models`.
# `needs_seeds` marks a trained model whose interval does not cover its training seeds.
- paper: coniqa
  claim: ConIQA agrees with opinion better than each of fifteen established metrics
  topic: ConIQA's lead over the established metrics
  published: PLCC 0.98 against IW-SSIM's 0.92, on HQA1k
  <<: &hqa1k {dataset: hqa1k, pairs: 1000, models: [coniqa], needs_seeds: true}
  statistic: PLCC
  rule: lead
  table: coniqa/tables/comparisons_plcc.csv
  values: &difference [difference, low, high]
- paper: coniqa
  claim: Consistency training helps when ratings are few
  topic: the benefit of consistency training
  published: Stated, with no run without it
  <<: *hqa1k
  needs_seeds: false   # its interval is over splits and seeds
  rule: lead
  table: coniqa/tables/consistency.csv
  rows: figure == 'srcc' and method == 'difference' and rated_pairs == rated_pairs.min()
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
  <<: &cfiqa {dataset: cfiqa, pairs: 600, models: [cfiqa], needs_seeds: true}
  rule: lead
  table: cfiqa/tables/comparisons.csv
  rows: table == 'I' and rival.str.startswith('baseline_')
  values: *difference
- paper: cfiqa
  claim: CFIQA beats the established metrics on superimposed pictures
  topic: CFIQA's lead over the established metrics
  published: SRCC 0.920 against at most 0.854, on CFIQA
  <<: *cfiqa
  rule: lead
  table: cfiqa/tables/comparisons.csv
  rows: table == 'I' and ~rival.str.startswith('baseline_')
  values: *difference
- paper: cfiqa
  claim: Both attentions and both losses each help
  topic: the benefit of each part
  published: SRCC 0.920 against 0.841 to 0.916 with parts left out, on CFIQA
  <<: *cfiqa
  rule: lead
  table: cfiqa/tables/comparisons.csv
  rows: table == 'II'
  values: *difference
- paper: cfiqa
  claim: ARIQA beats retrained LPIPS
  topic: ARIQA's lead over retrained LPIPS
  published: SRCC 0.790 against 0.762, on ARIQA
  dataset: ariqa
  pairs: 560
  models: [ariqa]
  needs_seeds: true
  rule: lead
  table: cfiqa/tables/comparisons.csv
  rows: table == 'IV' and rival == 'lpips_retrained'
  values: *difference
- paper: cfiqa
  claim: CFIQA on VGG-16 reaches its printed SRCC
  topic: its published SRCC
  published: 0.9203 on CFIQA
  <<: *cfiqa
  rule: level
  table: cfiqa/tables/tables.csv
  rows: table == 'I' and setting == 'all' and metric == 'cfiqa_vgg16'
  values: *srcc
  target: 0.9203
- paper: cfiqa
  claim: The printed SRCC values follow, but for their sign, from the authors' released scores
  topic: the published SRCC of the paper's classical baselines, recomputed from the authors' scores,
  published: Tables I and III, less the regressions over random splits
  rule: equal
  table: recomputed/tables/tables.csv
  rows: ~setting.str.startswith('type3')
  values: [abs(srcc), published_srcc]
  tolerance: 0.00005
  dataset: CFIQA and ARIQA

- paper: vsm
  claim: Every construction of VSM beats NMSE by SRCC
  topic: VSM's lead over NMSE
  published: Shown in Fig. 4 to 7, on INTERFERE-I
  <<: &interfere {dataset: interfere-i, pairs: 96}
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
  claim: Textures on the leaves help
  topic: the benefit of textures on the training pictures
  published: SRCC 0.950 against 0.940 without a reference, on LIVE
  <<: &contrique {dataset: live, pairs: 779, models: [contrique, contrique_fr], needs_seeds: true}
  rule: lead
  table: contrique/tables/comparisons.csv
  rows: form == 'no_reference' and metric == 'textured_leaves' and rival == 'leaves'
  values: *difference
- paper: contrique
  claim: An encoder learns features of quality from synthetic pictures alone
  topic: the gain over an untrained encoder
  published: Stated, with no untrained control
  <<: *contrique
  rule: lead
  table: contrique/tables/comparisons.csv
  rows: form == 'no_reference' and metric == 'textured_leaves' and rival == 'untrained'
  values: *difference
- paper: contrique
  claim: Trained on textured leaves, it beats BRISQUE and NIQE
  topic: the lead over BRISQUE and NIQE on synthetic distortions
  published: SRCC 0.950 against 0.939 and 0.907, on LIVE
  <<: *contrique
  rule: lead
  table: contrique/tables/comparisons.csv
  rows: >-
    form == 'no_reference' and metric == 'textured_leaves' and rival in ['brisque', 'niqe']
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
  claim: Anime pictures train a better encoder than textured leaves (Table 2)
  topic: the lead of anime pictures
  published: SRCC 0.910 against 0.820 without a reference, on KADID-10k
  <<: *contrique
  dataset: kadid10k
  pairs: 10125
  rule: lead
  table: contrique/tables/comparisons.csv
  rows: form == 'no_reference' and metric == 'textured_leaves' and rival == 'folder'
  values: *difference
  turned: true
- paper: contrique
  claim: With a reference, the encoder of textured leaves beats PSNR and SSIM (Table 3)
  topic: the lead over PSNR and SSIM
  published: SRCC 0.950 against 0.881 and 0.921, on LIVE
  <<: *contrique
  rule: lead
  table: contrique/tables/comparisons.csv
  rows: form == 'full_reference' and metric == 'textured_leaves' and rival in ['psnr', 'ssim']
  values: *difference
- paper: contrique
  claim: With a reference, it reaches its printed SRCC (Table 3)
  topic: its published SRCC with a reference
  published: 0.950 on LIVE
  <<: *contrique
  rule: level
  table: contrique/tables/tables.csv
  rows: form == 'full_reference' and metric == 'textured_leaves'
  values: *srcc
  target: 0.950
- paper: contrique
  claim: On authentic distortions, it beats BRISQUE and NIQE (Table 4)
  topic: the lead over BRISQUE and NIQE on authentic distortions
  published: SRCC 0.820 against 0.665 and 0.531, on KonIQ-10k
  <<: *contrique
  dataset: koniq10k
  pairs: 10073
  rule: lead
  table: contrique/tables/comparisons.csv
  rows: >-
    form == 'no_reference' and metric == 'textured_leaves' and rival in ['brisque', 'niqe']
    and dataset in ['koniq10k', 'clive', 'flive', 'spaq', 'biq2021']
  values: *difference
- paper: contrique
  claim: On authentic distortions, it reaches its printed SRCC (Table 4)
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
  <<: &vaeqa {dataset: live, pairs: 779, models: [vae_qa], needs_seeds: true}
  rule: lead
  table: vaeqa/tables/comparisons.csv
  rows: trained_on == tested_on and rival == 'vae_qa_imagenet'
  values: *difference
- paper: vaeqa
  claim: A VAE's features carry over to another dataset better than a classifier's
  topic: the lead over ImageNet features across datasets
  published: Its thesis; the paper never tries its head on other features
  <<: *vaeqa
  trained_on: kadid10k
  rule: lead
  table: vaeqa/tables/comparisons.csv
  rows: trained_on != tested_on and rival == 'vae_qa_imagenet'
  values: *difference
- paper: vaeqa
  claim: VAE-QA beats the established metrics within a dataset
  topic: the lead over the established metrics
  published: SRCC 0.981 against at most 0.965, on LIVE
  <<: *vaeqa
  rule: lead
  table: vaeqa/tables/comparisons.csv
  rows: trained_on == tested_on and ~rival.str.startswith('vae_qa')
  values: *difference
- paper: vaeqa
  claim: VAE-QA carries over to another dataset better than LPIPS
  topic: the lead over LPIPS across datasets
  published: SRCC 0.967 against 0.932, from KADID-10k to LIVE
  <<: *vaeqa
  trained_on: kadid10k
  rule: lead
  table: vaeqa/tables/comparisons.csv
  rows: trained_on != tested_on and rival == 'lpips_alex'
  values: *difference
- paper: vaeqa
  claim: Many random crops are better than the centre crop
  topic: the benefit of averaging many crops
  published: SRCC 0.969 against 0.967, over three datasets
  <<: *vaeqa
  rule: lead
  table: vaeqa/tables/comparisons.csv
  rows: trained_on == tested_on and rival == 'vae_qa_centre'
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
  claim: The model has its printed number of trainable parameters, in millions
  topic: the model's number of parameters
  published: "14.4"
  rule: equal
  table: vaeqa/tables/cost.csv
  rows: model == 'paper_size'
  values: [trainable / 1e6, published_trainable_millions]
  tolerance: 0.05
- paper: vaeqa
  claim: VAE-QA carries over better than AHIQ, and is faster
  topic: the lead over AHIQ
  published: SRCC 0.942 against 0.927 over three datasets; 26.6 against 35.2 ms
  rule: none
  why: AHIQ is not run here
