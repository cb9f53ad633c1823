"""How CFIQA, with ARIQA, joins the workbook."""

from iqabook.runtime.paper import Paper

FAMILIES = {
    "baseline": "Baseline",
    "cfiqa": "CFIQA",
    "ariqa": "ARIQA",
    "lpips_retrained": "LPIPS retrained",
}
NETWORKS = {
    "squeezenet1_1": "SqueezeNet",
    "alexnet": "AlexNet",
    "vgg16": "VGG-16",
    "vgg19": "VGG-19",
}
NETWORKS |= {f"resnet{depth}": f"ResNet-{depth}" for depth in (18, 34, 50)}
NETWORKS |= {f"resnet{depth}_a1": f"ResNet-{depth}, timm" for depth in (18, 50)}
MODELS = FAMILIES | {f"{key}_plus": f"{name}+" for key, name in FAMILIES.items()}
MODELS |= {f"{m}_{n}": f"{MODELS[m]} ({NETWORKS[n]})" for m in MODELS for n in NETWORKS}
ABLATIONS = {
    "all": "all combined",
    "ranking_only": "only the ranking loss",
    "no_attention": "without either attention",
    "no_spatial": "without spatial attention",
    "no_channel": "without channel attention",
    "no_ranking": "without the ranking loss",
    "no_scoring": "without the score loss",
}

PAPER = Paper(
    title="CFIQA and ARIQA",
    about="Duan et al., 2022: superimposed pictures, and AR.",
    order=2,
    sections={
        "cfiqa": ".parameters:CFIQASection",
        "ariqa": ".parameters:ARIQASection",
        "recomputed": ".parameters:Recomputed",
    },
    metrics=[".metric:CFIQA", ".metric:ARIQA"],
    models={
        "cfiqa": ".fit:CFIQA_MODEL",
        "ariqa": ".fit:ARIQA_MODEL",
        "feature_distance": ".baseline:MODEL",
    },
    layouts={"cfiqa": ".layouts:cfiqa", "ariqa": ".layouts:ariqa"},
    paths={"ariqa.stimuli.panoramas": "ariqa.stimuli.digest"},
    pin=".inputs:pin",
    colours={"|".join(["(cfiqa|ariqa)(_.*)?", *ABLATIONS]): "blue", "baseline(_.*)?": "sky"},
    names=MODELS | ABLATIONS | {"weight": "λ"},
    set_names={"simulated_cfiqa": "simulated mixtures", "simulated_ariqa": "simulated AR scenes"},
    captions={
        "ablation": "CFIQA with parts left out (Table II). Overlapping intervals mean that a part"
        " makes little difference.",
        "ariqa": "ARIQA beside retrained LPIPS and the untrained distances (Table IV).",
        "cfiqa": "Every method on superimposed pictures (Table I). Compare each trained model "
        "with the untrained distance in the same network.",
        "distortions": "Opinion of AR scenes by distortion and mixing value. More transparent "
        "content is rated lower.",
        "examples": "Mixtures with CFIQA's saliency and its map of distances. Bright places count"
        " against the picture.",
        "opinion": "The mixing values, and the opinion scores that follow from them (Fig. 2 and "
        "4).",
        "roc_.*": "How well each method tells different pairs from similar ones, and better "
        "from worse (Fig. 7 and 13). Larger areas are better.",
        "table_.*": "The classical rows of Tables I and III, recomputed from the authors' scores, "
        "beside the printed figures.",
        "types": "Three ways to apply a classical metric to an AR scene (Table III). Compare "
        "the panels for each metric.",
    },
)
