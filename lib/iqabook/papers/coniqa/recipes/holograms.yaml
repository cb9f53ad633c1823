# `small` for holographic renderings: one grey channel, no negatives, and more bottom-score and
# unlabelled pairs.
validation: 0
architecture: {channels: 1, width: 8, log_difference: true, headroom: 2, reduce: false,
               log_gain: 255, luma_chroma: false, interleave: 1, weighted: false, anchored: false}
batch: {rated: 8, bottom: 2, perfect: 1, unlabelled: 8, crop: 64, vary_views: false,
        max_lambda: 0.05, pool: 0, candidates: 1}
optimiser: {algorithm: adam, steps: 600, epochs: null, learning_rate: 0.01, schedule: one_cycle,
            warm_up: 0.1, weight_decay: 0, hold: 0.6666666666666666, momentum: 0.9,
            max_gradient_norm: 1, reports: 10}
alpha: 0.5
perfect_weight: 0.5
freeze_norms_after: 0.7
consistency_after: 0.7
