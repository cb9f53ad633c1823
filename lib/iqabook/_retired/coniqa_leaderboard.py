"""ConIQA on the leaderboard's splits."""

from dataclasses import replace

from iqabook._retired.contest import Contest
from iqabook._retired.sections import ConIQATraining as Training
from iqabook._retired.training_pairs import TrainingPairs
from iqabook.papers.coniqa.task import ConIQATask
from iqabook.training.loop import train


def train_splits(contest: Contest) -> None:
    """As `train_coniqa` does."""
    if contest.is_main:
        contest.reuse("build/coniqa/splits")
        return
    rated, settings = contest.rated, Training.checked(contest.parameters["coniqa.training"])
    others = TrainingPairs.read(settings, contest.stage_output)
    if contest.unlabelled is not None:
        others = replace(others, unlabelled=contest.unlabelled)
    for split in rated.splits:
        pairs, validation = others.for_split(rated, split), rated.part(split, "validation")
        task = ConIQATask(settings, pairs, contest.parameters["training_seed"], validation)
        contest.carry_on(task.model)
        train(task, settings.optimiser, contest.compute)
        contest.save(split, "coniqa", task.model, settings.architecture)
