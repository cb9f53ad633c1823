# `paper_consistency` without unlabelled pairs.
validation: 0
architecture: {channels: 1, width: 16, log_difference: false, headroom: 0, reduce: false,
               log_gain: 255, luma_chroma: false, interleave: 1, weighted: false, anchored: false}
batch: {rated: 13, bottom: 3, perfect: 1, unlabelled: 0, crop: null, vary_views: false,
        max_lambda: 0.05, pool: 0, candidates: 1}
optimiser: {algorithm: adam, steps: 6000, epochs: null, learning_rate: 0.0001, schedule: constant,
            warm_up: 0.1, weight_decay: 0, hold: 0.6666666666666666, momentum: 0.9,
            max_gradient_norm: null, reports: 200}
alpha: 0.5
perfect_weight: 0.5
freeze_norms_after: 0.9
consistency_after: 0
