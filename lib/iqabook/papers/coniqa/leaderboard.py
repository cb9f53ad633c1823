"""ConIQA on the leaderboard's splits."""

from iqabook.datasets.manifest import read_manifest
from iqabook.papers.coniqa.batches import TrainingPairs
from iqabook.papers.coniqa.parameters import Training
from iqabook.papers.coniqa.task import ConIQATask
from iqabook.training.contest import Contest
from iqabook.training.loop import train


def train_splits(contest: Contest) -> None:
    """As `train_coniqa` does, with holograms as the unlabelled pairs if there are no others."""
    if contest.is_main:
        contest.reuse("build/coniqa/splits")
        return
    rated, settings = contest.rated, Training.checked(contest.parameters["coniqa.training"])
    files = (f"build/holograms/{kind}/manifest.csv" for kind in ("bottom", "unlabelled"))
    holograms = [read_manifest(contest.stage_output(file)).pairs for file in files]
    pools = holograms if contest.unlabelled is None else [holograms[0], contest.unlabelled]
    for split in rated.splits:
        known, validation = rated.part(split, "train"), rated.part(split, "validation")
        pairs = TrainingPairs(known, *(rated.without_held_out(split, own) for own in pools))
        task = ConIQATask(settings, pairs, contest.parameters["training_seed"], validation)
        train(task, settings.optimiser, contest.compute, f"ConIQA {split}")
        contest.save(split, "coniqa", task.model, settings.architecture)
