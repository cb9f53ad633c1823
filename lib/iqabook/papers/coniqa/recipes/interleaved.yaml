# `consistency` for KADID-10k: wider and longer, at the viewing distance, in YCbCr and interleaved.
validation: 0
architecture: {channels: 3, width: 8, log_difference: true, headroom: 1, reduce: true, log_gain: 20,
               luma_chroma: true, interleave: 2, weighted: false, anchored: false}
batch: {rated: 10, bottom: 1, perfect: 1, unlabelled: 6, crop: 64, vary_views: false,
        max_lambda: 0.05, pool: 0, candidates: 1}
optimiser: {algorithm: adam, steps: 800, epochs: null, learning_rate: 0.006, schedule: one_cycle,
            warm_up: 0.1, weight_decay: 0, hold: 0.6666666666666666, momentum: 0.9,
            max_gradient_norm: 1, reports: 4}
alpha: 0.5
perfect_weight: 0.1
freeze_norms_after: 0.5
consistency_after: 0.5
