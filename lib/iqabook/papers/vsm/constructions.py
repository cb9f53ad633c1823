"""The 220 constructions of the paper's Table 1, by index, by name and by parts."""

from dataclasses import dataclass
from itertools import product
from numbers import Integral

from iqabook.papers.vsm import factors
from iqabook.runtime.errors import InputError


@dataclass(frozen=True)
class Construction:
    """ρ = γ_M·γ_rφ·γ_aφ (Eq. 1). `opposite` is λ, the value of γ_aφ beyond 90° (Eq. 10)."""

    magnitude: factors.Magnitude
    phase: factors.RelativePhase
    opposite: float

    def __post_init__(self) -> None:
        kinds = (
            isinstance(self.magnitude, factors.Magnitude),
            isinstance(self.phase, factors.RelativePhase),
        )
        if not all(kinds) or not -1 <= self.opposite <= 1:
            raise InputError(
                "a construction is a magnitude term and a relative-phase term from "
                "iqabook.papers.vsm.factors, and a λ from −1 to 1"
            )

    def __str__(self) -> str:
        return f"{self.magnitude} · {self.phase} · λ={self.opposite:g}".replace("()", "")


# This order, and not Table 1's, gives the indices that Table 2 prints.
MAGNITUDES = (
    *map(factors.Abs, (1, 2)),
    *(factors.Gaus(p, sigma) for p, sigma in product((1, 2), repeat=2)),
    *map(factors.Bump, (1, 2, 3)),
    factors.AbsMin(),
    factors.AbsMax(),
)
PHASES = (factors.Cos(), factors.AbsCos(), *map(factors.GausM, (1e-4, 1e-3, 1e-2)))
OPPOSITES = (-1.0, 0.0, 0.5, 1.0)
_PARTS = product(MAGNITUDES, PHASES, OPPOSITES)
CONSTRUCTIONS = {index: Construction(*parts) for index, parts in enumerate(_PARTS, 1)}
# Table 2: each name's index and pooling.
NAMED = {
    f"vsm{number}": (index, "median" if number % 2 else "mean")
    for number, index in enumerate((29, 89, 89, 85, 67, 161, 9, 161), 1)
}

Choice = int | str | Construction


def find_construction(choice: Choice) -> tuple[Construction, str]:
    """The construction, and the pooling that goes with it: a name's own, or else the mean."""
    if isinstance(choice, Construction):
        return choice, "mean"
    if isinstance(choice, str) and choice.lower() in NAMED:
        index, pooling = NAMED[choice.lower()]
        return CONSTRUCTIONS[index], pooling
    numbered = isinstance(choice, Integral | str) and str(choice).isdecimal()
    if numbered and int(choice) in CONSTRUCTIONS:
        return CONSTRUCTIONS[int(choice)], "mean"
    raise InputError(
        f"a construction is an index from 1 to 220, a name from VSM1 to VSM8, or a Construction, "
        f"not {choice!r}"
    )
