"""CFIQA's one-reference form on the leaderboard's splits."""

from functools import partial

from iqabook._retired.contest import Contest
from iqabook._retired.sections import Rated
from iqabook.papers.cfiqa.features import extract_in_pieces, load_backbone, model_input
from iqabook.papers.cfiqa.parameters import Architecture
from iqabook.papers.cfiqa.task import CFIQATask
from iqabook.ratings.opinion import unit_quality
from iqabook.runtime.seeds import seed_for


def train_splits(contest: Contest) -> None:
    """As `rated_cfiqa` does, with the dataset's saliency maps or else SDSP's."""
    if contest.is_main:
        contest.reuse("build/cfiqa_rated")
        return
    rated, settings = contest.rated, Rated.checked(contest.parameters["cfiqa_rated"])
    training, size, views = settings.training, settings.size, {"reference": rated.pairs}
    design = Architecture(backbone=training.backbone, size=size, head=training.head)
    load = partial(load_backbone, weights=contest.stage_output("build/weights"))
    features = extract_in_pieces(views, [design.backbone], load, size, None, contest.compute)
    for split in rated.splits:
        known, seed = rated.part(split, "train"), contest.parameters["training_seed"]
        data = model_input(features, design)[known.index.to_list()], unit_quality(known["mos"])
        task = CFIQATask(design, training, *data, known["source"], seed_for(seed, split))
        contest.carry_on(task.model)
        contest.save(split, "cfiqa", task.trained(contest.compute), design)
