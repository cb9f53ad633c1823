# Our best for thousands of rated pairs: `interleaved_supervised` for longer, with no bottom scores. Crops
# and places count by their error, and an exact copy scores best. A pool adds a pair to each batch.
validation: 0
architecture: {channels: 3, width: 8, log_difference: true, headroom: 1, reduce: true, log_gain: 20,
               luma_chroma: true, interleave: 2, weighted: true, anchored: true}
batch: {rated: 15, bottom: 0, perfect: 1, unlabelled: 0, crop: 64, vary_views: false,
        max_lambda: 0.05, pool: 1, candidates: 6}
optimiser: {algorithm: adam, steps: 2500, epochs: null, learning_rate: 0.006, schedule: one_cycle,
            warm_up: 0.1, weight_decay: 0, hold: 0.6666666666666666, momentum: 0.9,
            max_gradient_norm: 1, reports: 10}
alpha: 0.5
perfect_weight: 0.1
freeze_norms_after: 0.7
consistency_after: 0.7
