# `holograms` in colour and for longer, where an exact copy has 5. `make ship` uses it, with a pool of
# other distortions, since no hologram shows what a loss of colour costs.
validation: 0
architecture: {channels: 3, width: 8, log_difference: true, headroom: 2, reduce: false,
               anchored: exact, log_gain: 255, luma_chroma: true, interleave: 1, weighted: area}
batch: {rated: 8, bottom: 1, perfect: 1, unlabelled: 4, crop: 64, vary_views: false,
        max_lambda: 0.05, pool: 4, candidates: 1}
optimiser: {algorithm: adam, steps: 3000, epochs: null, learning_rate: 0.01, schedule: one_cycle,
            warm_up: 0.1, weight_decay: 0, hold: 0.6666666666666666, momentum: 0.9,
            max_gradient_norm: 1, reports: 10}
alpha: 0.5
perfect_weight: 0.5
freeze_norms_after: 0.7
consistency_after: 0.7
