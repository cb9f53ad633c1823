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
    set_names={"simulated_vsm": "simulated complex holograms"},
    captions={
        "factors": "The magnitude and phase terms that VSM multiplies. They differ in how fast "
        "they fall.",
        "holograms": "Compressed holograms and their reconstructions. The measures see only the "
        "holograms, and the raters only the reconstructions.",
        "named": "The paper's eight best constructions beside the two baselines (Fig. 8).",
        "regions": "The similarity of one complex number to all others, term by term. It peaks "
        "at the number itself.",
        "sweeps": "All 220 constructions under four criteria (Fig. 4 to 7). The paper claims "
        "that all are better than the baselines' lines.",
    },
)
