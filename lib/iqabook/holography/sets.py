"""Writing sets of targets, their holograms and what those show."""

import math
from collections.abc import Sequence
from functools import partial
from itertools import groupby, islice
from pathlib import Path
from typing import Protocol

import pandas as pd
import tifffile
import torch
from torch import Tensor

from iqabook.holography.deep_cgh import DeepCGH
from iqabook.holography.optics import render
from iqabook.holography.parameters import Display
from iqabook.holography.rendering import Solver, design_holograms
from iqabook.io.files import atomic
from iqabook.io.images import write_image
from iqabook.runtime.devices import pick_device
from iqabook.runtime.parameters import Compute
from iqabook.runtime.workers import JOB_ROWS, parallel_map

# Pixels rendered at once. On a CPU, more than fit in its cache are slower.
BATCH_PIXELS = {"cpu": 1 << 17}
GPU_BATCH_PIXELS = 1 << 23
Numbered = tuple[int, Solver]


class Pictures(Protocol):
    """C×H×W targets by number, with 8-bit levels."""

    def __getitem__(self, index: int) -> Tensor: ...

    def source(self, index: int) -> str:
        """The name of the scene that a target shows."""


def write_pair(target: Tensor, rendering: Tensor, index: int, folder: Path) -> dict[str, str]:
    """Write two C×H×W images, and return their paths as `reference` and `distorted`."""
    reference, distorted = (folder / kind / f"{index:05}.png" for kind in ("targets", "renderings"))
    write_image(target, reference)
    write_image(rendering, distorted)
    return {"reference": str(reference), "distorted": str(distorted)}


def write_phase(phase: Tensor, levels: int | None, stem: Path) -> Path:
    """For up to 256 levels, a PNG file in which k stands for 2πk / levels; else radians as TIFF."""
    if levels and levels <= 256:
        steps = (phase * (levels / math.tau)).round() % levels
        write_image(steps / 255, path := stem.with_suffix(".png"))
        return path
    radians = (phase % math.tau).permute(1, 2, 0).squeeze(2).numpy(force=True)
    with atomic(path := stem.with_suffix(".tif")) as scratch:
        tifffile.imwrite(scratch, radians, photometric="rgb" if len(phase) > 1 else "minisblack")
    return path


def render_set(
    targets: Pictures,
    solvers: Sequence[Solver],
    display: Display,
    network: DeepCGH | None,
    folder: Path,
    compute: Compute,
    job_rows: int = JOB_ROWS,
) -> pd.DataFrame:
    """Render target i by solver i into `folder`, so many in each piece of work.

    Returns:
        The pairs, with their file of `phase`, and their algorithm as `distortion`.
    """
    # Like beside like, so that the holograms of a batch finish at about the same time.
    ordered = sorted(enumerate(solvers), key=lambda item: (item[1].algorithm, item[1].iterations))
    jobs = [ordered[at : at + job_rows] for at in range(0, len(ordered), job_rows)]
    work = partial(_render, targets, display, network, folder, compute.device)
    parts = parallel_map(work, jobs, f"rendering {folder.name}", compute, "device")
    return pd.concat(parts).sort_index()


def _render(
    targets: Pictures,
    display: Display,
    network: DeepCGH | None,
    folder: Path,
    device_name: str,
    job: list[Numbered],
) -> pd.DataFrame:
    device, rows = pick_device(device_name), {}
    network = network and network.to(device)
    loaded = ((index, solver, targets[index]) for index, solver in job)
    for shape, alike in groupby(loaded, lambda item: item[2].shape):
        size = max(1, BATCH_PIXELS.get(device.type, GPU_BATCH_PIXELS) // shape.numel())
        while batch := [*islice(alike, size)]:
            indices, solvers, pictures = zip(*batch, strict=True)
            wanted = torch.stack(pictures).to(device)
            phases = design_holograms(wanted, solvers, network, display)
            shown = render(phases, wanted, display=display)
            for place, index in enumerate(indices):
                phase = write_phase(phases[place], display.levels, folder / f"phases/{index:05}")
                rows[index] = write_pair(pictures[place], shown[place], index, folder) | {
                    "phase": phase.relative_to(folder).as_posix(),
                    "source": targets.source(index),
                    "distortion": solvers[place].algorithm,
                    "iterations": str(solvers[place].iterations),
                }
    return pd.DataFrame.from_dict(rows, orient="index")
