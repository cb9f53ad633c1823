"""Measures of two complex holograms as modules, by the names that `iqabook.metric` takes."""

import math
from abc import ABC, abstractmethod

import torch
from torch import Tensor, nn

from iqabook.metrics.ssim import WINDOW, similarity_maps
from iqabook.papers.vsm.constructions import NAMED, Choice, find_construction
from iqabook.papers.vsm.similarity import checked_fields, vsm, vsm_map
from iqabook.runtime.errors import InputError


class HologramMeasure(nn.Module, ABC):
    """Maps complex (..., H, W) reference and distorted fields to (...) scores."""

    name: str
    higher_is_better, range, minimum_size = True, (-1.0, 1.0), 1
    citation = "Ahar, Birnbaum, Jaeh and Schelkens, Proceedings of SPIE 10396, 2017"
    variants: tuple[str, ...] = ()

    @staticmethod
    def named(name: str, setting: str | None) -> "HologramMeasure":
        """What `iqabook.metric` calls, for the class's name or one of its `variants`."""
        return hologram_measure(name, setting)

    @abstractmethod
    def forward(self, reference: Tensor, distorted: Tensor) -> Tensor: ...

    def _checked(self, reference: Tensor, distorted: Tensor) -> tuple[Tensor, Tensor]:
        z, w = checked_fields(reference, distorted)
        if min(z.shape[-2:]) < self.minimum_size:
            raise InputError(f"{self.name} needs at least {self.minimum_size} samples a side")
        if not z.is_meta and not (z.isfinite().all() and w.isfinite().all()):
            raise InputError("a hologram holds NaN or infinite values")
        if not z.is_meta and not z.flatten(-2).any(-1).all():
            raise InputError(f"{self.name} is undefined for a reference that is all 0")
        dtype = torch.promote_types(torch.result_type(z, w), torch.complex64)
        peak = z.detach().abs().amax((-2, -1), keepdim=True)  # squares of SI units can underflow
        return z.to(dtype) / peak, w.to(dtype) / peak


class VSM(HologramMeasure):
    """One construction of the versatile similarity measure."""

    name, variants = "vsm", tuple(NAMED)

    def __init__(self, construction: Choice = 89, pooling: str | None = None) -> None:
        super().__init__()
        self.construction, usual = find_construction(construction)
        self.pooling = pooling or usual

    def forward(self, reference: Tensor, distorted: Tensor) -> Tensor:
        return vsm(reference, distorted, self.construction, self.pooling)

    def quality_map(self, reference: Tensor, distorted: Tensor) -> Tensor:
        """ρ at each sample."""
        return vsm_map(reference, distorted, self.construction)


class NMSE(HologramMeasure):
    """‖z − w‖² / ‖z‖². The paper's similarity is 1 − NMSE."""

    name, higher_is_better, range = "nmse", False, (0.0, math.inf)

    def forward(self, reference: Tensor, distorted: Tensor) -> Tensor:
        z, w = self._checked(reference, distorted)
        return torch.view_as_real(z - w).square().sum((-3, -2, -1)) / z.abs().square().sum((-2, -1))


class ComplexSSIM(HologramMeasure):
    """The paper's SSIM_μ: the mean SSIM of the real parts and of the imaginary parts.

    Both are put on 0 to 255 by the range of the reference's parts, as a codec would see them.
    """

    name, minimum_size = "ssim_complex", len(WINDOW)

    def forward(self, reference: Tensor, distorted: Tensor) -> Tensor:
        x, y = (torch.stack([f.real, f.imag], -3) for f in self._checked(reference, distorted))
        low, high = x.amin((-3, -2, -1), keepdim=True), x.amax((-3, -2, -1), keepdim=True)
        gain = 255 / (high - low).masked_fill(high == low, 1)
        return torch.mul(*similarity_maps((x - low) * gain, (y - low) * gain)).mean((-3, -2, -1))


MEASURES: dict[str, type[HologramMeasure]] = {kind.name: kind for kind in (VSM, NMSE, ComplexSSIM)}


def is_hologram_measure(name: str) -> bool:
    """Whether `hologram_measure` knows the name."""
    return name.lower() in MEASURES or name.lower() in NAMED


def hologram_measure(name: str, setting: str | None = None) -> HologramMeasure:
    """By name. `vsm` takes a setting INDEX[:POOLING], and `vsm1` to `vsm8` are Table 2's."""
    if name.lower() == VSM.name and setting is not None:
        construction, _, pooling = setting.partition(":")
        return VSM(construction, pooling or None)
    if setting is not None:
        raise InputError(f"{name} takes no weights or setting")
    return VSM(name) if name.lower() in NAMED else MEASURES[name.lower()]()
