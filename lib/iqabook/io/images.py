"""Reading and writing pictures. In memory an image is C×H×W float32 in [0, 1], C being 1 or 3."""

import hashlib
import math
import struct
import threading
from collections import OrderedDict
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import numpy as np
import torch
from PIL import Image, UnidentifiedImageError
from torch import Tensor

from iqabook.imaging import Reduction
from iqabook.imaging.filters import as_seen, viewing_factor
from iqabook.io.colour_profiles import converted
from iqabook.io.decoding import file_raster, pillow_raster
from iqabook.io.files import PathLike, atomic, visible_files
from iqabook.io.pictures import Picture, channels_first, check_depth, highest_level
from iqabook.io.raster import MAX_PIXELS, Raster, over_ground
from iqabook.runtime.errors import InputError

IMAGE_SUFFIXES = frozenset(
    ".png .apng .jpg .jpeg .jpe .jfif .bmp .dib .tif .tiff .webp .gif .tga .qoi .jxl .avif .heic "
    ".heif .hif .jp2 .j2k .j2c .jpc .jpf .jpx .pbm .pgm .ppm .pnm .pfm".split()
)
# Each decoder has errors of its own for a damaged file.
DAMAGE = (OSError, SyntaxError, ValueError, TypeError, EOFError, RuntimeError, LookupError)
# Small pictures decode quickly, and a large set of them should not fill the whole budget.
MOST_PICTURES = 2600


def read_image(path: PathLike, peak: float | None = None, to_srgb: bool = False) -> Tensor:
    """The picture as C×H×W float32 in [0, 1], upright by its orientation tag.

    Grey files give one channel and all others three. Transparent pixels are laid over white.

    Args:
        peak: the level of white in a file of more than 8 bits, such as 4095 for 12 bits in 16.
        to_srgb: convert from the file's colour profile, which is otherwise not applied.

    Raises:
        InputError: if the file is missing, damaged, not one picture or above `MAX_PIXELS`; or if it
            seems to hold 12 bits in 16, and no `peak` is given.

    Example:
        >>> import iqabook, PIL.Image, tempfile
        >>> with tempfile.TemporaryDirectory() as folder:
        ...     PIL.Image.new("RGB", (4, 2), "red").save(f"{folder}/red.png")
        ...     image = iqabook.read_image(f"{folder}/red.png")
        >>> image.shape, image[:, 0, 0]
        (torch.Size([3, 2, 4]), tensor([1., 0., 0.]))
    """
    picture = read_picture(path, peak, to_srgb)
    check_depth([(picture.name, picture.top)])
    return as_unit_range(picture.samples)


def read_unit(path: PathLike) -> Tensor:
    """`read_image`, for one of a set that has been checked as a whole, and may be dark."""
    return as_unit_range(read_samples(path))


def read_samples(path: PathLike) -> Tensor:
    """As `read_unit`, but 8-bit pictures stay uint8, which is a quarter of the memory."""
    return read_picture(path).samples


def read_picture(
    source: PathLike | Image.Image, peak: float | None = None, to_srgb: bool = False
) -> Picture:
    """As `read_samples`, with what it takes to tell whether two pictures can be compared."""
    if peak is not None and not 0 < peak < math.inf:
        raise InputError(f"the peak must be a number above 0, not {peak}")
    name = str(source)
    if isinstance(source, Image.Image):
        name = str(getattr(source, "filename", "") or "a PIL image")
    with decoding(name):
        raster = _raster(source)
        if raster.frames > 1 and not isinstance(source, Image.Image):
            raise ValueError(f"it has {raster.frames} frames or pages; save each by itself")
        (colours, alpha), profile = raster.unit_range(peak), raster.profile
        if to_srgb and profile:
            colours, profile = converted(colours, profile), None
    top = highest_level(raster.colours) if peak is None and raster.white == 65535 else 0
    samples = channels_first(over_ground(colours, alpha, 1))
    return Picture(name, samples, profile, None if alpha is None else colours, alpha, top)


@contextmanager
def decoding(name: PathLike) -> Iterator[None]:
    """Turn each decoder's errors into an `InputError` that names the file."""
    try:
        yield
    except FileNotFoundError as error:
        raise InputError(f"{name}: no such file") from error
    except UnidentifiedImageError as error:
        raise InputError(f"{name}: not a picture in a known format") from error
    except Image.DecompressionBombError as error:
        raise InputError(f"{name}: more than the limit of {MAX_PIXELS:,} pixels") from error
    except (*DAMAGE, struct.error) as error:
        raise InputError(f"{name}: cannot be read as a picture: {error}") from error


def _raster(source: PathLike | Image.Image) -> Raster:
    if not isinstance(source, Image.Image):
        return file_raster(Path(source).read_bytes(), MAX_PIXELS)
    # Until Pillow has loaded a picture, its file still has the bits that it would drop.
    unread = getattr(source, "tile", None) and not getattr(source, "decoderconfig", None)
    if unread and source.tell() == 0 and Path(path := getattr(source, "filename", "")).is_file():
        return _raster(path)
    return pillow_raster(source)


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
    return as_unit_range(channels_first(np.asarray(picture)))


def is_picture(path: Path) -> bool:
    """By its name, or else by its content."""
    if path.suffix.lower() in IMAGE_SUFFIXES:
        return True
    try:
        read_picture(path, peak=math.pow(2, 64))
    except InputError:
        return False
    return True


def pixel_count(path: PathLike) -> int:
    """Height × width, from the file's header where Pillow can read that."""
    try:
        with Image.open(path) as picture:
            return math.prod(picture.size)
    except (*DAMAGE, Image.DecompressionBombError):
        return read_samples(path)[0].numel()


def find_images(folder: PathLike) -> list[Path]:
    """Every picture at any depth below `folder`, sorted, leaving out hidden files and folders."""
    return [path for path in visible_files(folder) if path.suffix.lower() in IMAGE_SUFFIXES]


class ImageStore:
    """Decodes a file when first asked; past `budget` bytes the least recently used are dropped.

    If `reduced`, it gives each picture `as_seen`. With a `folder`, those are kept there
    and not in memory, and other stores and processes share them.
    """

    def __init__(
        self, budget: int = 1 << 30, reduced: Reduction = False, folder: Path | None = None
    ) -> None:
        self.budget, self.reduced, self.folder = budget, reduced, folder
        self.size = 0
        self._samples: OrderedDict[str, Tensor] = OrderedDict()
        self._lock = threading.Lock()

    def __reduce__(self) -> tuple[type["ImageStore"], tuple[int, Reduction, Path | None]]:
        """A worker process gets an empty store, and not a copy of every picture."""
        return ImageStore, (self.budget, self.reduced, self.folder)

    def __getitem__(self, path: str) -> Tensor:
        """C×H×W samples as `read_samples` gives them. Do not change them in place."""
        samples = self._samples.get(path)
        if samples is None:
            copy = (
                self.folder / f"{file_version(path)}.npy" if self.folder and self.reduced else None
            )
            samples = self._read(path, copy)
            # It loads quickly. Kept between the large tensors of decoding, it would pin gigabytes.
            if copy and copy.is_file():
                return samples
        most = math.inf if self.reduced else MOST_PICTURES  # those were large, and slow to decode
        with self._lock:
            self.size += 0 if path in self._samples else samples.nbytes
            self._samples[path] = samples
            self._samples.move_to_end(path)
            while len(self._samples) > (1 if self.size > self.budget else most):
                self.size -= self._samples.popitem(last=False)[1].nbytes
        return samples

    def _read(self, path: str, copy: Path | None) -> Tensor:
        if copy and copy.is_file():
            return torch.from_numpy(np.load(copy))
        samples = read_samples(path)
        if not self.reduced or (self.reduced is True and viewing_factor(samples) == 1):
            return samples
        samples = as_seen(as_unit_range(samples), self.reduced).mul_(255).round_().to(torch.uint8)
        if copy:
            with atomic(copy) as scratch:
                np.save(scratch, samples.numpy())
        return samples


def file_version(path: PathLike) -> str:
    """A name that changes when the file does."""
    status = Path(path).stat()
    return hashlib.sha256(f"{path} {status.st_size} {status.st_mtime_ns}".encode()).hexdigest()[:24]
