"""Training CONTRIQUE: the encoder on dead leaves without ratings, and then a regression."""

from collections.abc import Callable, Mapping, Sequence
from functools import cache, partial
from pathlib import Path

import joblib
import numpy as np
import pandas as pd
import torch
import torch.nn.functional as F
from PIL import Image, ImageCms
from scipy import ndimage
from torch import Tensor

from iqabook.imaging.colour import with_channels
from iqabook.io.checkpoints import describe_checkpoint, load_checkpoint, save_checkpoint, shipped
from iqabook.io.images import (
    ImageStore,
    as_picture,
    as_unit_range,
    from_picture,
    read_image,
    write_image,
)
from iqabook.metrics.base import Metric
from iqabook.papers.contrique import brisque
from iqabook.papers.contrique.model import (
    CONTRIQUE,
    ENCODER_KIND,
    ContrastiveNetwork,
    CONTRIQUEFullReference,
    Encoder,
    ScoringNetwork,
    load_network,
    scoring_network,
)
from iqabook.papers.contrique.parameters import (
    Architecture,
    Contrastive,
    CONTRIQUERecipe,
    Leaves,
    Scorer,
)
from iqabook.runtime.devices import full_precision
from iqabook.runtime.parameters import Compute
from iqabook.runtime.seeds import generator_for, items_for_step, random_window, seed_for
from iqabook.runtime.workers import JOB_ROWS, parallel_map
from iqabook.stimuli.dead_leaves import dead_leaves
from iqabook.stimuli.kadid.catalogue import CLASSES, distort
from iqabook.stimuli.photographs import COLOURFUL, bundled
from iqabook.training.features import FULL_REFERENCE, NO_REFERENCE, Extractor
from iqabook.training.linear import fit_ridge, ridge_towards
from iqabook.training.loop import train
from iqabook.training.memo import Memo, content
from iqabook.training.model import Fitted, Lesson, Model
from iqabook.training.task import Task, Tensors, seeded

RECIPES = Path(__file__).with_name("recipes") / "contrique"
TEXTURES = ("brick", "grass", "gravel")


def write_leaves(
    settings: Leaves,
    palettes: Sequence[str],
    textures: Mapping[Path, Sequence[str]],
    seed: int,
    compute: Compute,
) -> dict[Path, list[str]]:
    """The pictures in each folder of `textures`, which may name none. Twins have the same discs."""
    jobs = np.array_split(range(settings.count), -(-settings.count // (JOB_ROWS // 2)))
    parallel_map(partial(_lay, settings, palettes, textures, seed), jobs, "leaves", compute)
    return {own: [f"{own}/{n:05}.png" for n in range(settings.count)] for own in textures}


def _lay(
    settings: Leaves,
    palettes: Sequence[str],
    textures: Mapping[Path, Sequence[str]],
    seed: int,
    numbers: np.ndarray,
) -> None:
    fine, canvas = settings.reduction, settings.side * settings.reduction
    greys = {own: [with_channels(read_image(p), 1) for p in textures[own]] for own in textures}
    for number in numbers:
        random = generator_for(seed, "palette", number)
        palette = with_channels(read_image(palettes[int(random.integers(len(palettes)))]), 3)
        radii = (fine * np.exp(random.uniform(*np.log(settings.smallest_radius))), canvas)
        for folder, own in greys.items():
            discs = generator_for(seed, "discs", number)
            picture = dead_leaves(canvas, canvas, palette, discs, radii, own)[None]
            picture = F.interpolate(picture, settings.side, mode="bicubic", antialias=True)
            write_image(picture[0], folder / f"{number:05}.png")


@cache
def _lab_transform() -> ImageCms.ImageCmsTransform:
    profiles = ImageCms.createProfile("sRGB"), ImageCms.createProfile("LAB")
    return ImageCms.buildTransform(*profiles, "RGB", "LAB")


def _mean_subtracted(picture: Image.Image) -> Image.Image:
    """Each channel less its local Gaussian mean, stretched onto 0 to 255."""
    levels = np.asarray(picture, np.float32).transpose(2, 0, 1).copy()
    detail = levels - ndimage.gaussian_filter(levels, 7 / 6, radius=3, axes=(1, 2))
    detail -= detail.min((1, 2), keepdims=True)
    detail *= 255 / (detail.max((1, 2), keepdims=True) + 0.001)
    return Image.fromarray(detail.astype(np.uint8).transpose(1, 2, 0))


# Lab and HSV are Pillow's 8-bit encodings, as in the authors' code: a negative a or b wraps round.
COLOUR_FORMS: dict[str, Callable[[Image.Image], Image.Image]] = {
    "rgb": lambda picture: picture,
    "grey": lambda picture: picture.convert("L").convert("RGB"),
    "lab": lambda picture: _lab_transform().apply(picture),
    "hsv": lambda picture: picture.convert("HSV"),
    "mean_subtracted": _mean_subtracted,
}


def two_views(
    image: Tensor, crop: int, forms: Sequence[str], random: np.random.Generator
) -> Tensor:
    """2×3×crop×crop from a 3×H×W image: a crop at full size, and one at half with anti-aliasing.

    Each is mirrored half the time, takes one of the colour `forms`, and is padded if too small.
    """
    full = as_picture(image)
    half = full.resize((full.width // 2, full.height // 2), Image.Resampling.BILINEAR)
    return torch.stack([_view(picture, crop, forms, random) for picture in (full, half)])


def _view(
    picture: Image.Image, crop: int, forms: Sequence[str], random: np.random.Generator
) -> Tensor:
    width, height = min(crop, picture.width), min(crop, picture.height)
    left, top = random.integers([picture.width - width + 1, picture.height - height + 1]).tolist()
    form = COLOUR_FORMS[forms[int(random.integers(len(forms)))]]
    view = from_picture(form(picture.crop((left, top, left + width, top + height))))
    view = view.flip(-1) if random.random() < 0.5 else view
    return F.pad(view, (0, crop - width, 0, crop - height))


def _distorted_views(
    settings: Contrastive, store: ImageStore, path: str, kind: int, random: np.random.Generator
) -> np.ndarray:
    """`two_views` after one of the `CLASSES`, in 8 bits, which pass quickly between processes."""
    image = store[path]
    height, width = (min(side, settings.window or side) for side in image.shape[-2:])
    (window,) = random_window([image], height, width, random)
    distorted = distort(as_unit_range(window), *CLASSES[kind], random, stretch=settings.stretch)
    views = two_views(distorted, settings.crop, settings.forms, random)
    return views.mul_(255).round_().to(torch.uint8).numpy()


def contrastive_loss(embeddings: Tensor, classes: Tensor, temperature: float) -> Tensor:
    """The mean of Eq. 2 over N×K embeddings, each of which shares its class with another.

    L_i = −mean_{j ∈ P(i)} log(exp(φ_ij/τ) / Σ_{m ≠ i} exp(φ_im/τ)), for cosines φ.
    """
    unit = F.normalize(embeddings.to(torch.promote_types(embeddings.dtype, torch.float32)))
    itself = torch.eye(len(unit), dtype=torch.bool, device=unit.device)
    with full_precision(unit.device):
        logits = unit @ unit.T / temperature
    positives = (classes[:, None] == classes) & ~itself
    attraction = (logits * positives).sum(1) / positives.sum(1)
    return (logits.masked_fill(itself, -torch.inf).logsumexp(1) - attraction).mean()


def initial_network(architecture: Architecture, seed: int) -> ContrastiveNetwork:
    """Where every training of this seed starts. Untrained, it is their control."""
    with seeded(seed_for(seed, "contrique")):
        return ContrastiveNetwork(architecture)


class ContrastiveTask(Task):
    """Pictures are distorted as they are loaded. An epoch is as long as pictures × 126 classes."""

    shares_norms = items_need_processes = True

    def __init__(self, settings: Contrastive, paths: Sequence[str], seed: int) -> None:
        self.model: ContrastiveNetwork = initial_network(settings.architecture, seed)
        self.settings, self.paths, self.seed = settings, paths, seed
        self.steps = settings.optimiser.total_steps(len(paths) * len(CLASSES), settings.batch_size)
        self.rows, self.store = settings.batch_size, ImageStore()

    def __getitem__(self, step: int) -> Tensors:
        """Two 8-bit 3×M×M `views` of each of this rank's pictures, and all ranks' 2N `classes`."""
        size, repeats = self.settings.batch_size, self.settings.per_class
        pictures = items_for_step(len(self.paths), size, step, seed_for(self.seed, "pictures"))
        drawn = items_for_step(len(CLASSES), -(-size // repeats), step, seed_for(self.seed, "kind"))
        classes = torch.tensor(drawn).repeat_interleave(repeats)[:size]

        slots = self.share.rows(size)
        own = self.map_items(
            partial(_distorted_views, self.settings, self.store),
            [self.paths[pictures[slot]] for slot in slots],
            classes[[*slots]].tolist(),
            [generator_for(self.seed, step, slot) for slot in slots],
        )
        views = torch.from_numpy(np.concatenate([*own]))
        return {"views": views, "classes": classes.repeat_interleave(2)}

    def losses(self, batch: Tensors, step: int) -> Tensors:
        views = as_unit_range(batch["views"])
        own = self.model(views, self.settings.recompute).unflatten(0, (-1, 2))
        patches = self.share.joined(own, self.rows).flatten(0, 1)
        classes = batch["classes"].repeat_interleave(patches.shape[1])
        loss = contrastive_loss(patches.flatten(0, 1), classes, self.settings.temperature)
        return {"contrastive": loss}


def identity(encoder: Encoder) -> str:
    """Equal for encoders that give the same maps."""
    weights = [tensor.numpy() for tensor in encoder.state_dict().values()]
    return str(joblib.hash([weights, encoder.pooled, encoder.local_contrast]))


class EncoderFeatures(Extractor):
    """k (Eq. 3), and with a reference its difference from k_ref (Eq. 4)."""

    def __init__(self, encoder: Encoder) -> None:
        super().__init__()
        self.encoder = encoder.eval()
        self.key = [identity(encoder), encoder.local_difference, encoder.cell]

    def maps(self, images: Tensor) -> list[Tensor]:
        return self.encoder.maps(images)

    def forward(self, maps: list[Tensor], reference: list[Tensor] | None) -> dict[str, Tensor]:
        compared = {FULL_REFERENCE: self.encoder.difference(reference, maps)} if reference else {}
        return {NO_REFERENCE: self.encoder.unit_means(maps)} | compared


def fit(recipe: CONTRIQUERecipe, lesson: Lesson) -> Fitted:
    """Both regressors if there are references. They shrink towards those of a start."""
    network, priors = initial_network(recipe.encoder.architecture, lesson.shared_seed), {}
    anchored = bool(recipe.compared)
    if lesson.start:
        start, design = _scorer(lesson.start)
        anchored |= design.anchored
        plain = Architecture.checked(design.model_dump(exclude={"full_reference", "anchored"}))
        network = initial_network(plain, lesson.shared_seed)
        network.encoder, priors = start.encoder, start.regressors.state_dict()
    elif recipe.checkpoint:
        network = load_network(recipe.checkpoint)
    history = pd.DataFrame()
    if recipe.train_encoder:
        (network, history), priors = _trained(network, recipe, lesson), {}
    features, regressors = EncoderFeatures(network.encoder), {}
    for form in (NO_REFERENCE, FULL_REFERENCE)[: 1 + ("reference" in lesson.rated)]:
        ridge = recipe.blind if form == NO_REFERENCE else recipe.compared
        prior = priors[key][0].numpy() if (key := f"{form}.weight") in priors else None
        if ridge:
            examples = features.examples(lesson.all_rated, form, lesson.memo)
            regressors[form] = ridge.fit(*examples, prior)
        else:
            rows = features.rows(lesson, form)
            regressors[form] = fit_ridge(*rows) if prior is None else ridge_towards(prior, *rows)
    return Fitted(*scoring_network(network, regressors, anchored), history)


def _trained(
    network: ContrastiveNetwork, recipe: CONTRIQUERecipe, lesson: Lesson
) -> tuple[ContrastiveNetwork, pd.DataFrame]:
    """After contrastive training, which all splits with the same pictures share."""
    given, settings, seed, memo = lesson.pictures, recipe.encoder, lesson.shared_seed, lesson.memo

    def make(path: Path) -> None:
        paths, folder = given, path.with_suffix("")
        if not given:
            sources = bundled(*COLOURFUL), {folder: bundled(*TEXTURES)}
            paths = write_leaves(recipe.leaves, *sources, seed, memo.compute)[folder]
        task = ContrastiveTask(settings, paths, seed)
        task.model = network
        history = train(task, settings.optimiser, memo.compute, lesson.label).reports
        reports = {str(name): own.tolist() for name, own in history.items()}
        save_checkpoint(path, network, ENCODER_KIND, network.architecture, reports)

    pictures = [*map(content, given)] or recipe.leaves.model_dump()
    path = memo.file([identity(network.encoder), settings.model_dump(), pictures, seed], make)
    return load_network(path), pd.DataFrame(describe_checkpoint(path)["training_data"])


def score(form: str, checkpoint: Path, pairs: pd.DataFrame, memo: Memo) -> pd.DataFrame:
    """The metric's scores, from features that are kept."""
    network = _scorer(checkpoint)[0]
    features = EncoderFeatures(network.encoder).of(pairs, memo)[form]
    return pd.DataFrame(network.regressors[form](torch.from_numpy(features)).detach().numpy())


def _scorer(path: Path) -> tuple[ScoringNetwork, Scorer]:
    design = Scorer.checked(describe_checkpoint(path)["architecture"])
    return load_checkpoint(path, CONTRIQUE.name, lambda _: ScoringNetwork(design)), design


def _model(metric: type[Metric], form: str) -> Model:
    """Both forms come from one training, and one checkpoint."""
    return Model(
        metric,
        CONTRIQUERecipe,
        fit,
        RECIPES,
        default="every_stage",
        kind=CONTRIQUE.name,
        shipped=shipped("contrique"),
        score=partial(score, form),
        on_features=True,
    )


MODELS = [
    _model(CONTRIQUE, NO_REFERENCE),
    _model(CONTRIQUEFullReference, FULL_REFERENCE),
    brisque.MODEL,
]
