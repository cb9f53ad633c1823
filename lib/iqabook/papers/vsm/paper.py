"""How VSM joins the workbook."""

from iqabook.runtime.paper import Paper

PAPER = Paper(
    title="VSM",
    about="Ahar et al., 2017: the similarity of complex holograms.",
    order=3,
    sections={"vsm": ".parameters:VSMParameters"},
    metrics=[".measures:VSM", ".measures:NMSE", ".measures:ComplexSSIM"],
    manifests={"vsm.dataset": "holograms"},
    colours={r"vsm\d?|weakest": "purple"},
    names={f"vsm{number}": f"VSM{number}" for number in ("", *range(1, 9))}
    | {"weakest": "VSM's weakest", "ssim_complex": "SSIM of Re and Im"},
)
