# Carries on from a checkpoint, at a low rate and with its batch norms frozen. A pool, if there is
# one, keeps a quarter of each batch.
validation: 0
architecture: {channels: 3, width: 8, log_difference: true, headroom: 2, reduce: true,
               log_gain: 255, luma_chroma: false, interleave: 1, weighted: false, anchored: false}
batch: {rated: 12, bottom: 1, perfect: 1, unlabelled: 4, crop: 64, vary_views: true,
        max_lambda: 0.05, pool: 4, candidates: 1}
optimiser: {algorithm: adam, steps: 400, epochs: null, learning_rate: 0.003, schedule: one_cycle,
            warm_up: 0.1, weight_decay: 0, hold: 0.6666666666666666, momentum: 0.9,
            max_gradient_norm: 1, reports: 10}
alpha: 0.5
perfect_weight: 0.5
freeze_norms_after: 0.001
consistency_after: 0.7
