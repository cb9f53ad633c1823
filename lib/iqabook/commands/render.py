"""From a folder of photographs to holograms for a display, and what it shows of them."""

import sys
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Any

import pandas as pd
from torch import Tensor

from iqabook.commands.options import File, Names, Shell, split_names
from iqabook.datasets.collection import survey_pairs
from iqabook.datasets.folders import single_pictures
from iqabook.datasets.manifest import source_names, write_manifest
from iqabook.holography.parameters import PITCH, WAVELENGTHS, Display, Holograms, Screen
from iqabook.holography.rendering import draw_solver
from iqabook.holography.sets import render_set
from iqabook.imaging.colour import with_channels
from iqabook.imaging.filters import resize
from iqabook.io.checkpoints import describe_checkpoint
from iqabook.io.files import PathLike, check_output
from iqabook.io.images import read_unit
from iqabook.runtime.errors import InputError
from iqabook.runtime.parameters import Compute
from iqabook.scoring.loader import blaming
from iqabook.training.deep_cgh import load_deep_cgh

Lengths = Annotated[float | Sequence[float] | str, Shell(str, metavar="METRES,…")]
Size = Annotated[tuple[int, int] | None, Shell(tuple[int, int], metavar="HEIGHT WIDTH")]
Range = Annotated[int | tuple[int, int] | str, Shell(str, metavar="N|FEWEST,MOST")]
SMALLEST_SIDE = 32


@dataclass(frozen=True)
class Photographs:
    """Each of some files `each` times, whole or with its middle fitted to a `size`."""

    paths: list[str]
    names: list[str]
    each: int
    channels: int
    size: tuple[int, int] | None

    def source(self, index: int) -> str:
        return self.names[index // self.each]

    def __getitem__(self, index: int) -> Tensor:
        picture = with_channels(read_unit(self.paths[index // self.each]), self.channels)
        if self.size:
            sides = [*zip(picture.shape[1:], self.size, strict=True)]
            zoom = min(own / wanted for own, wanted in sides)
            for axis, (own, wanted) in enumerate(sides, 1):
                kept = max(1, round(zoom * wanted))
                picture = picture.narrow(axis, (own - kept) // 2, kept)
            picture = resize(picture, *self.size)
        return picture.clamp(0, 1).mul(255).round().div(255)


def render(
    pictures: Annotated[PathLike, Shell(Path)],
    output: Annotated[PathLike | None, Shell(Path, metavar="FOLDER", required=True)] = None,
    *,
    wavelengths: Lengths = WAVELENGTHS,
    pitch: float = PITCH,
    distance: float | None = None,
    levels: int = 256,
    size: Size = None,
    grey: bool = False,
    algorithms: Names = ("gerchberg_saxton", "novo_cgh"),
    iterations: Range = "10,100",
    each: int = 1,
    network: File = None,
    seed: int = 0,
    device: str = "auto",
) -> pd.DataFrame:
    """Design a hologram of each picture, and write its phases, what it shows, and a manifest.

    The manifest is ready for `score`, for the rating tool and for `fit --unlabelled`. As for the
    dataset HQA1k, each hologram's algorithm and iterations are drawn at random. Python returns the
    manifest's rows.

    Args:
        pictures: a folder of photographs, or one.
        output: a new folder for targets/, phases/, renderings/ and manifest.csv.
        wavelengths: of red, green and blue, in metres. With one alone, the pictures are grey.
        pitch: of the modulator's pixels, in metres.
        distance: from the modulator to the picture, in metres. Without it there is a Fourier lens.
        levels: how many phases the modulator has; 0 for a continuous one.
        size: of the modulator, to which each picture's middle is fitted; by default its own.
        grey: one channel, at the middle wavelength.
        algorithms: of gerchberg_saxton, novo_cgh and deep_cgh.
        iterations: a number, or the fewest and the most.
        each: holograms for each picture. A study of choices needs two or more.
        network: for deep_cgh, the checkpoint that the pipeline has trained for this display.
        seed: of all that is drawn.
        device: auto, cpu, cuda, cuda:N or mps.
    """
    lengths = _numbers(wavelengths, "--wavelengths")
    display = Display(lengths, pitch, distance, levels or None)
    counts = _numbers(iterations, "--iterations")
    drawn = {"algorithms": split_names(algorithms), "iterations": counts * (3 - len(counts))}
    settings = Holograms.checked({"labelled": 1, "unlabelled": 1} | drawn)
    if not output or each < 1 or seed < 0:
        raise InputError("it needs an output folder, --each of 1 or more, and a seed from 0 up")
    check_output(manifest := Path(output, "manifest.csv"), ())
    if taken := [
        n for n in ("manifest.csv", "targets", "phases", "renderings") if Path(output, n).exists()
    ]:
        raise InputError(f"{output} already has {', '.join(taken)}; name a new folder")
    if ("deep_cgh" in settings.algorithms) != bool(network):
        raise InputError("--network and the algorithm deep_cgh go together")
    model = load_deep_cgh(network) if network else None
    if network:
        learnt = Screen.checked(describe_checkpoint(network)["training_data"]["display"]).display
        if distance != learnt.distance or (
            distance and (lengths, pitch) != (learnt.wavelengths, learnt.pitch)
        ):
            raise InputError(f"{network} was trained for another display: {learnt}")

    found, channels = single_pictures(Path(pictures)), 1 if grey else len(lengths)
    for path, own in zip(found["distorted"], survey_pairs(found), strict=True):
        if min(size or own) < SMALLEST_SIDE:
            raise InputError(f"{path}: a hologram needs {SMALLEST_SIDE} pixels a side")
        with blaming(path):
            display.check_grid(channels, *size or own)
    paths = found["distorted"].map(lambda path: str(Path(path).absolute()))
    targets = Photographs(
        [*paths], [*source_names(paths)], each, channels, size and (size[0], size[1])
    )
    solvers = [draw_solver(settings, seed, "render", n) for n in range(each * len(paths))]
    folder, compute = Path(output).resolve(), Compute(device=device, workers=1)
    pairs = render_set(targets, solvers, display, model, folder, compute, job_rows=1)
    write_manifest(pairs, manifest, within=output)
    return pairs


def show(pairs: pd.DataFrame, output: Path | None) -> None:
    """Say what has been written."""
    print(f"{len(pairs)} holograms are listed in {output}/manifest.csv", file=sys.stderr)


def _numbers(given: Any, option: str) -> tuple[float, ...]:
    listed = given.split(",") if isinstance(given, str) else given
    try:
        return (*map(float, [listed] if isinstance(listed, int | float) else listed),)
    except ValueError:
        raise InputError(
            f"{option} takes numbers with commas between them, not {given!r}"
        ) from None
