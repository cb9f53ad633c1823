"""The baseline metrics by name. `iqabook.metric` adds the models trained in the workbook."""

import difflib
import inspect
from collections.abc import Mapping

from iqabook.errors import InputError
from iqabook.files import PathLike
from iqabook.metrics import (
    dists,
    dss,
    fsim,
    gradient,
    information_weighted,
    lpips,
    niqe,
    nlpd,
    nqm,
    pixel,
    saliency_weighted,
    ssim,
    vif,
    vsi,
)
from iqabook.metrics.base import Metric
from iqabook.metrics.custom import CustomMetric

BASELINES: dict[str, type[Metric]] = {
    kind.name: kind
    for kind in (
        pixel.MSE,
        pixel.MAE,
        pixel.RMSE,
        pixel.PSNR,
        pixel.Cosine,
        ssim.SSIM,
        ssim.SSIMFullResolution,
        ssim.MSSSIM,
        information_weighted.IWSSIM,
        information_weighted.IWMSE,
        information_weighted.IWPSNR,
        vif.VIF,
        vif.VIFp,
        vif.IFC,
        nqm.NQM,
        fsim.FSIM,
        fsim.FSIMc,
        gradient.GSI,
        gradient.GMSD,
        gradient.GMSM,
        pixel.PAMSE,
        gradient.LTG,
        vsi.VSI,
        dss.DSS,
        gradient.MDSI,
        nlpd.NLPD,
        niqe.NIQE,
        lpips.LPIPSAlex,
        lpips.LPIPSVGG,
        lpips.LPIPSSqueeze,
        dists.DISTS,
        saliency_weighted.SaliencySSIM,
        saliency_weighted.SaliencyFSIM,
        saliency_weighted.SaliencyGMSM,
    )
}


def find_metric(name: str, kinds: Mapping[str, type[Metric]] = BASELINES) -> type[Metric]:
    """The class of the named metric, or an `InputError` that suggests the nearest name."""
    if name.lower() in kinds:
        return kinds[name.lower()]
    nearest = difflib.get_close_matches(name.lower(), kinds, 1)
    hint = f" Did you mean {nearest[0]}?" if nearest else ""
    raise InputError(f"unknown metric {name!r}.{hint} There are: {', '.join(kinds)}")


def takes_weights(kind: type[Metric]) -> bool:
    """Whether the metric is a network, whose weights can be given as a path."""
    return "weights" in inspect.signature(kind).parameters


def baseline(name: str, weights_folder: PathLike | None = None) -> Metric:
    """A baseline or a `module:callable`. Networks' weights come from the folder, or the cache."""
    if ":" in name:
        return CustomMetric(name)
    kind = find_metric(name)
    return kind(weights=weights_folder) if takes_weights(kind) else kind()
