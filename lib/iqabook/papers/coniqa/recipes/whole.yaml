# The paper's method at a CPU's size: whole pictures at the viewing distance, and Eq. 1's plain mean.
# Its batches are small, and their statistics hide the size of an error, so the norms freeze early.
validation: 0
architecture: {channels: 3, width: 8, log_difference: true, headroom: 3, reduce: true, log_gain: 20,
               luma_chroma: true, interleave: 2, weighted: false, anchored: false}
batch: {rated: 5, bottom: 0, perfect: 1, unlabelled: 0, crop: null, vary_views: false,
        max_lambda: 0.05, pool: 0, candidates: 1}
optimiser: {algorithm: adam, steps: 12000, epochs: null, learning_rate: 0.005, schedule: one_cycle,
            warm_up: 0.1, weight_decay: 0, hold: 0.6666666666666666, momentum: 0.9,
            max_gradient_norm: 1, reports: 10}
alpha: 0.5
perfect_weight: 0.1
freeze_norms_after: 0.3
consistency_after: 0
