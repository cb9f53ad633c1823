"""ConIQA (Eybposh et al., Scientific Reports, 2024): network, losses and training."""

MODEL_NAMES = ("coniqa", "coniqa_cgh")
