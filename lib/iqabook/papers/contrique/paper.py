"""How CONTRIQUE joins the workbook."""

from iqabook.runtime.paper import Paper

PAPER = Paper(
    title="CONTRIQUE",
    about="Madhusudana et al., 2022: quality learnt from synthetic pictures.",
    order=4,
    sections={"contrique": ".parameters:CONTRIQUESection"},
    metrics=[".metric:CONTRIQUE", ".metric:CONTRIQUEFullReference"],
    models={
        "contrique": ".fit:MODEL",
        "contrique_fr": ".fit:FULL_REFERENCE_MODEL",
        "brisque": ".controls:BRISQUE_MODEL",
    },
    paths={f"contrique.images.{key}": "contrique.images.digest" for key in ("textures", "folder")},
    colours={
        "contrique(_fr)?|(textured_)?leaves|folder|released|real_pictures": "green",
        "untrained": "sky",
    },
    names={
        "contrique": "CONTRIQUE, no reference",
        "contrique_fr": "CONTRIQUE, with a reference",
        "leaves": "dead leaves",
        "textured_leaves": "textured dead leaves",
        "folder": "your folder",
        "untrained": "untrained encoder",
        "real_pictures": "photographs",
        "released": "the authors' encoder",
    },
    captions={
        "distortions": "The 25 kinds of distortion that the encoder learns to tell apart.",
        "embedding": "The encoder's features in two dimensions. Distortions that form clusters are"
        " those that it can tell apart.",
        "samples": "The synthetic training pictures (Fig. 2): dead leaves, plain and textured.",
        "statistics": "Statistics of dead leaves and of photographs (Fig. 3). Similar curves are "
        "the reason to train on leaves.",
        "table_.*": "Each encoder's agreement with opinion. Training has helped only where it is "
        "ahead of the untrained encoder.",
    },
)
