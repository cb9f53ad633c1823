"""The `confusion`, `cfiqa`, `ariqa`, `cfiqa_rated` and `recomputed` sections."""

from typing import Annotated, Literal, Self

from pydantic import Field, NonNegativeFloat, PositiveFloat, PositiveInt, model_validator

from iqabook.datasets.parameters import Dataset
from iqabook.pretrained.backbones import BackboneName
from iqabook.runtime.parameters import Section
from iqabook.training.parameters import Optimiser

Side = Annotated[int, Field(ge=32)]
# A shorter side, the viewing distance that SSIM and FSIM assume, or None for the picture as it is.
Size = Side | Literal["viewing"] | None


class Confusion(Section):
    """The networks whose features both studies use. `saliency` is a `module:callable`."""

    backbones: tuple[BackboneName, ...] = Field(min_length=1)
    rcf_checkpoint: str | None
    saliency: str | None


class Head(Section):
    """The trained part. `convolutions` is 2 in the paper and 1 in the released code."""

    hidden: PositiveInt
    convolutions: Literal[1, 2]
    channel_attention: bool
    spatial_attention: bool


class Architecture(Section):
    """A whole model. Pictures are resized to `size`."""

    backbone: BackboneName
    size: Size
    head: Head
    edges: bool = False
    rcf_checkpoint: str | None = None
    background: bool = False

    @property
    def networks(self) -> tuple[str, ...]:
        """The backbone, and RCF's trunk in a "+" model."""
        return (self.backbone, "rcf") if self.edges else (self.backbone,)


class Training(Section):
    """One run. An epoch is a pass over the pairs of stimuli that are ranked against each other."""

    backbone: BackboneName
    head: Head
    batch_size: PositiveInt
    ranking_weight: NonNegativeFloat
    score_weight: NonNegativeFloat
    optimiser: Optimiser

    @model_validator(mode="after")
    def _has_a_loss(self) -> Self:
        if not self.ranking_weight + self.score_weight:
            raise ValueError("ranking_weight and score_weight cannot both be 0")
        return self


class Mixtures(Section):
    """Simulated CFIQA stimuli: square, with λ from Beta(`beta`, `beta`)."""

    count: int = Field(ge=8)
    side: Side
    beta: PositiveFloat
    raters: int = Field(ge=2)


class Scenes(Section):
    """Simulated ARIQA stimuli. `panoramas` is a folder of equirectangular pictures."""

    count: int = Field(ge=4)
    height: Side
    width: Side
    field_of_view: float = Field(gt=0, lt=180)
    panoramas: str | None
    digest: str | None = None
    raters: int = Field(ge=2)


class StudyParameters(Section):
    """What the two studies have in common."""

    dataset: Dataset
    baselines: tuple[str, ...] = Field(min_length=1)
    size: Size
    training: Training


class CFIQAParameters(StudyParameters):
    """The `cfiqa` section."""

    stimuli: Mixtures
    plus_backbone: BackboneName


class ARIQAParameters(StudyParameters):
    """The `ariqa` section."""

    stimuli: Scenes
    svr_splits: PositiveInt


class Rated(Section):
    """The `cfiqa_rated` section: the one-reference form, on the workbook's `dataset`."""

    size: Size
    training: Training


class Recomputed(Section):
    """Whose published tables are recomputed, and where their released scores lie."""

    papers: tuple[Literal["cfiqa"], ...]
    folder: str
    svr_splits: PositiveInt
