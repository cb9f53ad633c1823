# The papers, in the order of the report. claims.yaml names them by these keys.
# `table` is the paper's main table with our figures beside it. Its tables are `printed/` in this
# folder, `human/` in the results on human ratings, or `run/` in this run's. In a title, a dataset's
# key in braces becomes the name of our part of it.
coniqa:
  title: ConIQA
  about: "Eybposh et al., 2024: the quality of holographic renderings."
  table:
    caption: >-
      The correlations that the paper prints with its Fig. 2, for the test fifth of HQA1k. Its other
      metrics appear only in a plot. Ours are means over five folds, on ordinary distortions.
    more: [mdsi]
    columns:
      - {title: "Printed PLCC: HQA1k", tables: [printed/coniqa.csv], value: plcc}
      - {title: Printed SRCC, tables: [printed/coniqa.csv]}
      - {title: Printed KRCC, tables: [printed/coniqa.csv], value: krcc}
      - {title: "Our PLCC: {kadid10k}", tables: [&agreement human/coniqa/tables/agreement.csv], value: plcc}
      - {title: Our SRCC, tables: [*agreement]}
      - {title: Our KRCC, tables: [*agreement], value: krcc}
cfiqa:
  title: CFIQA and ARIQA
  about: "Duan et al., 2022: superimposed pictures, and AR."
  table:
    caption: >-
      The SRCC of the paper's Table I. The authors released the scores of some rows, which we
      recompute. Our own figures are means over five folds, on ordinary distortions.
    columns:
      - {title: "Printed: CFIQA, 600 layers", tables: [printed/cfiqa.csv], rows: &all "table == 'I' and setting == 'all'"}
      - {title: Recomputed from the released scores, tables: [human/recomputed/tables/tables.csv], rows: *all}
      - title: "Ours: {kadid10k}"
        tables: [human/cfiqa/tables/rated.csv, *agreement]
        rows: dataset == 'kadid10k'
        names: {cfiqa: cfiqa_resnet18, baseline_resnet18_a1: baseline_resnet18}
vsm:
  title: VSM
  about: "Ahar et al., 2017: the similarity of complex holograms."
  table:
    caption: >-
      The paper's Table 2: the best of the 220 constructions for each criterion and pooling, by its
      number. Ours are picked on simulated ratings, and so test nothing.
    corner: Name
    columns:
      - {title: Criterion, <<: &best {tables: [run/vsm/tables/best.csv], key: published_name}, value: criterion}
      - {title: Pooling, <<: *best, value: pooling}
      - {title: "Printed: INTERFERE-I", <<: *best, value: published_index}
      - {title: "Ours: simulated holograms, model-labelled", <<: *best, rows: labels == 'model', value: index}
contrique:
  title: CONTRIQUE
  about: "Madhusudana et al., 2022: quality learnt from synthetic pictures."
  table:
    caption: >-
      The SRCC of the paper's Table 1, without a reference. The last three rows are CONTRIQUE, by the
      pictures that its encoder learnt from. The paper's is a ResNet-50, and ours has 0.3 million weights.
    columns:
      - {title: "Printed: LIVE", <<: &printed {tables: [printed/contrique.csv], names: {contrique: real_pictures}},
         rows: table == 1 and setting == 'live'}
      - {title: "Printed: CSIQ", <<: *printed, rows: table == 1 and setting == 'csiq'}
      - {title: "Printed: TID2013", <<: *printed, rows: table == 1 and setting == 'tid2013'}
      - {title: "Printed: KADID-10k", <<: *printed, rows: table == 1 and setting == 'kadid10k'}
      - {title: "Ours: {kadid10k}", tables: [human/contrique/tables/tables.csv],
         rows: dataset == 'kadid10k' and form == 'no_reference'}
vaeqa:
  title: VAE-QA
  about: "Raviv and Chechik, 2024: quality from a generative representation."
  table:
    caption: >-
      The SRCC of the paper's Table 3, for models that learnt from KADID-10k. The paper's encoder has
      34 million weights. Ours has 0.1 million, and learnt from dead leaves.
    columns:
      - {title: "Printed: LIVE", tables: [printed/vaeqa.csv], rows: &live "trained_on == 'kadid10k' and tested_on == 'live'"}
      - {title: "Ours: {live}", tables: [human/vaeqa/tables/tables.csv], rows: *live}
      - {title: "Printed: CSIQ", tables: [printed/vaeqa.csv], rows: trained_on == 'kadid10k' and tested_on == 'csiq'}
      - {title: "Printed: TID2013", tables: [printed/vaeqa.csv], rows: &tid "trained_on == 'kadid10k' and tested_on == 'tid2013'"}
      - {title: "Ours: {tid2013}", tables: [human/vaeqa/tables/tables.csv], rows: *tid}
