# `smoke` without unlabelled pairs.
validation: 0
architecture: {channels: 3, width: 2, log_difference: true, headroom: 0, reduce: false,
               log_gain: 255, luma_chroma: false, interleave: 1, weighted: false, anchored: false}
batch: {rated: 4, bottom: 1, perfect: 1, unlabelled: 0, crop: 32, vary_views: true,
        max_lambda: 0.05, pool: 1, candidates: 1}
optimiser: {algorithm: adam, steps: 20, epochs: null, learning_rate: 0.01, schedule: one_cycle,
            warm_up: 0.1, weight_decay: 0, hold: 0.6666666666666666, momentum: 0.9,
            max_gradient_norm: 1, reports: 2}
alpha: 0.5
perfect_weight: 0.5
freeze_norms_after: 0.7
consistency_after: 0.7
