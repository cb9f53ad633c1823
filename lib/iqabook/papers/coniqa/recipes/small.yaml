# The paper's method, sized for a CPU: half its width, crops, and a short schedule. docs/coniqa.md
# gives the reasons for the log difference, the headroom and the late consistency loss.
validation: 0
architecture: {channels: 3, width: 8, log_difference: true, headroom: 2, reduce: false,
               log_gain: 255, luma_chroma: false, interleave: 1, weighted: false, anchored: false}
batch: {rated: 8, bottom: 1, perfect: 1, unlabelled: 4, crop: 64, vary_views: true,
        max_lambda: 0.05, pool: 0, candidates: 1}
optimiser: {algorithm: adam, steps: 600, epochs: null, learning_rate: 0.01, schedule: one_cycle,
            warm_up: 0.1, weight_decay: 0, hold: 0.6666666666666666, momentum: 0.9,
            max_gradient_norm: 1, reports: 10}
alpha: 0.5
perfect_weight: 0.5
freeze_norms_after: 0.7
consistency_after: 0.7
