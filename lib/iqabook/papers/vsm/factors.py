"""The factors of the versatile similarity measure (Ahar, Birnbaum, Jaeh and Schelkens, 2017).

With s = min(|z|, |w|) and t = max(|z|, |w|), every magnitude term is a function of the `ratio`
s/t and the `gap` (t − s)/t, both in [0, 1]. In that form none overflows or divides by zero.
"""

from __future__ import annotations

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import TYPE_CHECKING

from iqabook.runtime.errors import InputError

if TYPE_CHECKING:  # tables and figures name the constructions without loading torch
    from torch import Tensor


class Magnitude(ABC):
    """γ_M, from 0 to 1."""

    @abstractmethod
    def __call__(self, ratio: Tensor, gap: Tensor) -> Tensor: ...


class RelativePhase(ABC):
    """γ_rφ, from 0 to 1, of the angle min(θ, π − θ) and its cosine."""

    @abstractmethod
    def __call__(self, cosine: Tensor, angle: Tensor) -> Tensor: ...


@dataclass(frozen=True)
class AbsMin(Magnitude):
    """1 / ((t − s)/s + 1), Eq. 6a."""

    def __call__(self, ratio: Tensor, gap: Tensor) -> Tensor:
        return ratio


@dataclass(frozen=True)
class AbsMax(Magnitude):
    """2 / ((t − s)/t + 1) − 1, Eq. 6b."""

    def __call__(self, ratio: Tensor, gap: Tensor) -> Tensor:
        return ratio / (1 + gap)


@dataclass(frozen=True)
class _Powered(Magnitude, ABC):
    p: float

    def __post_init__(self) -> None:
        # Beyond 100, both sᵖ and (t − s)ᵖ can underflow.
        if not all(0 < value <= 100 for value in vars(self).values()):
            raise InputError(f"{self}: its parameters must lie above 0, and at most at 100")

    def _raised(self, values: Tensor) -> Tensor:
        from iqabook.metrics.maths import power

        return values if self.p == 1 else power(values, self.p)


@dataclass(frozen=True)
class Abs(_Powered):
    """1 − (tᵖ − sᵖ) / (tᵖ + sᵖ), Eq. 6c."""

    def __call__(self, ratio: Tensor, gap: Tensor) -> Tensor:
        raised = self._raised(ratio)
        return 2 * raised / (1 + raised)


@dataclass(frozen=True)
class Gaus(_Powered):
    """1 − exp(−(s / (t − s))ᵖ / 2σ²), Eq. 6d."""

    sigma: float

    def __call__(self, ratio: Tensor, gap: Tensor) -> Tensor:
        near, far = self._raised(ratio), 2 * self.sigma**2 * self._raised(gap)
        return 1 - (-near / far.maximum(near / 40)).exp()  # exp(−40) is 0 beside 1


@dataclass(frozen=True)
class Bump(_Powered):
    """(e·exp(−1 / (1 + (s / (t − s))ᵖ)) − 1) / (e − 1), Eq. 6e."""

    def __call__(self, ratio: Tensor, gap: Tensor) -> Tensor:
        near = self._raised(ratio)
        return ((near / (near + self._raised(gap))).exp() - 1) / (math.e - 1)


@dataclass(frozen=True)
class AbsCos(RelativePhase):
    """|cos θ|, Eq. 9a."""

    def __call__(self, cosine: Tensor, angle: Tensor) -> Tensor:
        return cosine


@dataclass(frozen=True)
class Cos(RelativePhase):
    """(cos 2θ + 1) / 2, Eq. 9b."""

    def __call__(self, cosine: Tensor, angle: Tensor) -> Tensor:
        return cosine.square()


@dataclass(frozen=True)
class GausM(RelativePhase):
    """(1 + d)·exp(−a·θ²) − d with a = 4/π²·ln((1 + d) / d), Eq. 9c."""

    d: float

    def __post_init__(self) -> None:
        if not 0 < self.d < 1:
            raise InputError(f"{self}: d must lie between 0 and 1")

    def __call__(self, cosine: Tensor, angle: Tensor) -> Tensor:
        steepness = 4 / math.pi**2 * math.log((1 + self.d) / self.d)
        return ((1 + self.d) * (-steepness * angle.square()).exp() - self.d).clamp_min(0)
