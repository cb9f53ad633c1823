"""The pooled feature distances of a table's pairs, worked out once for all heads and splits."""

from collections.abc import Sequence
from functools import lru_cache, partial

import pandas as pd
import torch
from torch import Tensor

from iqabook.metrics.custom import source_digest
from iqabook.papers.cfiqa.features import extract_in_pieces, load_backbone
from iqabook.papers.cfiqa.parameters import Size
from iqabook.pretrained.backbones import Backbone
from iqabook.training.memo import Features, Memo, content

_loaded = lru_cache(maxsize=1)(load_backbone)


def distances(
    pairs: pd.DataFrame,
    networks: Sequence[str],
    size: Size,
    memo: Memo,
    *,
    saliency: str | None = None,
    rcf_checkpoint: str | None = None,
    search: bool = False,
) -> dict[str, Tensor]:
    """What `extract` gives for the view `reference`, and for `background` if the pairs have one."""
    found: Features = {}
    for name in networks:
        edges = rcf_checkpoint if name == "rcf" else None
        model = [saliency, source_digest([saliency or ""])]
        key = [name, size, search, model, edges and content(edges), "background" in pairs]

        def extract(own: pd.DataFrame, name: str = name, edges: str | None = edges) -> Features:
            views = {"reference": own}
            if "background" in own:
                views["background"] = own.assign(reference=own["background"])
            load = partial(_backbone, edges)
            made = extract_in_pieces(
                views, [name], load, size, saliency, memo.compute, search=search
            )
            return {view: values.numpy() for view, values in made.items()}

        found |= memo.features(key, pairs, extract)
    return {view: torch.from_numpy(values) for view, values in found.items()}


def _backbone(rcf_checkpoint: str | None, name: str) -> Backbone:
    return _loaded(name, None, rcf_checkpoint)
