"""How ConIQA joins the workbook."""

from iqabook.runtime.paper import Paper

PAPER = Paper(
    title="ConIQA",
    about="Eybposh et al., 2024: the quality of holographic renderings.",
    order=1,
    metrics=[".metric:ConIQA", ".metric:HologramConIQA"],
    models={"coniqa": ".fit:MODEL"},
    colours={"coniqa(_cgh)?|semi_supervised": "vermilion", "supervised": "sky"},
    names={"coniqa": "ConIQA", "coniqa_cgh": "ConIQA for holograms"}
    | {"semi_supervised_2000": "ConIQA as published, 2,000 ratings"},
    set_names={"simulated_cgh": "simulated holograms"},
    captions={
        "augmentations": "The two transformations of a pair (Fig. 5). Mirroring leaves the "
        "score as it is, and blending towards the target raises it.",
        "consistency": "Agreement with and without consistency training. It helps only where the "
        "interval of the difference lies above zero.",
        "intervals": "ConIQA beside each baseline. A lead is clear where its interval lies to the "
        "right of zero.",
        "loss": "The terms of the loss during training. The consistency term joins late.",
        "opinion": "How the opinion scores are distributed (Fig. 1). The algorithms differ much "
        "more than the pictures do.",
        "radar": "Three correlations with opinion for each metric (Fig. 2). Farther out is better.",
        "renderings": "Targets beside what each algorithm's hologram shows. Compare the speckle and"
        " the lost contrast.",
        "trend": "Predictions against opinion (Fig. 3). An ideal metric has a slope of 1 and "
        "an intercept of 0.",
    },
)
