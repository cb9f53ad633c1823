"""From choices between two stimuli to just-objectionable differences (JOD), by Thurstone's case V.

A table of choices has the columns `winner`, `loser` and `rater`.
"""

import numpy as np
import pandas as pd
from scipy import optimize, sparse, special

from iqabook.runtime.errors import InputError, listing
from iqabook.runtime.seeds import generator_for

# So that a stimulus which is 1 JOD ahead is chosen 75% of the time.
SIGMA = 1 / special.ndtri(0.75)
# The deviation, in JOD, of a weak normal prior on each value. It keeps unanimous pairs finite.
PRIOR = 4.0
FEWEST_RATERS, MOST_GROUPS, MOST_STIMULI = 3, 30, 5000


def scaled(choices: pd.DataFrame, confidence: float = 0.95) -> pd.DataFrame:
    """By `stimulus`: `mos` in JOD with a mean of 0, `sem`, its interval, `raters` and `choices`.

    The values maximise Σ log Φ((q_winner − q_loser)/σ) − Σ q²/(2·`PRIOR`²). The standard error is
    that of a jackknife over the raters, or the likelihood's own if that is larger, as it is where
    raters are unanimous. It is NaN with fewer than three raters.

    Raises:
        InputError: naming the groups, if no chain of comparisons joins some stimuli.
    """
    codes, names = pd.factorize(choices[["winner", "loser"]].to_numpy().ravel(), sort=True)
    if len(names) > MOST_STIMULI:
        raise InputError(f"one scale takes at most {MOST_STIMULI:,} stimuli, not {len(names):,}")
    rows = np.arange(len(choices)).repeat(2)
    design = sparse.csr_array((np.tile([1, -1], len(choices)) / SIGMA, (rows, codes)))
    count, groups = sparse.csgraph.connected_components(abs(design).T @ abs(design))
    if count > 1:
        apart = [", ".join(names[groups == own][:10]) for own in range(count)]
        raise InputError(
            f"no comparison joins these groups, so they have no one scale:{listing(apart, 10)}"
        )

    values = _solved(design, np.zeros(len(names)))
    raters, people = pd.factorize(choices["rater"], sort=True)
    dealt, error = min(len(people), MOST_GROUPS), np.full(len(names), np.nan)
    if dealt >= FEWEST_RATERS:
        group = generator_for("thurstone").permutation(len(people))[raters] % dealt
        parts = [_solved(design[group != own], values) for own in range(dealt)]
        error = np.sqrt(np.maximum((dealt - 1) * np.var(parts, 0), _variances(design, values)))
    half = error * special.stdtrit(dealt - 1, (1 + confidence) / 2)
    seen = pd.Series(raters.repeat(2)).groupby(codes)
    columns = {"mos": values, "sem": error, "ci_low": values - half, "ci_high": values + half}
    counts = {"raters": seen.nunique().to_numpy(), "choices": seen.size().to_numpy()}
    return pd.DataFrame(columns | counts, pd.Index(names, name="stimulus"))


def _mills(z: np.ndarray) -> np.ndarray:
    """φ(z)/Φ(z), the slope of log Φ."""
    return np.asarray(np.exp(-(z**2) / 2 - special.log_ndtr(z)) / np.sqrt(2 * np.pi))


def _solved(design: sparse.csr_array, start: np.ndarray) -> np.ndarray:
    def cost(values: np.ndarray) -> tuple[float, np.ndarray]:
        z, pull = design @ values, values / PRIOR**2
        return values @ pull / 2 - special.log_ndtr(z).sum(), pull - design.T @ _mills(z)

    found = optimize.minimize(cost, start, method="L-BFGS-B", jac=True, tol=1e-12).x
    return np.asarray(found - found.mean())


def _variances(design: sparse.csr_array, values: np.ndarray) -> np.ndarray:
    """From the cost's curvature, less the prior's doubt about the mean, which is fixed at 0."""
    slope = _mills(z := design @ values)
    curvature = (design.T @ (design * (slope * (slope + z))[:, None])).toarray()
    inverse = np.linalg.inv(curvature + np.eye(len(values)) / PRIOR**2)
    return np.asarray(inverse.diagonal() - PRIOR**2 / len(values))
