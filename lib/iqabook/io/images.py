"""Reading and writing pictures. In memory an image is C×H×W float32 in [0, 1], C being 1 or 3."""

import math
import struct
import warnings
from collections import OrderedDict
from pathlib import Path

import numpy as np
import torch
from PIL import Image, UnidentifiedImageError
from torch import Tensor

from iqabook.imaging.filters import at_viewing_distance, viewing_factor
from iqabook.io.decoding import decode
from iqabook.io.files import PathLike, atomic, visible_files
from iqabook.runtime.errors import InputError

IMAGE_SUFFIXES = frozenset(
    {".png", ".jpg", ".jpeg", ".bmp", ".tif", ".tiff", ".webp", ".jp2", ".avif", ".pgm", ".ppm"}
)
MAX_PIXELS = 100_000_000
# Small pictures decode quickly, and a large set of them should not fill the whole budget.
MOST_PICTURES = 2600


def read_image(path: PathLike) -> Tensor:
    """The picture as C×H×W float32 in [0, 1], upright by its EXIF tag.

    Grey files give one channel and all others three. Transparent pixels are laid over white.

    Raises:
        InputError: if the file is missing, damaged, not a picture or above `MAX_PIXELS`.
    """
    return as_unit_range(read_samples(path))


def read_samples(path: PathLike) -> Tensor:
    """As `read_image`, but 8-bit pictures stay uint8, which is a quarter of the memory."""
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", Image.DecompressionBombWarning)
            with Image.open(path) as picture:
                if picture.width * picture.height > MAX_PIXELS:
                    raise Image.DecompressionBombError
                samples = decode(picture, path)
    except FileNotFoundError as error:
        raise InputError(f"{path}: no such file") from error
    except UnidentifiedImageError as error:
        raise InputError(f"{path}: not a picture in a known format") from error
    except Image.DecompressionBombError as error:
        raise InputError(f"{path}: more than the limit of {MAX_PIXELS:,} pixels") from error
    except (OSError, SyntaxError, ValueError, TypeError, EOFError, struct.error) as error:
        raise InputError(f"{path}: cannot be read as a picture: {error}") from error
    return _channels_first(samples)


def as_unit_range(samples: Tensor) -> Tensor:
    """uint8 samples as float32 in [0, 1]; floating samples are there already."""
    return samples.to(torch.float32).div_(255) if samples.dtype == torch.uint8 else samples


def write_image(image: Tensor, path: PathLike) -> None:
    """Write a C×H×W image in [0, 1] with 8 bits a sample, in the format of the suffix."""
    with atomic(path) as scratch:
        as_picture(image).save(scratch, compress_level=1)


def as_picture(image: Tensor) -> Image.Image:
    """A C×H×W image in [0, 1] as Pillow's, with 8 bits a sample."""
    levels = image.detach().clamp(0, 1).mul(255).round().to(torch.uint8).cpu()
    return Image.fromarray(levels.permute(1, 2, 0).squeeze(2).numpy())


def from_picture(picture: Image.Image) -> Tensor:
    """Pillow's 8-bit grey or RGB picture as C×H×W in [0, 1]."""
    return as_unit_range(_channels_first(np.asarray(picture)))


def _channels_first(samples: np.ndarray) -> Tensor:
    return torch.from_numpy(np.atleast_3d(samples).transpose(2, 0, 1).copy())


def find_images(folder: PathLike) -> list[Path]:
    """Every picture at any depth below `folder`, sorted, leaving out hidden files and folders."""
    return [path for path in visible_files(folder) if path.suffix.lower() in IMAGE_SUFFIXES]


class ImageStore:
    """Decodes a file when first asked; past `budget` bytes the least recently used are dropped.

    If `reduced`, it keeps each picture `at_viewing_distance`.
    """

    def __init__(self, budget: int = 1 << 30, reduced: bool = False) -> None:
        self.budget, self.reduced = budget, reduced
        self.size = 0
        self._samples: OrderedDict[str, Tensor] = OrderedDict()

    def __reduce__(self) -> tuple[type["ImageStore"], tuple[int, bool]]:
        """A worker process gets an empty store, and not a copy of every picture."""
        return ImageStore, (self.budget, self.reduced)

    def __getitem__(self, path: str) -> Tensor:
        """C×H×W samples as `read_samples` gives them. Do not change them in place."""
        if path not in self._samples:
            self._samples[path] = self._read(path)
            self.size += self._samples[path].nbytes
        self._samples.move_to_end(path)
        most = math.inf if self.reduced else MOST_PICTURES  # those were large, and slow to decode
        while len(self._samples) > (1 if self.size > self.budget else most):
            self.size -= self._samples.popitem(last=False)[1].nbytes
        return self._samples[path]

    def _read(self, path: str) -> Tensor:
        samples = read_samples(path)
        if not self.reduced or viewing_factor(samples) == 1:
            return samples
        return at_viewing_distance(as_unit_range(samples)).mul_(255).round_().to(torch.uint8)
