"""What every metric shares: its description, input checks and batching."""

import inspect
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Mapping
from functools import reduce
from itertools import chain
from typing import Any

import torch
import torch.nn.functional as F
from torch import Tensor

from iqabook.imaging.colour import with_channels
from iqabook.imaging.filters import antialiased, enlarged, mirrored_to
from iqabook.imaging.levels import are_8_bit, rounding
from iqabook.io.pictures import Picture, alphas_differ
from iqabook.metrics.compiling import Compiler
from iqabook.metrics.inputs import ImageLike, Range, as_tensors, check_values, is_overlay, opened
from iqabook.metrics.sealed import SealedModule
from iqabook.runtime.devices import full_precision
from iqabook.runtime.errors import InputError

# Upscaling by 32 or less leaves an output short of fewer pixels than this.
TRIMMED = 32
IMAGE_ROLES = ("reference", "distorted", "image", "background", "saliency")


class Metric(SealedModule, ABC):
    """Scores distorted images against their references.

    A subclass gives `compare`, `prepare` if work on the reference can be shared, and `errors` if it
    can say where the damage is.

    Attributes:
        range: the lowest and highest possible score.
        minimum_size: the fewest pixels that the shorter side may have.
        pretrained: the names of the pretrained weights that it loads.
        extras: further pictures that belong to the reference, such as `saliency`.
        any_bands: whether it takes tensors with other than 1 or 3 channels.
        has_one_scale: whether it sees pixels at one scale, whatever the picture's size, which
            `viewing` can then change.
        data_range, crop_border, check_range, viewing: as `iqabook.metric` takes them.
        compiler: runs `prepare` and `compare`, if the metric is compiled.
    """

    name: str
    higher_is_better: bool
    range: tuple[float, float]
    minimum_size: int = 1
    citation: str
    pretrained: tuple[str, ...] = ()
    extras: tuple[str, ...] = ()
    needs_reference: bool = True
    any_bands: bool = False
    has_one_scale: bool = False
    viewing: float = 1
    data_range: Range = None
    crop_border: int = 0
    check_range: bool = True
    compiler: Compiler | None = None

    def __call__(self, *images: Any, data_range: Range = None, **named: Any) -> Tensor:
        """`forward`, also for paths, PIL images and H×W(×C) arrays, and for another range."""
        given = inspect.signature(self.forward).bind(*images, **named)
        roles = {k: v for k, v in given.arguments.items() if k in IMAGE_ROLES and v is not None}
        scores = []
        for tensors in self._on_grounds(roles, data_range):
            given.arguments |= tensors
            scores.append(super().__call__(*given.args, **given.kwargs))
        return reduce(torch.minimum if self.higher_is_better else torch.maximum, scores)

    def grounds(self, reference: Picture, distorted: Picture) -> tuple[float, ...]:
        """The grey levels that two pictures are laid over. The worst of their scores counts."""
        return (1, 0) if self.needs_reference and alphas_differ(reference, distorted) else (1,)

    def from_afar(self, images: Tensor) -> Tensor:
        """N×C×H×W images, shrunk by `viewing`. A metric that `has_one_scale` starts with this."""
        if self.viewing == 1:
            return images
        size = [max(1, round(side / self.viewing)) for side in images.shape[-2:]]
        smaller = antialiased(images, size, "bicubic")
        return mirrored_to(smaller, self.minimum_size, self.minimum_size)

    def prepare(self, reference: Tensor) -> Any:
        """All that `compare` needs of checked N×C×H×W references."""
        return reference

    def prepare_with(self, reference: Tensor, extras: Mapping[str, Tensor]) -> Any:
        """`prepare`, for a metric that uses those of its checked `extras` that were given."""
        return self.prepare(reference)

    @abstractmethod
    def compare(self, prepared: Any, distorted: Tensor) -> Tensor:
        """N scores for checked N×C×H×W images."""

    def errors(self, prepared: Any, distorted: Tensor) -> Tensor:
        """The N×1×H×W `error_map` of checked images."""
        raise InputError(f"{self.name} has no map; `iqabook metrics` says which metrics have")

    @classmethod
    def has_map(cls) -> bool:
        """Whether it offers an `error_map`."""
        return cls.errors is not Metric.errors

    def forward(self, reference: Tensor, distorted: Tensor) -> Tensor:
        """N scores for N×C×H×W images in [0, 1], grey or RGB; one score for a C×H×W pair.

        Raises:
            InputError: if the images are too small, unequal in size, out of range or hold NaN.
        """
        return self._scored(reference, distorted)

    def against(self, reference: ImageLike, **extras: ImageLike) -> Callable[[ImageLike], Tensor]:
        """`self(reference, ·)`, doing the work on the reference once for all calls.

        It keeps a copy of the reference, and can be pickled.
        """
        given = opened({"reference": reference} | extras, self.data_range)
        others = self._tensors(given)
        checked = self._checked(others.pop("reference"), "reference")
        files = given if isinstance(given["reference"], Picture) or "background" in others else None
        return _Against(self, checked, self._checked_extras(checked, others), files)

    @torch.no_grad()
    def error_map(self, reference: ImageLike, distorted: ImageLike, **extras: ImageLike) -> Tensor:
        """Where the damage is, as N×1×H×W values at the pictures' size; 1×H×W for one pair.

        More is always worse, and an exact copy is 0 everywhere. The scale is the metric's own, and
        the same for all pictures. Every metric with a reference has one, except a user's function.

        Example:
            >>> import iqabook, numpy as np
            >>> clean, spotted = np.full((2, 64, 48), 100, np.uint8)
            >>> spotted[10:14, 10:14] = 200
            >>> errors = iqabook.metric("mdsi").error_map(clean, spotted)
            >>> errors.shape, bool(errors[0, 10, 10] > 0), errors[0, 50, 40].item()
            (torch.Size([1, 64, 48]), True, 0.0)
        """
        images = {"reference": reference, "distorted": distorted} | extras
        return reduce(torch.maximum, map(self._map, self._on_grounds(images)))

    def _map(self, others: dict[str, Tensor]) -> Tensor:
        pair = others.pop("reference"), others.pop("distorted")
        given = self._checked_extras(pair[0], others)

        def errors(x: Tensor, y: Tensor, *parts: Tensor) -> Tensor:
            return self.errors(self.prepare_with(x, dict(zip(given, parts, strict=True))), y)

        found = self._over_batch(errors, *pair, *given.values())
        return F.pad(found.clamp_min(0), (self.crop_border,) * 4)

    def _on_grounds(
        self, images: Mapping[str, Any], data_range: Range = None
    ) -> Iterator[dict[str, Tensor]]:
        given = opened(images, self.data_range if data_range is None else data_range)
        pair: Any = given.get("reference"), given.get("distorted")
        for ground in self.grounds(*pair) if all(isinstance(p, Picture) for p in pair) else (1,):
            yield self._tensors(given, data_range, ground=ground)

    def _tensors(
        self,
        images: Mapping[str, Any],
        data_range: Range = None,
        device: torch.device | None = None,
        ground: float = 1,
    ) -> dict[str, Tensor]:
        device = device or next(
            (own.device for own in chain(self.parameters(), self.buffers())), None
        )
        white = self.data_range if data_range is None else data_range
        present = {role: image for role, image in images.items() if image is not None}
        return as_tensors(present, white, self.crop_border, device, ground)

    def _scored(self, reference: Tensor, distorted: Tensor, **extras: Tensor | None) -> Tensor:
        given = self._checked_extras(reference, extras)

        def score(x: Tensor, y: Tensor, *parts: Tensor) -> Tensor:
            return self._run(y, self._pair, x, y, dict(zip(given, parts, strict=True)))

        return self._over_batch(score, reference, distorted, *given.values())

    def _pair(self, x: Tensor, y: Tensor, extras: Mapping[str, Tensor]) -> Tensor:
        return self.compare(self.prepare_with(x, extras), y)

    def _run(self, like: Tensor, method: Callable[..., Any], *arguments: Any) -> Any:
        return self.compiler(like, method, *arguments) if self.compiler else method(*arguments)

    def _checked_extras(
        self, reference: Tensor, extras: Mapping[str, Tensor | None]
    ) -> dict[str, Tensor]:
        given = {name: picture for name, picture in extras.items() if picture is not None}
        for name, picture in given.items():
            if name not in self.extras:
                raise InputError(f"{self.name} takes no {name}")
            if name == "saliency":
                given[name] = checked_saliency(picture, self._checked(reference, "reference"))
            else:
                given[name] = self._matched(self._checked(reference, "reference"), picture, name)[1]
        return given

    def _over_batch(
        self, function: Callable[..., Tensor], reference: Tensor, distorted: Tensor, *extra: Tensor
    ) -> Tensor:
        x, y = self._matched(self._checked(reference, "reference"), distorted)
        rounds = [*map(min, are_8_bit(x), are_8_bit(y))]
        # On a CPU one image at a time stays in the cache; a GPU wants the whole batch.
        size, found = 1 if x.is_cpu or len({*rounds}) > 1 else len(x), []
        with full_precision(x.device):
            parts = zip(rounds, *(images.split(size) for images in (x, y, *extra)), strict=False)
            for is_rounded, *part in parts:
                with rounding(is_rounded):
                    found.append(function(*part))
        values = torch.cat(found)
        return self._delivered(values, y, distorted.ndim)

    def _checked(self, image: Tensor, role: str) -> Tensor:
        if not isinstance(image, Tensor) or not image.is_floating_point():
            kind = image.dtype if isinstance(image, Tensor) else type(image).__name__
            raise InputError(
                f"the {role} image must be a floating tensor in [0, 1], not {kind}, unless "
                "data_range is given"
            )
        if (
            image.ndim not in (3, 4)
            or not (self.any_bands or image.shape[-3] in (1, 3))
            or 0 in image.shape[:-2]
        ):
            raise InputError(
                f"the {role} image must be N×C×H×W with N ≥ 1 and 1 or 3 channels, "
                f"not {_size(image.shape)}"
            )
        if min(image.shape[-2:]) < self.minimum_size:
            raise InputError(
                f"the {role} image is too small: {self.name} needs at least {self.minimum_size} "
                f"pixels a side, not {_size(image.shape[-2:])}"
                + f" without its border of {self.crop_border}"
                * bool(self.crop_border)
            )
        if not image.is_meta:
            check_values(image, role, self.data_range, strictly=self.check_range)
        return image if image.ndim == 4 else image[None]

    def _matched(
        self, x: Tensor, distorted: Tensor, role: str = "distorted"
    ) -> tuple[Tensor, Tensor]:
        y = self._checked(distorted, role)
        if x.shape[-2:] != y.shape[-2:] or len(x) != len(y):
            rim = 2 * self.crop_border
            sizes = [_size((*own.shape[:2], *(n + rim for n in own.shape[2:]))) for own in (x, y)]
            gap = max(abs(a - b) for a, b in zip(x.shape[2:], y.shape[2:], strict=True))
            raise InputError(
                f"the sizes must be equal, but the reference is {sizes[0]} and the {role} image "
                f"{sizes[1]} (N×C×H×W)"
                + ". `score --trim` cuts both to one size, at the bottom and right"
                * (0 < gap <= TRIMMED)
            )
        if x.device != y.device:
            raise InputError(f"the reference is on {x.device}, the {role} image on {y.device}")
        channels = max(bands := {x.shape[1], y.shape[1]})
        if len(bands) > 1 and bands != {1, 3}:
            raise InputError(f"the reference has {x.shape[1]} bands, the {role} image {y.shape[1]}")
        dtype = torch.float64 if torch.float64 in (x.dtype, y.dtype) else torch.float32
        return with_channels(x.to(dtype), channels), with_channels(y.to(dtype), channels)

    def _delivered(self, scores: Tensor, like: Tensor, dimensions: int) -> Tensor:
        if not scores.is_meta and scores.isnan().any():
            raise InputError(f"{self.name} is undefined for this pair")
        scores = scores.to(like.dtype).to(like.device)
        return scores if dimensions == 4 else scores[0]


class _Against:
    """`files` has the reference and the extras as they were opened, if a file may need them."""

    def __init__(
        self,
        metric: Metric,
        reference: Tensor,
        extras: Mapping[str, Tensor],
        files: Mapping[str, Any] | None = None,
    ) -> None:
        self.metric, self.reference, self.files = metric, reference.clone(), files
        self.extras = {name: own.clone() for name, own in extras.items()}
        self.rounds, self.prepared = are_8_bit(reference), dict[tuple[object, ...], Any]()

    def __reduce__(self) -> tuple[Any, ...]:
        return _Against, (self.metric, self.reference, self.extras, self.files)

    def __call__(self, image: ImageLike) -> Tensor:
        metric, given = self.metric, {"distorted": image}
        if self.files:
            both = opened({**self.files, **given}, metric.data_range)
            own, given = both["distorted"], {"distorted": both["distorted"]}
            if isinstance(own, Picture) and (own.top or any(map(is_overlay, both.values()))):
                return metric(both.pop("reference"), both.pop("distorted"), **both)
        distorted = metric._tensors(given, device=self.reference.device)["distorted"]
        x, y = metric._matched(self.reference, distorted)
        if len(rounds := {*map(min, self.rounds, are_8_bit(y))}) > 1:
            return metric._scored(x, y, **self.extras)
        form = x.shape[1], x.dtype, rounds.pop()
        with full_precision(x.device), rounding(form[2]):
            if form not in self.prepared:
                self.prepared[form] = metric._run(x, metric.prepare_with, x, self.extras)
            scores = metric._run(y, metric.compare, self.prepared[form], y)
        return metric._delivered(scores, y, distorted.ndim)


class LocalMetric(Metric):
    """A metric that pools a map of local scores: by their mean, unless `compare` is overridden.

    Attributes:
        perfect: the local score of an exact copy.
        rim: the samples that the map lacks on every side.
    """

    perfect, rim = 1, 0

    @abstractmethod
    def local(self, prepared: Any, distorted: Tensor) -> Tensor:
        """The N×1×h×w map for checked images."""

    def compare(self, prepared: Any, distorted: Tensor) -> Tensor:
        return self.local(prepared, distorted).flatten(1).mean(1)

    def errors(self, prepared: Any, distorted: Tensor) -> Tensor:
        return enlarged((self.local(prepared, distorted) - self.perfect).abs(), distorted, self.rim)

    def quality_map(self, reference: ImageLike, distorted: ImageLike) -> Tensor:
        """The N×1×h×w local scores before pooling, at the resolution that the metric works at."""
        pair = self._tensors({"reference": reference, "distorted": distorted}).values()
        return self._over_batch(lambda x, y: self.local(self.prepare(x), y), *pair)


def checked_saliency(saliency: Tensor, images: Tensor) -> Tensor:
    """A map on any scale from 0 up, as N×1×H×W like the N×C×H×W images."""
    expected = (len(images), 1, *images.shape[-2:])
    saliency = saliency[None] if saliency.ndim == 3 else saliency
    if saliency.shape != expected:
        raise InputError(f"saliency must have the shape {expected}, not {(*saliency.shape,)}")
    usable = (saliency.isfinite() & (saliency >= 0)).all() & saliency.flatten(1).any(1).all()
    if not saliency.is_meta and not usable:
        raise InputError("saliency must be finite, not negative, and above 0 somewhere")
    return saliency


def _size(shape: tuple[int, ...]) -> str:
    return "×".join(map(str, shape))


class NoReferenceMetric(Metric):
    """Scores images by themselves. Given a pair, it scores the second and ignores the first."""

    needs_reference = False

    @abstractmethod
    def assess(self, images: Tensor) -> Tensor:
        """N scores for checked N×C×H×W images."""

    def compare(self, prepared: Any, distorted: Tensor) -> Tensor:
        return self.assess(distorted)

    def forward(self, image: Tensor, distorted: Tensor | None = None) -> Tensor:
        """N scores for N×C×H×W images in [0, 1], grey or RGB; one score for a C×H×W image."""
        image = image if distorted is None else distorted
        images = self._checked(image, "scored")
        images = images.to(torch.promote_types(images.dtype, torch.float32))
        with full_precision(images.device):
            parts = images.split(1 if images.is_cpu else len(images))
            scores = torch.cat([self._run(part, self.assess, part) for part in parts])
        return self._delivered(scores, images, image.ndim)

    def against(self, reference: ImageLike, **extras: ImageLike) -> Callable[[ImageLike], Tensor]:
        return self
