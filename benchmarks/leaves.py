"""Dead leaves at 512×512 with a smallest radius of 1, against laying every disc by itself."""

import statistics
from functools import partial
from timeit import timeit
from unittest.mock import patch

import numpy as np
from pictures import noisy_pairs

from iqabook.stimuli import dead_leaves

if __name__ == "__main__":
    palette = noisy_pairs(1, 256, 256)[0][0]

    def seconds(seeds: int) -> list[float]:
        draw = partial(dead_leaves.dead_leaves, 512, 512, palette)
        return [timeit(partial(draw, np.random.default_rng(n)), number=1) for n in range(seeds)]

    times = seconds(21)
    with patch.object(dead_leaves, "SMALL_RADII", ()):
        singly = seconds(5)
    print(f"median {statistics.median(times):.2f} s, slowest of {len(times)} {max(times):.2f} s")
    print(f"disc by disc, the same pictures take {sum(singly) / sum(times[:5]):.1f} times as long")
