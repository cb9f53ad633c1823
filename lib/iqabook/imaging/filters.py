"""Linear filters over the last two axes, with the borders that MATLAB's originals use.

A filter is a sum of shifted views, added in place. On a CPU that is several times faster than a
depthwise convolution, and on a GPU it is never rounded to TensorFloat-32.
"""

import math
from collections.abc import Callable, Iterable, Sequence
from functools import lru_cache, reduce, wraps
from typing import Any, Literal, ParamSpec, TypeVar

import torch
import torch.nn.functional as F
from torch import Tensor

from iqabook.imaging import Reduction
from iqabook.imaging.colour import round_through

Arguments = ParamSpec("Arguments")
Result = TypeVar("Result")
CUDA_REDUCTION = 32


def constant(function: Callable[Arguments, Result]) -> Callable[Arguments, Result]:
    """Cache a function of plain values. Compiled code holds its result, and does not repeat it."""
    # A cached tensor may later meet autograd.
    cached: Any = lru_cache(maxsize=16)(torch.inference_mode(False)(function))

    @wraps(function)
    def lookup(*arguments: Arguments.args, **named: Arguments.kwargs) -> Result:
        return cached(*arguments, **named)

    # What torch.compiler.assume_constant_result does, after a second of imports.
    vars(lookup)["_dynamo_marked_constant"] = True
    return lookup


# symmetric repeats the edge sample, and mirror does not.
Border = Literal["zero", "symmetric", "mirror"]
Kernel = Sequence[Sequence[float]]
# The rows and columns of the input that one tap reads, and its weight.
Tap = tuple[slice, slice, float]


@constant
def gaussian(size: int, sigma: float) -> tuple[float, ...]:
    """The taps of a centred Gaussian, summing to 1."""
    taps = [math.exp(-((n - (size - 1) / 2) ** 2) / (2 * sigma**2)) for n in range(size)]
    return tuple(tap / math.fsum(taps) for tap in taps)


def pad_axis(image: Tensor, before: int, after: int, axis: int, border: Border) -> Tensor:
    """Extend axis −1 or −2, by no more than its length."""
    if before == after == 0:
        return image
    if border == "zero":
        if not torch.compiler.is_compiling():
            return F.pad(image, (before, after) if axis == -1 else (0, 0, before, after))
        # Compiled, F.pad tests every sample's position, where this only writes the rims.
        rims = [torch.zeros_like(image.narrow(axis, 0, 1))]
        return torch.cat([*rims * before, image, *rims * after], axis)
    skip = int(border == "mirror")
    head = image.narrow(axis, skip, before).flip(axis)
    tail = image.narrow(axis, image.shape[axis] - skip - after, after).flip(axis)
    return torch.cat([head, image, tail], axis)


def pad(image: Tensor, margin: int, border: Border) -> Tensor:
    """Extend all four sides by `margin`."""
    if border == "zero" and not torch.compiler.is_compiling():
        return F.pad(image, (margin,) * 4)
    return pad_axis(pad_axis(image, margin, margin, -1, border), margin, margin, -2, border)


def mirrored_to(image: Tensor, height: int, width: int) -> Tensor:
    """Continued downwards and rightwards by its mirror images, where it is under that size."""
    for axis, side in {-2: height, -1: width}.items():
        if (size := image.shape[axis]) < side:
            cycle = torch.arange(side, device=image.device) % (2 * size)
            image = image.index_select(axis, torch.minimum(cycle, 2 * size - 1 - cycle))
    return image


def filled(image: Tensor, multiple: int) -> Tensor:
    """`mirrored_to` the next sides that are a `multiple` of so many pixels."""
    return mirrored_to(image, *(side + -side % multiple for side in image.shape[-2:]))


def trim(image: Tensor, margin: int) -> Tensor:
    """Drop `margin` samples from all four sides."""
    return image[..., margin : image.shape[-2] - margin, margin : image.shape[-1] - margin]


def _weighted_sum(image: Tensor, taps: list[Tap]) -> Tensor:
    (rows, columns, weight), *rest = taps
    total = image[..., rows, columns] * weight
    for rows, columns, weight in rest:
        total.add_(image[..., rows, columns], alpha=weight)
    return total


class _Correlation(torch.autograd.Function):
    """`_weighted_sum` whose backward pass fills one buffer, where autograd's fills one per tap."""

    @staticmethod
    def forward(ctx: Any, image: Tensor, taps: list[Tap]) -> Tensor:
        ctx.shape, ctx.taps = image.shape, taps
        return _weighted_sum(image, taps)

    @staticmethod
    def backward(ctx: Any, gradient: Tensor) -> tuple[Tensor, None]:
        spread = gradient.new_zeros(ctx.shape)
        for rows, columns, weight in ctx.taps:
            spread[..., rows, columns].add_(gradient, alpha=weight)
        return spread, None


def correlate(image: Tensor, kernel: Kernel, stride: tuple[int, int] = (1, 1)) -> Tensor:
    """out[i, j] = Σ kernel[m][n] · image[stride₀·i + m, stride₁·j + n], where the kernel fits."""
    height, width = image.shape[-2] - len(kernel) + 1, image.shape[-1] - len(kernel[0]) + 1
    taps = [
        (slice(m, m + height, stride[0]), slice(n, n + width, stride[1]), weight)
        for m, row in enumerate(kernel)
        for n, weight in enumerate(row)
        if weight
    ]
    return _Correlation.apply(image, taps) if image.requires_grad else _weighted_sum(image, taps)


def correlate_axis(image: Tensor, taps: Sequence[float], axis: int, stride: int = 1) -> Tensor:
    """`correlate` along axis −1 or −2 alone."""
    if axis == -1:
        return correlate(image, [taps], (1, stride))
    return correlate(image, [[tap] for tap in taps], (stride, 1))


def separable(
    image: Tensor, taps: Sequence[float], stride: int = 1, border: Border | None = None
) -> Tensor:
    """Correlate both axes with the same taps: centred if a border is given, else where they fit."""
    for axis in (-2, -1):
        if border is not None:
            image = pad_axis(image, len(taps) // 2, len(taps) // 2, axis, border)
        image = correlate_axis(image, taps, axis, stride)
    return image


def box_reduce(image: Tensor, factor: int, border: Border) -> Tensor:
    """⌈H/f⌉×⌈W/f⌉ means of f×f boxes; box i starts at f·i − ⌊(f − 1)/2⌋."""
    if factor == 1:
        return image
    before = (factor - 1) // 2
    for axis in (-2, -1):
        after = max(0, -image.shape[axis] % factor - before)
        padded = pad_axis(image, before, after, axis, border)
        image = correlate_axis(padded, (1 / factor,) * factor, axis, factor)
    return image


def viewing_factor(image: Tensor) -> int:
    """f = max(1, round(min(H, W) / 256)): the reduction that stands for a viewing distance."""
    return max(1, (min(image.shape[-2:]) + 128) // 256)


def at_viewing_distance(image: Tensor) -> Tensor:
    """An image in [0, 1], reduced by its `viewing_factor`.

    The result's own factor is 1, so a second call changes nothing.
    """
    return image if (factor := viewing_factor(image)) == 1 else reduced(image, factor)


def as_seen(image: Tensor, reduction: Reduction) -> Tensor:
    """An image in [0, 1] after a `Reduction`."""
    if reduction == "half":
        return reduced(image, 2)
    return at_viewing_distance(image) if reduction else image


def reduced(image: Tensor, factor: int) -> Tensor:
    """Means of boxes in an image in [0, 1], rounded to 8-bit levels; gradients pass through."""
    return round_through(box_reduce(image, factor, "symmetric") * 255) / 255


def resize(image: Tensor, height: int, width: int) -> Tensor:
    """MATLAB's bilinear `imresize`: a triangle, widened when shrinking, with a symmetric border."""
    if width > image.shape[-1]:
        return resized_and_turned(image.mT, width, height)
    return resized_and_turned(image, height, width).mT.contiguous()


def antialiased(images: Tensor, size: Sequence[int], mode: str) -> Tensor:
    """N×C×H×W images at another size, by torch's `bilinear` or `bicubic` with anti-aliasing."""
    # CUDA's kernel holds the filter in shared memory, where that of a large factor has no room.
    factor = max(old / new for old, new in zip(images.shape[-2:], size, strict=True))
    source = images.cpu() if images.is_cuda and factor > CUDA_REDUCTION else images
    return F.interpolate(source, [*size], mode=mode, antialias=True).to(images.device)


def resized_and_turned(image: Tensor, height: int, width: int) -> Tensor:
    """`resize(image, height, width).mT`. Whole rows are far quicker to gather than columns."""
    return _resize_rows(_resize_rows(image, height).mT, width)


def enlarged(local: Tensor, like: Tensor, rim: int = 0) -> Tensor:
    """An N×1×h×w map at the size of some images. Any `rim` that it lacks becomes 0."""
    return F.interpolate(F.pad(local, (rim,) * 4), like.shape[-2:], mode="bilinear").to(like)


def summed(maps: Iterable[Tensor], like: Tensor, rim: int = 0) -> Tensor:
    """The sum of several maps, each `enlarged`."""
    return reduce(torch.add, (enlarged(own, like, rim) for own in maps))


def _resize_rows(image: Tensor, size: int) -> Tensor:
    image = image.contiguous()
    if size == image.shape[-2]:
        return image
    sources, weights = _triangle_taps(image.shape[-2], size, image.dtype, image.device)
    if image.is_cpu and not image.requires_grad:  # the same weighted sums of rows, in one pass
        rows = image.reshape(-1, image.shape[-1])
        starts = torch.arange(0, len(rows), image.shape[-2])
        bags = (sources.T + starts[:, None, None]).flatten(0, 1)
        shares = weights[..., 0].T.repeat(len(starts), 1)
        sums = F.embedding_bag(bags, rows, mode="sum", per_sample_weights=shares)
        return sums.view(*image.shape[:-2], size, -1)
    parts = (image.index_select(-2, index) for index in sources)
    total = next(parts) * weights[0]
    for part, weight in zip(parts, weights[1:], strict=True):
        total.addcmul_(part, weight)
    return total


@constant
def _triangle_taps(
    length: int, size: int, dtype: torch.dtype, device: torch.device
) -> tuple[Tensor, Tensor]:
    """K×size source indices, and their K×size×1 weights."""
    reach = max(1.0, length / size)
    centres = (torch.arange(size, dtype=torch.float64) + 0.5) * (length / size) - 0.5
    sources = (centres - reach).floor().long() + 1 + torch.arange(math.ceil(2 * reach))[:, None]
    weights = (1 - (sources - centres).abs() / reach).clamp_min(0)
    folded = sources % (2 * length)
    weights = (weights / weights.sum(0)).to(dtype)[..., None]
    return torch.minimum(folded, 2 * length - 1 - folded).to(device), weights.to(device)
