"""How ConIQA joins the workbook."""

from iqabook.runtime.paper import Paper

PAPER = Paper(
    title="ConIQA",
    about="Eybposh et al., 2024: the quality of holographic renderings.",
    order=1,
    sections={"coniqa": ".parameters:ConIQAParameters"},
    metrics=[".metric:ConIQA", ".metric:HologramConIQA"],
    contestants=[".metric:ConIQA"],
    trainer=".leaderboard:train_splits",
    trainer_inputs=["build/coniqa", "build/holograms", "build/pool"],
    trainer_parameters=["coniqa.training"],
    also_shipped={"coniqa_cgh": "build/coniqa/coniqa.safetensors"},
    colours={"coniqa(_cgh)?|semi_supervised": "vermilion", "supervised": "sky"},
    names={"coniqa": "ConIQA", "coniqa_cgh": "ConIQA for holograms"},
)
