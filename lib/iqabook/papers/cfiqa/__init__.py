"""CFIQA and ARIQA (Duan et al.): attention over the feature distances of a frozen network."""

MODEL_NAMES = ("cfiqa", "ariqa", "feature_distance")
