"""Time and peak memory of both ROC analyses at KADID-10k's size: 51 million pairs of stimuli."""

import time

import numpy as np
import pandas as pd
from memory import peak_gigabytes

from iqabook.evaluation.roc import roc_analysis

STIMULI, METRICS = 10_125, 3

if __name__ == "__main__":
    random = np.random.default_rng(0)
    mos = random.uniform(1, 5, STIMULI)
    scores = pd.DataFrame(mos[:, None] + random.normal(0, 0.5, (STIMULI, METRICS)))
    gaps = random.random(STIMULI * (STIMULI - 1) // 2)
    start = time.perf_counter()
    gaps.sort()
    sorting = time.perf_counter() - start
    del gaps
    start = time.perf_counter()
    roc_analysis(mos, np.full(STIMULI, 0.15), scores)
    each = (time.perf_counter() - start) / METRICS
    print(f"{STIMULI} stimuli: {each:.1f} s per metric, {each / sorting:.0f} times one sort of the")
    print(f"pairs; {peak_gigabytes():.2f} GB at the peak for {METRICS} metrics")
