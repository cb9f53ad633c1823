"""VAE-QA on the leaderboard's splits."""

from iqabook._retired.contest import Contest
from iqabook._retired.sections import HeadTraining as Training
from iqabook.datasets.pool import read_pool
from iqabook.io.checkpoints import describe_checkpoint
from iqabook.papers.vaeqa.encoders import VAEFeatures
from iqabook.papers.vaeqa.parameters import VAE
from iqabook.papers.vaeqa.pretraining import load_autoencoder
from iqabook.papers.vaeqa.task import VAEQATask
from iqabook.ratings.opinion import unit_quality
from iqabook.runtime.seeds import seed_for
from iqabook.runtime.workers import parallel_map
from iqabook.training.loop import train


def train_splits(contest: Contest) -> None:
    """Train a head on the VAE of `train_vae`."""
    rated = contest.rated.with_validation(0.2, contest.parameters["seed"])
    settings = Training.checked(contest.parameters["vaeqa.training"])
    file = contest.stage_output("build/vae/vae.safetensors")
    design = VAE.checked(describe_checkpoint(file)["architecture"])
    whole_pool = read_pool(contest.stage_output("build/pool"), wanted=settings.pool > 0)

    def train_head(split: str) -> None:
        parts = [rated.part(split, role) for role in ("train", "validation")]
        parts.append(rated.without_held_out(split, whole_pool))
        known, validation, pool = (part.assign(quality=unit_quality(part["mos"])) for part in parts)
        encoder, seed = VAEFeatures(load_autoencoder(file)), contest.parameters["training_seed"]
        task = VAEQATask(settings, design, encoder, known, validation, seed_for(seed, split), pool)
        contest.carry_on(task.model)
        train(task, settings.optimiser, contest.compute)
        contest.save(split, "vae_qa", task.model, task.model.architecture)

    parallel_map(train_head, rated.splits, "VAE-QA", contest.compute, "training")
