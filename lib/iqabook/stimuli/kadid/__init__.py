"""The 25 distortions of KADID-10k (Lin, Hosu and Saupe, 2019); `catalogue` has their levels.

Each maps H×W×3 float32 samples in [0, 1], a strength and a generator to new samples, unclipped.
"""
