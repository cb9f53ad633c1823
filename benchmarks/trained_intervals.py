"""How often the intervals behind the verdicts hold the true difference between two trained models.

Each replication draws new scenes and new trainings. A training's luck changes how noisy its scores
are, and the two models are equally good on average, so the true difference in SRCC is 0.
"""

import numpy as np
import pandas as pd

from iqabook.evaluation.benchmark import Benchmark
from iqabook.evaluation.comparison import Comparison
from iqabook.evaluation.score_tables import ALL, ScoredSet

SCENES, PAIRS, FOLDS, REPLICATIONS = 30, 20, 5, 150
# The seeds of each model, and whether each fold has a luck of its own.
DESIGNS = {
    "five folds, each with its own seed": (1, True),
    "three seeds, each shared by five folds": (3, False),
    "five seeds, on another dataset": (5, None),
}


def study(random: np.random.Generator, seeds: int, by_fold: bool | None, luck: float) -> ScoredSet:
    """Models `a` and `b`, whose noise varies by the share `luck` from one training to the next."""
    scene = np.arange(SCENES).repeat(PAIRS)
    fold, mos = scene % FOLDS, random.uniform(1, 5, len(scene))
    rows = {"scene": scene.astype(str), "fold": np.char.add("fold-", fold.astype(str)), "mos": mos}
    for name in "ab":
        error = random.normal(0, 0.3, SCENES)[scene] + random.normal(0, 0.5, len(scene))
        for seed in range(seeds):
            trainings = random.lognormal(0, luck, FOLDS)[fold if by_fold else 0]
            noise = trainings * (error + random.normal(0, 0.1, len(scene)))
            rows[f"{name}#{seed}" if seed else name] = mos + noise
    splits = [ALL] if by_fold is None else sorted({*rows["fold"]})
    record = {
        "higher_is_better": True,
        "seeds": [*range(seeds)],
        "split": "folds",
        "splits": splits,
    }
    about = {"score_column": "mos", "columns": dict.fromkeys("ab", record)}
    return ScoredSet(pd.DataFrame(rows), about)


def coverage(seeds: int, by_fold: bool | None, luck: float, replications: int) -> dict[str, float]:
    """The share of intervals that hold 0: the verdicts' own, and those over scenes alone."""
    random, held = np.random.default_rng(0), []
    for _ in range(replications):
        result = Comparison(study(random, seeds, by_fold, luck), "ab", logistic=None)
        own = result.tested
        plain = Benchmark(own["mos"], own[["a", "b"]], own["scene"], own["split"], logistic=None)
        tests = (part.comparisons().iloc[0] for part in (result, plain))
        held.append([test["low"] <= 0 <= test["high"] for test in tests])
    return dict(zip(["verdicts' interval", "over scenes alone"], np.mean(held, 0), strict=True))


if __name__ == "__main__":
    found = {
        (name, luck): coverage(*design, luck, REPLICATIONS)
        for name, design in DESIGNS.items()
        for luck in (0.02, 0.3)
    }
    print(f"Share of {REPLICATIONS} replications in which the interval holds the truth:")
    print(pd.DataFrame(found).T.rename_axis(["design", "luck"]).round(3).to_string())
