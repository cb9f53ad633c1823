"""Pooled feature distances for a table of pairs, each picture passing a network once."""

from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from typing import Any

import pandas as pd
import torch
from torch import Tensor

from iqabook.datasets.saliency_maps import SaliencyMaps
from iqabook.devices import pick_device
from iqabook.images import read_image
from iqabook.models.cfiqa.features import PLAIN, pooled, unit_features
from iqabook.parameters.cfiqa import Architecture
from iqabook.parameters.compute import Compute
from iqabook.pretrained.backbones import TAPS, Backbone
from iqabook.workers import parallel_map, table_jobs

# Baseline+ chooses among all layers of this network, whose mean distances are stored under LAYERS.
SEARCHED, LAYERS = "vgg16", "vgg16_layers"


def extract_in_pieces(
    views: Mapping[str, pd.DataFrame],
    networks: Sequence[str],
    load: Callable[[str], Backbone],
    size: int | None,
    saliency_model: str | None,
    compute: Compute,
    *,
    search: bool = False,
) -> dict[str, Tensor]:
    """`extract` with the networks that `load` gives by name, a few sources to a job."""
    first = next(iter(views.values())).reset_index(drop=True)
    jobs = [part.index.to_list() for part in table_jobs(first, first["source"])]

    def distances(rows: list[int]) -> dict[str, Tensor]:
        own = {name: view.iloc[rows] for name, view in views.items()}
        maps, device = SaliencyMaps(first, saliency_model), pick_device(compute.device)
        return extract(
            own, {name: load(name) for name in networks}, size, maps, device, search=search
        )

    parts = parallel_map(distances, jobs, "features", compute, "device")
    order = torch.tensor([row for rows in jobs for row in rows]).argsort()
    return {key: torch.cat([part[key] for part in parts])[order] for key in parts[0]}


@torch.no_grad()
def extract(
    views: Mapping[str, pd.DataFrame],
    backbones: Mapping[str, Backbone],
    size: int | None,
    saliency: SaliencyMaps,
    device: torch.device,
    *,
    search: bool = False,
) -> dict[str, Tensor]:
    """N×2×ΣC `pooled` distances under `VIEW/BACKBONE`; with `search`, N×30 under `VIEW/LAYERS`.

    Each view is a table of `source`, `reference` and `distorted`, and may have `mixing`, which
    dims the latter. Row i of every view uses the saliency of row i of the first.
    """
    first = next(iter(views.values()))
    rows = pd.concat(
        {name: table.reset_index(drop=True) for name, table in views.items()}, names=["view", "row"]
    ).reset_index()
    rows["mixing"] = rows["mixing"].fillna(1) if "mixing" in rows else 1
    found: dict[str, dict[int, Tensor]] = defaultdict(dict)
    for name, backbone in backbones.items():
        every = search and name == SEARCHED
        backbone.to(device)

        def features(path: str, gain: float, net: Backbone = backbone, all_: bool = every) -> Any:
            image = gain * read_image(path)[None].to(device)
            return list(unit_features(net, image, size, every_layer=all_))

        # The "+" models never see the displayed content alone.
        own = rows[rows["mixing"] == 1] if name == "rcf" else rows
        for _, scene in own.groupby("source", sort=False):
            references: dict[str, list[Tensor]] = {}
            for _, same in scene.groupby(["distorted", "mixing"], sort=False):
                shown = features(same["distorted"].iloc[0], same["mixing"].iloc[0])
                if not references.keys() & {*same["reference"]} and len(references) > 1:
                    references.clear()  # a source may have many references, each used once
                for view, row, path in same[["view", "row", "reference"]].to_numpy():
                    if path not in references:
                        references[path] = features(path, 1)
                    gaps = [(x - y).square_() for x, y in zip(references[path], shown, strict=True)]
                    weights = saliency.of(first.iloc[row]).to(device)
                    taps = [gaps[position] for position in backbone.taps] if every else gaps
                    found[f"{view}/{name}"][row] = torch.cat([pooled(g, weights) for g in taps], 2)
                    if every:
                        means = [gap.mean() * gap.shape[1] for gap in gaps]
                        found[f"{view}/{LAYERS}"][row] = torch.stack(means)[None]
        backbone.cpu()
    return {key: torch.cat([by[row] for row in sorted(by)]).cpu() for key, by in found.items()}


def model_input(features: Mapping[str, Tensor], architecture: Architecture) -> Tensor:
    """The N×V×2×ΣC tensor that a head of this architecture takes."""
    views = ("reference", "background")[: 1 + architecture.background]
    return torch.stack(
        [torch.cat([features[f"{v}/{name}"] for name in architecture.networks], 2) for v in views],
        1,
    )


def untrained_distance(features: Mapping[str, Tensor], view: str, backbone: str) -> Tensor:
    """The paper's "Baseline": summed over channels, and averaged over pixels and taps."""
    return features[f"{view}/{backbone}"][:, PLAIN].sum(1) / len(TAPS[backbone])


def best_layers(distances: Tensor, opinion: Sequence[float], count: int = 5) -> list[int]:
    """For "Baseline+": the columns of N×L distances that fall most steadily with opinion."""
    table = pd.DataFrame(distances.numpy())
    return sorted(
        table.corrwith(pd.Series(list(opinion)), method="spearman").nsmallest(count).index
    )
