"""How VAE-QA joins the workbook."""

from iqabook.runtime.paper import Paper

PAPER = Paper(
    title="VAE-QA",
    about="Raviv and Chechik, 2024: quality from a generative representation.",
    order=5,
    sections={"rated_leaves": ".parameters:RatedLeaves"},
    metrics=[".metric:VAEQA"],
    models={"vae_qa": ".fit:MODEL", "vae_qa_probe": ".probe:MODEL"},
    colours={"vae_qa(_centre|_mean|_probe)?": "orange", "vae_qa_(random|imagenet)(_probe)?": "sky"},
    names={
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
    },
    set_names={"simulated_leaves": "simulated dead leaves"},
    captions={
        "crops": "Agreement against the number of crops that are averaged (Fig. 5). Small "
        "crops need many.",
        "distortions": "Agreement within each kind of distortion (Fig. 4).",
        "memory": "The peak memory of scoring one pair (Fig. 6).",
        "printed_.*": "This run's figures beside the printed ones, which are for all of the dataset"
        " and a far larger encoder.",
        "reconstructions": "Photographs after the narrow VAE. Fine detail is lost, so the head"
        " also sees early layers.",
        "scatter": "Predictions against opinion (Fig. 2 and 3). A narrow band means good "
        "agreement.",
        "table_.*": "VAE-QA beside its controls and the baselines. The paper's thesis needs a "
        "lead over the ImageNet features.",
    },
)
