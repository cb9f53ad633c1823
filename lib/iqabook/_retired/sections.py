"""The sections of the parameter files of earlier releases."""

from collections.abc import Mapping
from functools import reduce
from typing import Any, Literal, Self

from pydantic import Field, PositiveInt, model_validator

from iqabook.datasets.parameters import Dataset, Splits
from iqabook.papers.cfiqa import parameters as cfiqa
from iqabook.papers.coniqa import parameters as coniqa
from iqabook.papers.contrique import parameters as contrique
from iqabook.papers.vaeqa import parameters as vaeqa
from iqabook.pretrained.backbones import BackboneName
from iqabook.runtime.parameters import Section, merged, nested, value_at


class ConIQATraining(coniqa.ConIQARecipe):
    """`coniqa.training`."""

    unlabelled_from: Literal["holograms", "pool"] = "holograms"


class Consistency(Section):
    """The comparison with and without consistency training. A budget of null is every pair."""

    budgets: tuple[PositiveInt | None, ...] = Field(min_length=1)
    seeds: int = Field(ge=2)
    steps: PositiveInt
    unlabelled: PositiveInt
    after: float = Field(ge=0, lt=1)
    width: int = Field(ge=2, le=128)


class ConIQAParameters(Section):
    """The whole section."""

    baselines: tuple[str, ...] = Field(min_length=1)
    training: ConIQATraining
    consistency: Consistency


class Confusion(Section):
    """The networks whose features both studies use. `saliency` is a `module:callable`."""

    backbones: tuple[BackboneName, ...] = Field(min_length=1)
    rcf_checkpoint: str | None
    saliency: str | None


class StudyParameters(Section):
    """What the two studies have in common."""

    dataset: Dataset
    baselines: tuple[str, ...] = Field(min_length=1)
    size: cfiqa.Size
    training: cfiqa.Training


class CFIQAParameters(StudyParameters):
    """The `cfiqa` section."""

    stimuli: cfiqa.Mixtures
    plus_backbone: BackboneName


class ARIQAParameters(StudyParameters):
    """The `ariqa` section."""

    stimuli: cfiqa.Scenes
    svr_splits: PositiveInt


class Rated(Section):
    """The `cfiqa_rated` section: the one-reference form, on the workbook's `dataset`."""

    size: cfiqa.Size
    training: cfiqa.Training


class ContrastiveTraining(contrique.Contrastive):
    """`contrique.training`. `paper_recipe` holds changes to it, for one more encoder."""

    paper_recipe: dict[str, Any] | None = None

    @model_validator(mode="after")
    def _changes_fit(self) -> Self:
        if self.paper_recipe is not None:
            self.as_in_the_paper()
        return self

    def as_in_the_paper(self) -> Self:
        """With the changes of `paper_recipe`."""
        return self.checked(
            merged(self.model_dump(exclude={"paper_recipe"}), self.paper_recipe or {})
        )


class CONTRIQUEParameters(Section):
    """The whole section."""

    images: contrique.Images
    training: ContrastiveTraining
    checkpoint: str | None
    stimuli: contrique.Stimuli
    dataset: Dataset
    public: tuple[str, ...]
    baselines: tuple[str, ...]
    splits: Splits


# The names of datasets that are not public ones.
OWN_SETS = ("dataset", "simulated_distortions", "simulated_leaves")


class Transfer(Section):
    """An experiment across datasets: all of one trains, and all of each other tests."""

    train: str
    test: tuple[str, ...] = Field(min_length=1)

    @model_validator(mode="after")
    def _sets_differ(self) -> Self:
        if self.train in self.test:
            raise ValueError(f"{self.train} cannot both train and test")
        return self


class Data(Section):
    """The experiments, whose datasets are named by `OWN_SETS` or as public ones.

    Across datasets, the first `across_seeds` splits each give a seed and validation pictures.
    """

    within: tuple[str, ...] = Field(min_length=1)
    across: tuple[Transfer, ...]
    leaves: vaeqa.Leaves
    splits: Splits
    split_files: str | None
    undistorted_copies: bool
    across_seeds: PositiveInt = 3
    digest: str | None = None

    @model_validator(mode="after")
    def _can_choose_an_epoch(self) -> Self:
        if not self.splits.validation:
            raise ValueError("splits.validation must be above 0: it chooses the epoch")
        if len({transfer.train for transfer in self.across}) < len(self.across):
            raise ValueError("across may name each training set once")
        return self

    @property
    def names(self) -> list[str]:
        """Every dataset that some experiment uses."""
        crossed = (name for transfer in self.across for name in (transfer.train, *transfer.test))
        return list(dict.fromkeys([*self.within, *crossed]))


class Pretraining(vaeqa.Autoencoding):
    """`vaeqa.vae`, whose `folder` holds the pictures to train on."""

    folder: str | None
    digest: str | None = None


class HeadTraining(vaeqa.Learning):
    """`vaeqa.training`, which also names the network of the ImageNet control."""

    imagenet: BackboneName


class VAEQAParameters(Section):
    """The whole section."""

    dataset: Dataset
    data: Data
    vae: Pretraining
    training: HeadTraining
    baselines: tuple[str, ...]


class Teaching(Section):
    """Changes to the parameters of the leaderboard's trainers, for two rounds of training.

    Each model `first` learns the pool alone, once for all splits, and `then` carries on with a
    split's rated pairs. The second changes are laid over the first.
    """

    first: dict[str, Any]
    then: dict[str, Any]


class Leaderboard(Section):
    """The `baselines`, and `further` datasets: public ones, or simulated_distortions."""

    further: tuple[str, ...]
    baselines: tuple[str, ...]


class Shipped(Section):
    """How the weights in the package are made and tested.

    Attributes:
        human: the public dataset that trains beside the pool, `repeats` times over.
        validation: the share of the pool's photographs, and of its scenes, that does not train.
        changes: to the parameters that the papers' trainers read, for these models alone.
        tests: public datasets whose ratings nothing has learnt from.
    """

    human: str
    repeats: PositiveInt
    validation: float = Field(gt=0, lt=1)
    changes: dict[str, Any]
    tests: tuple[str, ...]
    baselines: tuple[str, ...]


def with_changes(values: Mapping[str, Any], *changes: Mapping[str, Any]) -> dict[str, Any]:
    """Values by dotted key, with some nested `changes` to params.yaml laid over them in turn."""
    return {
        key: value_at(reduce(merged, changes, nested(key, value)), key)
        for key, value in values.items()
    }
