"""The versatile similarity measure of two complex fields: one construction, or all 220."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator
from typing import NamedTuple

import torch
from torch import Tensor, nn

from iqabook.metrics.maths import median
from iqabook.metrics.ssim import WINDOW, similarity_maps
from iqabook.papers.vsm import constructions as table
from iqabook.papers.vsm.constructions import NAMED, Choice, Construction, find_construction
from iqabook.papers.vsm.factors import Magnitude, RelativePhase
from iqabook.runtime.devices import full_precision
from iqabook.runtime.errors import InputError

__all__ = ["Construction", "Geometry", "checked_fields", "vsm", "vsm_all", "vsm_map"]

EPSILON = 1e-8
# Samples taken at a time: on a CPU they stay in the cache, and on a GPU memory stays bounded.
CPU_STRIP, GPU_STRIP = 1 << 16, 1 << 22


class Geometry(NamedTuple):
    """All that the factors need of each pair of samples."""

    ratio: Tensor
    gap: Tensor
    cone: Tensor
    cosine: Tensor
    angle: Tensor
    opposed: Tensor

    @classmethod
    def of(cls, z: Tensor, w: Tensor, epsilon: float = EPSILON) -> "Geometry":
        """For complex tensors of one shape. Where either sample is 0, the angle is 0."""
        (a, z_real, z_imag, z_zero), (b, w_real, w_imag, w_zero) = _polar(z), _polar(w)
        smaller, larger = a.minimum(b), a.maximum(b)
        scale = larger + z_zero * w_zero
        dot = (z_real * w_real).addcmul_(z_imag, w_imag) + z_zero.maximum(w_zero)
        cross = (z_imag * w_real).addcmul_(z_real, w_imag, value=-1)
        cosine = dot.abs().clamp_max(1)
        cone = 1 - a.square().addcmul_(b, b).clamp_max(epsilon) / epsilon
        angle = torch.atan2(cross.abs(), cosine)
        return cls(smaller / scale, (scale - smaller) / scale, cone, cosine, angle, dot < 0)

    def magnitude(self, term: Magnitude) -> Tensor:
        """γ_M, held above the cone 1 − (|z|² + |w|²)/ε at the origin (Eq. 7)."""
        return term(self.ratio, self.gap).maximum(self.cone)

    def phase(self, term: RelativePhase) -> Tensor:
        """γ_rφ."""
        return term(self.cosine, self.angle)

    def absolute_phase(self, opposite: float) -> Tensor:
        """γ_aφ (Eq. 10)."""
        return 1 + (opposite - 1) * self.opposed.to(self.cosine.dtype)

    def similarity(self, parts: Construction) -> Tensor:
        """ρ (Eq. 1)."""
        relative = self.magnitude(parts.magnitude) * self.phase(parts.phase)
        return relative * self.absolute_phase(parts.opposite)


def vsm(
    z: Tensor,
    w: Tensor,
    construction: Choice = 89,
    pooling: str | None = None,
    *,
    epsilon: float | None = None,
) -> Tensor:
    """The similarity of complex (..., H, W) fields as (...) scores from min(λ, 0) to 1.

    Args:
        construction: an index from 1 to 220, a name from VSM1 to VSM8, or a `Construction`.
        pooling: `mean` or `median`. By default it is a name's own, and otherwise the mean.
        epsilon: samples with |z|² + |w|² below it count as more and more alike. By default it is
            1e-8 of the two fields' mean |z|², so that their unit does not matter.

    Example:
        >>> import iqabook, torch
        >>> field = torch.polar(torch.ones(8, 8), torch.linspace(0, 3, 64).view(8, 8))
        >>> round(iqabook.holography.vsm(field, field).item(), 4)
        1.0
    """
    parts, usual = find_construction(construction)
    if _is_median(pooling or usual):
        return median(vsm_map(z, w, parts, epsilon=epsilon).flatten(-2))
    return _mean(lambda strip: strip.similarity(parts).sum((-2, -1)), z, w, epsilon)


def vsm_map(
    z: Tensor, w: Tensor, construction: Choice = 89, *, epsilon: float | None = None
) -> Tensor:
    """ρ at each sample, (..., H, W)."""
    parts, _ = find_construction(construction)
    return torch.cat([strip.similarity(parts) for strip in _strips(z, w, epsilon)], -2)


def vsm_all(z: Tensor, w: Tensor, pooling: str = "mean", *, epsilon: float | None = None) -> Tensor:
    """(..., 220) scores; construction i is at position i − 1.

    The factors separate. All means follow from the sums of the 11×5 products γ_M·γ_rφ, over all
    samples and over those beyond 90°: one matrix product, with λ applied afterwards.
    """
    if not _is_median(pooling):
        return _mean(_all_sums, z, w, epsilon)
    strips = zip(*_strips(z, w, epsilon), strict=True)
    whole = Geometry(*(torch.cat(part, -2).flatten(-2) for part in strips))
    phases = [whole.phase(term) for term in table.PHASES]
    signs = torch.stack([whole.absolute_phase(opposite) for opposite in table.OPPOSITES], -2)
    products = (m * phase for m in map(whole.magnitude, table.MAGNITUDES) for phase in phases)
    return torch.cat([median(product[..., None, :] * signs) for product in products], -1)


def checked_fields(z: Tensor, w: Tensor) -> tuple[Tensor, Tensor]:
    """Two (..., H, W) tensors, complex or real, of one shape and on one device."""
    for field in (z, w):
        if not isinstance(field, Tensor) or not (field.is_complex() or field.is_floating_point()):
            kind = field.dtype if isinstance(field, Tensor) else type(field).__name__
            raise InputError(f"a hologram must be a complex tensor, not {kind}")
    if z.shape != w.shape or z.ndim < 2 or not z.numel():
        shapes = f"{(*z.shape,)} and {(*w.shape,)}"
        raise InputError(f"holograms must be H×W, of equal sizes and not empty, but are {shapes}")
    if z.device != w.device:
        raise InputError(f"one hologram is on {z.device}, and the other on {w.device}")
    return z, w


def _polar(field: Tensor) -> tuple[Tensor, Tensor, Tensor, Tensor]:
    """The modulus, the two parts of the unit phasor, and 1 where the sample is zero."""
    real, imaginary = field.real.contiguous(), field.imag.contiguous()
    # The gradient of 1/|z| overflows for smaller values. They lie deep inside Eq. 7's cone.
    smallest = torch.finfo(real.dtype).tiny ** 0.75
    zero = (real.abs().maximum(imaginary.abs()) < smallest).to(real.dtype)
    safe = torch.hypot(real + zero, imaginary)
    if not field.is_meta and not safe.detach().max().isfinite():
        raise InputError("a hologram holds NaN or infinite values")
    return safe * (1 - zero), real / safe, imaginary / safe, zero


def _strips(z: Tensor, w: Tensor, epsilon: float | None) -> Iterator[Geometry]:
    z, w = checked_fields(z, w)
    if epsilon is not None and not epsilon > 0:
        raise InputError(f"epsilon must be above 0, not {epsilon}")
    dtype = torch.promote_types(torch.result_type(z, w), torch.complex64)
    rows = max(1, (CPU_STRIP if z.is_cpu else GPU_STRIP) * z.shape[-2] // z.numel())
    strips = [*zip(z.split(rows, -2), w.split(rows, -2), strict=True)]
    unit = (
        _root_mean_square([own for pair in strips for own in pair], dtype) if epsilon is None else 1
    )
    for pair in strips:
        first, second = (own.to(dtype).resolve_conj() * (1 / unit) for own in pair)
        yield Geometry.of(first, second, epsilon or EPSILON)


@torch.no_grad()
def _root_mean_square(strips: list[Tensor], dtype: torch.dtype) -> Tensor:
    """(..., 1, 1), of all the strips together; 1 if they are all 0."""

    def parts(strip: Tensor) -> Tensor:
        return torch.view_as_real(strip.to(dtype).resolve_conj()).flatten(-3)

    # Over the peak first, since the squares of SI units can underflow.
    peak = torch.stack([parts(own).abs().amax(-1, True) for own in strips]).amax(0)
    peak = peak.clamp_min(torch.finfo(peak.dtype).tiny ** 0.9)
    total = torch.stack([(parts(own) / peak).square().sum(-1, True) for own in strips]).sum(0)
    count = sum(own.shape[-2] * own.shape[-1] for own in strips)
    return torch.where(total > 0, peak * (total / count).sqrt(), 1)[..., None]


def _mean(
    sums: Callable[[Geometry], Tensor], z: Tensor, w: Tensor, epsilon: float | None
) -> Tensor:
    parts = [sums(strip) for strip in _strips(z, w, epsilon)]
    return torch.stack(parts, -1).sum(-1) / (z.shape[-2] * z.shape[-1])


def _all_sums(strip: Geometry) -> Tensor:
    magnitudes = torch.stack([strip.magnitude(term) for term in table.MAGNITUDES], -2)
    phases = torch.stack([strip.phase(term) for term in table.PHASES], -2)
    both = torch.cat([phases, phases * strip.opposed[..., None, :].to(phases.dtype)], -2)
    with full_precision(both.device):  # a product for each row, so that no float32 sum is long
        total, beyond = (magnitudes @ both.mT).sum(-3).chunk(2, -1)
    changes = total.new_tensor(table.OPPOSITES) - 1
    return (total[..., None] + beyond[..., None] * changes).flatten(-3)


def _is_median(pooling: str) -> bool:
    if pooling not in ("mean", "median"):
        raise InputError(f"pooling is mean or median, not {pooling!r}")
    return pooling == "median"


class HologramMeasure(nn.Module, ABC):
    """Maps complex (..., H, W) reference and distorted fields to (...) scores."""

    name: str
    higher_is_better, range, minimum_size = True, (-1.0, 1.0), 1
    citation = "Ahar, Birnbaum, Jaeh and Schelkens, Proceedings of SPIE 10396, 2017"

    @staticmethod
    def named(name: str, setting: str | None) -> "HologramMeasure":
        """What `iqabook.metric` calls, for the class's name or a variant's, such as `vsm5`."""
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

    name = "vsm"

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


def hologram_measure(name: str, setting: str | None = None) -> HologramMeasure:
    """By name. `vsm` takes a setting INDEX[:POOLING], and `vsm1` to `vsm8` are Table 2's."""
    if name.lower() == VSM.name and setting is not None:
        construction, _, pooling = setting.partition(":")
        return VSM(construction, pooling or None)
    if setting is not None:
        raise InputError(f"{name} takes no weights or setting")
    return VSM(name) if name.lower() in NAMED else MEASURES[name.lower()]()
