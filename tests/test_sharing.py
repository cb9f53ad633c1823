"""Models on one frozen network share its passes, and their scores stay as they are."""

import torch

import iqabook
from iqabook.datasets.manifest import read_manifest
from iqabook.evaluation.scoring import score_pairs
from iqabook.metrics.sharing import sharing_passes
from support import skip_unless_cached


def test_equal_networks_share_a_pictures_pass_and_others_do_not(manifest, contrique, heads):
    skip_unless_cached("alexnet")
    metrics = {
        "shipped": iqabook.metric("contrique"),
        "other": iqabook.metric("contrique", contrique),
        "shipped_fr": iqabook.metric("contrique_fr"),
        "cfiqa": iqabook.metric("cfiqa", heads["cfiqa"]),
        "again": iqabook.metric("cfiqa", heads["cfiqa"]),
    }
    pairs, cpu = read_manifest(manifest).pairs[:6], torch.device("cpu")
    expected, passes = score_pairs(pairs, metrics, cpu, None), []
    for name, metric in metrics.items():
        first = next(m for m in metric.modules() if isinstance(m, torch.nn.Conv2d))
        first.register_forward_hook(lambda *_, name=name: passes.append(name))
    with sharing_passes():
        assert score_pairs(pairs, metrics, cpu, None).equals(expected)
    # Six pairs, and CONTRIQUE sees two sizes. Only each reference's first pair is not shared.
    counts = {name: passes.count(name) for name in metrics}
    assert counts == {"shipped": 12, "other": 12, "shipped_fr": 8, "cfiqa": 8, "again": 4}
