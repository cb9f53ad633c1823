"""Feature distances (Eq. 4), and the two means of them that are all a head needs.

After channel attention, whose input is a plain mean, every step is linear in the distance maps. So
a score depends on them only through their plain and their saliency-weighted mean per channel, and
these are computed once for all models that share a backbone.
"""

from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any

import pandas as pd
import torch
import torch.nn.functional as F
from torch import Tensor, nn

from iqabook.evaluation.saliency_maps import SaliencyMaps
from iqabook.imaging.filters import at_viewing_distance
from iqabook.io.files import PathLike
from iqabook.io.images import read_image
from iqabook.metrics.lpips import unit_length
from iqabook.papers.cfiqa.parameters import Architecture, Size
from iqabook.pretrained.backbones import TAPS, Backbone
from iqabook.pretrained.weights import load_weights, read_rcf
from iqabook.runtime.devices import pick_device
from iqabook.runtime.parameters import Compute
from iqabook.runtime.workers import parallel_map, table_jobs

PLAIN, SALIENT = 0, 1
# Baseline+ chooses among all layers of this network, whose mean distances are stored under LAYERS.
SEARCHED, LAYERS = "vgg16", "vgg16_layers"


def load_backbone(
    name: str, weights: PathLike | None = None, rcf_checkpoint: str | None = None
) -> Backbone:
    """From a folder of weights, or the cache. Without a checkpoint, RCF's trunk has VGG-16's."""
    if name == "rcf" and rcf_checkpoint:
        return Backbone(name, read_rcf(rcf_checkpoint))
    return Backbone(name, load_weights("vgg16" if name == "rcf" else name, weights))


def resized(images: Tensor, size: Size) -> Tensor:
    """N×C×H×W images at a `Size`."""
    if size is None:
        return images
    if size == "viewing":
        return at_viewing_distance(images)
    shape = [round(side * size / min(images.shape[-2:])) for side in images.shape[-2:]]
    return F.interpolate(images, shape, mode="bilinear", antialias=True)


def unit_features(
    backbone: nn.Module, images: Tensor, size: Size, *, every_layer: bool = False
) -> Iterator[Tensor]:
    """The N×C×h×w maps of the resized images, of unit length at each pixel."""
    return map(unit_length, backbone(resized(images, size), every_layer=every_layer))


def spatial_attention(saliency: Tensor, like: Tensor) -> Tensor:
    """N×1×H×W saliency at a map's size, summing to 1; uniform where it is all 0."""
    weights = F.interpolate(saliency.to(like), like.shape[-2:], mode="bicubic", antialias=True)
    weights = weights.clamp_min(0)
    weights = weights + (weights.detach().amax((2, 3), keepdim=True) == 0)
    return weights / weights.sum((2, 3), keepdim=True)


def pooled(distances: Tensor, saliency: Tensor) -> Tensor:
    """N×2×C means of N×C×h×w distances: `PLAIN`, and `SALIENT` as in Eq. 5."""
    salient = spatial_attention(saliency, distances).flatten(2)
    weights = torch.cat([torch.full_like(salient, 1 / salient.shape[-1]), salient], 1)
    return weights @ distances.flatten(2).mT


def extract_in_pieces(
    views: Mapping[str, pd.DataFrame],
    networks: Sequence[str],
    load: Callable[[str], Backbone],
    size: Size,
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
        backbones = {name: load(name) for name in networks}
        return extract(own, backbones, size, maps, device, search=search)

    parts = parallel_map(distances, jobs, "features", compute, "device")
    order = torch.tensor([row for rows in jobs for row in rows]).argsort()
    return {key: torch.cat([part[key] for part in parts])[order] for key in parts[0]}


@torch.no_grad()
def extract(
    views: Mapping[str, pd.DataFrame],
    backbones: Mapping[str, Backbone],
    size: Size,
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
    tables = {name: table.reset_index(drop=True) for name, table in views.items()}
    rows = pd.concat(tables, names=["view", "row"]).reset_index()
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
    taps = [[features[f"{view}/{name}"] for name in architecture.networks] for view in views]
    return torch.stack([torch.cat(own, 2) for own in taps], 1)


def untrained_distance(features: Mapping[str, Tensor], view: str, backbone: str) -> Tensor:
    """The paper's "Baseline": summed over channels, and averaged over pixels and taps."""
    return features[f"{view}/{backbone}"][:, PLAIN].sum(1) / len(TAPS[backbone])


def best_layers(distances: Tensor, opinion: Sequence[float], count: int = 5) -> list[int]:
    """For "Baseline+": the columns of N×L distances that fall most steadily with opinion."""
    table = pd.DataFrame(distances.numpy())
    srcc = table.corrwith(pd.Series(list(opinion)), method="spearman")
    return sorted(srcc.nsmallest(count).index)
