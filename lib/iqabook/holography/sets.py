"""Writing sets of targets and their renderings."""

from collections.abc import Sequence
from functools import partial
from pathlib import Path

import pandas as pd
import torch
from torch import Tensor

from iqabook.holography.deep_cgh import DeepCGH
from iqabook.holography.rendering import Solver, render_targets
from iqabook.io.images import write_image
from iqabook.runtime.devices import pick_device
from iqabook.runtime.parameters import Compute
from iqabook.runtime.workers import JOB_ROWS, parallel_map
from iqabook.stimuli.targets import Targets

# Pixels rendered at once. On a CPU, more than fit in its cache are slower.
BATCH_PIXELS = {"cpu": 1 << 17}
GPU_BATCH_PIXELS = 1 << 23


def write_pair(target: Tensor, rendering: Tensor, index: int, folder: Path) -> dict[str, str]:
    """Write two C×H×W images, and return their paths as `reference` and `distorted`."""
    reference, distorted = (folder / kind / f"{index:05}.png" for kind in ("targets", "renderings"))
    write_image(target, reference)
    write_image(rendering, distorted)
    return {"reference": str(reference), "distorted": str(distorted)}


def render_set(
    targets: Targets, solvers: Sequence[Solver], network: DeepCGH, folder: Path, compute: Compute
) -> pd.DataFrame:
    """Render target i by solver i into `folder`. The pairs name their algorithm as `distortion`."""
    # Like beside like, so that the holograms of a batch finish at about the same time.
    ordered = sorted(enumerate(solvers), key=lambda item: (item[1].algorithm, item[1].iterations))
    jobs = [ordered[at : at + JOB_ROWS] for at in range(0, len(ordered), JOB_ROWS)]
    work = partial(_render, targets, network, folder, compute.device)
    parts = parallel_map(work, jobs, f"rendering {folder.name}", compute, "device")
    return pd.concat(parts).sort_index()


def _render(
    targets: Targets,
    network: DeepCGH,
    folder: Path,
    device_name: str,
    job: list[tuple[int, Solver]],
) -> pd.DataFrame:
    device, display = pick_device(device_name), targets.display
    pixels = display.channels * display.height * display.width
    size, rows = max(1, BATCH_PIXELS.get(device.type, GPU_BATCH_PIXELS) // pixels), {}
    for solvers in (dict(job[at : at + size]) for at in range(0, len(job), size)):
        pictures = torch.stack([targets[index] for index in solvers])
        chosen, levels = [*solvers.values()], display.phase_levels
        renderings = render_targets(pictures.to(device), chosen, levels, network.to(device))
        for index, target, rendering in zip(solvers, pictures, renderings, strict=True):
            rows[index] = write_pair(target, rendering, index, folder) | {
                "source": targets.source(index),
                "distortion": solvers[index].algorithm,
                "iterations": str(solvers[index].iterations),
            }
    return pd.DataFrame.from_dict(rows, orient="index")
