"""The networks that the parameters of earlier releases ask for."""

from typing import Any


def networks(workbook: Any) -> set[str]:
    """The pretrained networks. VGG-16 also serves Baseline+, retrained LPIPS and RCF's trunk."""
    cfiqa, backbones = workbook.cfiqa, {*workbook.confusion.backbones}
    trained = {cfiqa.training.backbone, cfiqa.plus_backbone, workbook.ariqa.training.backbone}
    if absent := trained - backbones:
        raise ValueError(f"list {', '.join(sorted(absent))} under confusion.backbones")
    return {*backbones, workbook.cfiqa_rated.training.backbone, "vgg16"}
