"""What methods and datasets are called in figures and tables, and their colours."""

import re

# Okabe and Ito's palette, which is safe for the colour-blind.
PALETTE = {"blue": "#0072B2", "orange": "#E69F00", "green": "#009E73"}
PALETTE |= {"vermilion": "#D55E00", "sky": "#56B4E9", "purple": "#CC79A7"}
BLUE, ORANGE, GREEN, VERMILION, SKY, PURPLE = PALETTE.values()
GREY, BLACK = "#666666", "#000000"

FAMILIES = {"baseline": "Baseline", "cfiqa": "CFIQA", "ariqa": "ARIQA"}
FAMILIES |= {f"{key}_plus": f"{name}+" for key, name in FAMILIES.items()}
FAMILIES |= {"lpips_retrained": "LPIPS retrained"}
BACKBONES = {"squeezenet1_1": "SqueezeNet", "alexnet": "AlexNet"}
BACKBONES |= {f"vgg{depth}": f"VGG-{depth}" for depth in (16, 19)}
BACKBONES |= {f"resnet{depth}": f"ResNet-{depth}" for depth in (18, 34, 50)}
BACKBONES |= {f"resnet{depth}_a1": f"ResNet-{depth}, timm" for depth in (18, 50)}
ABLATIONS = {
    "all": "all combined",
    "ranking_only": "only the ranking loss",
    "no_attention": "without either attention",
    "no_spatial": "without spatial attention",
    "no_channel": "without channel attention",
    "no_ranking": "without the ranking loss",
    "no_scoring": "without the score loss",
}
CONSISTENCY = {"semi_supervised": "with consistency", "flips": "flips alone"}
CONSISTENCY |= {"supervised": "supervised alone"}
DATASETS = {
    **{name.lower(): name for name in "LIVE CSIQ TID2013 CID22 BIQ2021 CLIVE FLIVE SPAQ".split()},
    "kadid10k": "KADID-10k",
    "koniq10k": "KonIQ-10k",
    "hqa1k": "HQA1k",
    "simulated_cgh": "simulated holograms",
    "simulated_cfiqa": "simulated mixtures",
    "simulated_ariqa": "simulated AR scenes",
    "simulated_vsm": "simulated complex holograms",
    "simulated_distortions": "simulated distortions",
    "simulated_leaves": "simulated dead leaves",
}
NAMES = {
    **DATASETS,
    # Established metrics, and ways to make a hologram
    **{name.lower(): name for name in ("DeepQA", "PieAPP", "WaDIQaM", "Cosine", "FSIMc", "VIFp")},
    "hyperiqa": "HyperIQA",
    **{f"{name}_saliency": f"{name.upper()} + saliency" for name in ("ssim", "fsim", "gmsm")},
    "lpips_alex": "LPIPS",
    "lpips_vgg": "LPIPS (VGG)",
    "lpips_squeeze": "LPIPS (Squeeze)",
    "ssimulacra2": "SSIMULACRA 2",
    "psnr_y": "PSNR (Y)",
    "ssim_y": "SSIM (Y)",
    "ssim_fullres": "SSIM (full size)",
    "gerchberg_saxton": "Gerchberg-Saxton",
    "novo_cgh": "NOVO-CGH",
    "deep_cgh": "DeepCGH",
    # ConIQA
    "coniqa": "ConIQA",
    "coniqa_cgh": "ConIQA for holograms",
    "coniqa_pool_alone": "ConIQA, pool alone",
    **CONSISTENCY,
    # CFIQA and ARIQA
    **FAMILIES,
    **{f"{f}_{b}": f"{FAMILIES[f]} ({BACKBONES[b]})" for f in FAMILIES for b in BACKBONES},
    **ABLATIONS,
    "weight": "λ",
    # VSM
    **{f"vsm{number}": f"VSM{number}" for number in ("", *range(1, 9))},
    "weakest": "VSM's weakest",
    "ssim_complex": "SSIM of Re and Im",
    # CONTRIQUE
    "contrique": "CONTRIQUE, no reference",
    "contrique_fr": "CONTRIQUE, with a reference",
    "leaves": "dead leaves",
    "textured_leaves": "textured dead leaves",
    "folder": "your folder",
    "untrained": "untrained encoder",
    "real_pictures": "photographs",
    "released": "the authors' encoder",
    "paper_recipe": "the paper's recipe",
    # VAE-QA
    "vae_qa": "VAE-QA",
    "vae_qa_centre": "VAE-QA, centre crop",
    "vae_qa_mean": "VAE-QA, plain mean of crops",
    "vae_qa_imagenet": "head on ImageNet features",
    "vae_qa_random": "head on a random encoder",
    "vae_qa_probe": "linear probe of the VAE",
    "vae_qa_imagenet_probe": "linear probe, ImageNet",
    "vae_qa_random_probe": "linear probe, random",
    "this_size": "VAE-QA at this run's size",
    "paper_size": "VAE-QA at the paper's size",
    "ahiq_centre": "AHIQ, centre crop",
    "ahiq_reported": "AHIQ, as its authors report",
    # Our own models and controls
    "probe_fr": "Our probe, with a reference",
    "probe": "Our probe, no reference",
    "probe_alone": "Our probe, no reference, without BIQ2021",
    "mdsi_contrast": "Control: MDSI and contrast",
    "lookup": "Control: type and level",
    "lookup_type": "Control: type alone",
}
ACRONYMS = re.compile(
    r"(iw_|ms_)?(ssim|psnr|n?mse)|mae|rmse|vif|ifc|nqm|fsim|gsi|gms[dm]|pamse|ltg|vsi|dss|mdsi|nlpd"
    r"|dists|ahiq|scqi|dog_ssim|brisque|niqe|cornia|hosa|db_cnn|pqr|biecon"
)
# The names that each colour is for.
COLOURS = {
    VERMILION: "coniqa(_cgh|_pool_alone)?|semi_supervised",
    BLUE: "|".join(["(cfiqa|ariqa)(_.*)?", *ABLATIONS]),
    GREEN: "contrique(_fr)?|(textured_)?leaves|folder|released|real_pictures",
    ORANGE: "vae_qa(_centre|_mean|_probe)?",
    PURPLE: r"vsm\d?|weakest|probe(_fr|_alone)?",
    SKY: "supervised|baseline(_.*)?|untrained|vae_qa_(random|imagenet)(_probe)?",
    BLACK: "mdsi_contrast|lookup(_type)?",
}


def method_colour(name: str) -> str:
    """One colour for each paper's models, one for their controls, and grey for the rest."""
    return next((colour for colour, names in COLOURS.items() if re.fullmatch(names, name)), GREY)


def display_name(name: str) -> str:
    """A metric or an algorithm as the literature writes it. Users' names stay as they are."""
    return name.upper().replace("_", "-") if ACRONYMS.fullmatch(name) else NAMES.get(name, name)


def sized_name(name: str, small: bool, changed: bool, parameters: float | None) -> str:
    """`display_name`, and whether a model has `changed` its paper's method, or is `small`."""
    size = f", {parameters / 1e6:.1f} M" if parameters and parameters > 0 else ""
    notes = ["changed"] * changed + [f"small{size}"] * small
    return display_name(name) + f" ({', '.join(notes)})" * bool(notes)


def with_dataset_names(text: str) -> str:
    """The text with `LIVE` for the key `live`, and so on."""
    return re.sub(rf"\b({'|'.join(DATASETS)})\b", lambda key: DATASETS[key[0]], text)
