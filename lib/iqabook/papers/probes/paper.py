"""How the workbook's own models join it."""

from iqabook.runtime.paper import Paper

PAPER = Paper(
    title="",  # they are no paper, and have no chapter
    about="Linear probes of ResNet-18, and controls that know almost nothing.",
    order=90,
    metrics=[".metric:FullReferenceProbe", ".metric:Probe"],
    models={
        "probe_fr": ".fit:FULL_REFERENCE_MODEL",
        "probe": ".fit:MODEL",
        "mdsi_contrast": ".contrast:MODEL",
    },
    colours={"probe(_fr|_alone)?": "purple", "mdsi_contrast|lookup(_type)?": "#000000"},
    names={
        "probe_fr": "Our probe, with a reference",
        "probe": "Our probe, no reference",
        "probe_alone": "Our probe, no reference, without BIQ2021",
        "mdsi_contrast": "Control: MDSI and contrast",
        "lookup": "Control: type and level",
        "lookup_type": "Control: type alone",
    },
)
