"""ConIQA's pairs per second as trained, with its batch norms folded, and with a known target."""

import statistics
from functools import partial
from timeit import timeit

import torch
from pictures import noisy_pairs

from iqabook.imaging.colour import with_channels
from iqabook.papers.coniqa.model import ConIQANetwork, FoldedConIQA
from iqabook.papers.coniqa.parameters import Architecture

SIZES = {"default": (8, 192, 40), "paper": (16, 512, 10)}

if __name__ == "__main__":
    torch.set_grad_enabled(False)
    for profile, (width, side, rounds) in SIZES.items():
        design = Architecture(channels=1, width=width, log_difference=True, headroom=0)
        network = ConIQANetwork(design).eval()
        folded, pair = (
            FoldedConIQA(network),
            [with_channels(x, 1) for x in noisy_pairs(1, side, side)],
        )
        ways = {
            "as trained": partial(network, *pair),
            "folded": partial(folded, *pair),
            "folded, target known": partial(folded, *pair, folded.target(pair[0])),
        }
        times = [[timeit(way, number=1) for way in ways.values()] for _ in range(rounds)]
        rates = [1 / statistics.median(own) for own in zip(*times, strict=True)]
        for name, rate in zip(ways, rates, strict=True):
            print(f"{profile}, {side}×{side}, {name}: {rate:.1f} pairs/s, × {rate / rates[0]:.2f}")
