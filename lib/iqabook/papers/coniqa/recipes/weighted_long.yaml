# `weighted` for longer, with more of each batch from the pool. `make ship` uses it.
validation: 0
architecture: {channels: 3, width: 8, log_difference: true, headroom: 1, reduce: true, log_gain: 20,
               luma_chroma: true, interleave: 2, weighted: true, anchored: true}
batch: {rated: 10, bottom: 0, perfect: 1, unlabelled: 0, crop: 64, vary_views: false,
        max_lambda: 0.05, pool: 6, candidates: 6}
optimiser: {algorithm: adam, steps: 5000, epochs: null, learning_rate: 0.006, schedule: one_cycle,
            warm_up: 0.1, weight_decay: 0, hold: 0.6666666666666666, momentum: 0.9,
            max_gradient_norm: 1, reports: 10}
alpha: 0.5
perfect_weight: 0.1
freeze_norms_after: 0.7
consistency_after: 0.7
