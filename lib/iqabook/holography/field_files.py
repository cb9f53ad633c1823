"""Complex holograms on disk: .npy, .mat (version 7.3 too), or two pictures."""

import math
import re
from pathlib import Path
from typing import Any

import numpy as np
import torch
from torch import Tensor

from iqabook.io.decoding import file_raster
from iqabook.io.files import PathLike, atomic, visible_files
from iqabook.io.images import decoding, read_image
from iqabook.io.raster import MAX_PIXELS
from iqabook.runtime.errors import InputError

ARRAY_SUFFIXES = frozenset({".npy", ".mat"})
# A word in a picture's name, and the words that its partner may have in that place.
POLAR = dict.fromkeys(("amplitude", "ampl", "amp", "magnitude"), ("phase", "phs"))
PARTNERS = POLAR | {"real": ("imag", "imaginary"), "re": ("im",)}


def read_hologram(path: PathLike, peak: float | None = None) -> Tensor:
    """The field as a complex C×H×W tensor, C being 1 or 3, in the file's precision.

    A picture must have `amplitude` or `real` in its name, and a partner with `phase` or `imag` in
    that place. Floating samples count as they are, so a phase is in radians. For whole levels,
    black to white (the `peak`, as in `read_image`) is 0 to 1 for amplitude, 0 to 2π for phase, and
    else −1 to 1.
    """
    files = hologram_files(path)
    if len(files) == 2:
        is_polar = _part_word(files[0])[0].lower() in POLAR
        ranges = ((0, 1), (0, 2 * math.pi)) if is_polar else ((-1, 1), (-1, 1))
        first, second = (_part(file, peak, *own) for file, own in zip(files, ranges, strict=True))
        if first.shape != second.shape:
            raise InputError(f"{files[0]} is {(*first.shape,)}, but {files[1]} {(*second.shape,)}")
        return (torch.polar if is_polar else torch.complex)(first, second)
    try:
        samples = _from_npy(files[0]) if files[0].suffix.lower() == ".npy" else _from_mat(files[0])
    except InputError:
        raise
    except Exception as error:  # numpy, scipy and HDF5 each have errors of their own
        raise InputError(f"{path}: cannot be read as a hologram: {error}") from error
    if samples.dtype.kind != "c":
        raise InputError(f"{path}: holds {samples.dtype} values, and a hologram needs complex ones")
    if samples.ndim == 3 and samples.shape[0] not in (1, 3):
        samples = np.moveaxis(samples, -1, 0)
    if samples.ndim not in (2, 3) or (samples.ndim == 3 and len(samples) not in (1, 3)):
        raise InputError(f"{path}: a hologram is H×W, or has 3 channels, not {samples.shape}")
    if not np.isfinite(samples).all():
        raise InputError(f"{path}: holds NaN or infinite values")
    dtype = np.complex64 if samples.itemsize == 8 else np.complex128
    return torch.from_numpy(np.array(samples, dtype, order="C", ndmin=3))


def _part(path: Path, peak: float | None, black: float, white: float) -> Tensor:
    with decoding(path):
        raster = file_raster(path.read_bytes())
    if raster.levels.dtype.kind != "f" or raster.frames > 1:
        return black + (white - black) * read_image(path, peak)
    return torch.from_numpy(raster.upright()[0].transpose(2, 0, 1).astype(np.float32, order="C"))


def write_hologram(field: Tensor, path: PathLike) -> None:
    """Write a complex field as .npy."""
    with atomic(path) as scratch, open(scratch, "wb") as stream:
        np.save(stream, field.numpy(force=True))


def hologram_files(path: PathLike) -> list[Path]:
    """The file, and its partner if it is one of two pictures."""
    path = Path(path)
    if not path.is_file():
        raise InputError(f"{path}: no such file")
    if path.suffix.lower() in ARRAY_SUFFIXES:
        return [path]
    word = _part_word(path)
    before, after = path.name[: word.start()], path.name[word.end() :]
    partners = PARTNERS[word[0].lower()]
    for spelling in (case(p) for p in partners for case in (str.lower, str.title, str.upper)):
        if (partner := path.with_name(before + spelling + after)).is_file():
            return [path, partner]
    raise InputError(f"{path}: its partner {before}{partners[0]}{after} is missing")


def find_holograms(folder: Path) -> list[Path]:
    """Every array, and every picture that is the first of two, at any depth below the folder."""
    files = visible_files(folder)
    return [path for path in files if path.suffix.lower() in ARRAY_SUFFIXES or _part_words(path)]


def _part_words(path: Path) -> list[re.Match[str]]:
    return list(re.finditer(rf"(?i)(?<![a-z])({'|'.join(PARTNERS)})(?![a-z])", path.stem))


def _part_word(path: Path) -> re.Match[str]:
    if not (words := _part_words(path)):
        raise InputError(
            f"{path}: a hologram is a .npy or .mat file, or the first of two pictures named like "
            "a_amplitude.png and a_phase.png, or a_real.png and a_imag.png"
        )
    return words[-1]


def _within_limit(path: Path, shape: tuple[int, ...]) -> None:
    if math.prod(shape) > 3 * MAX_PIXELS:
        raise InputError(f"{path}: more than the limit of {3 * MAX_PIXELS:,} samples")


def _from_npy(path: Path) -> np.ndarray:
    samples = np.lib.format.open_memmap(path, "r")
    _within_limit(path, samples.shape)
    return samples


def _from_mat(path: Path) -> np.ndarray:
    """The file's one complex matrix, even inside a struct; or else its one real matrix.

    MATLAB stores a field as real when it has no imaginary part.
    """
    import h5py
    from scipy.io import loadmat, whosmat

    found: dict[str, np.ndarray] = {}

    def from_hdf5(name: str, item: Any) -> None:
        if isinstance(item, h5py.Dataset) and item.ndim > 1:
            _within_limit(path, item.shape)
            in_parts = item.dtype.names == ("real", "imag")
            values = item["real"] + 1j * item["imag"] if in_parts else item[()]
            # A file with MATLAB's header is column-major.
            found[name] = values.T if in_parts or item.file.userblock_size else values

    def from_struct(above: str, fields: dict[str, Any]) -> None:
        for name, values in fields.items():
            if isinstance(values, dict):
                from_struct(f"{above}{name}.", values)
            elif isinstance(values, np.ndarray):
                found[above + name] = values

    if h5py.is_hdf5(path):
        with h5py.File(path) as stored:
            stored.visititems(from_hdf5)
    else:
        for _, shape, _ in whosmat(path):
            _within_limit(path, shape)
        from_struct("", loadmat(path, simplify_cells=True))
    found = {name: own for name, own in found.items() if own.ndim > 1 and min(own.shape[:2]) > 1}
    by_kind = ({n: own for n, own in found.items() if own.dtype.kind == kind} for kind in "cf")
    if len(found := next(filter(None, by_kind), {})) != 1:
        raise InputError(
            f"{path}: must hold one complex matrix, but has {', '.join(found) or 'none'}"
        )
    (values,) = found.values()
    return values.astype(np.result_type(values, np.complex64), copy=False)
