"""What the recipes of CFIQA and ARIQA hold, and the sections `cfiqa`, `ariqa` and `recomputed`."""

from collections.abc import Collection
from typing import Annotated, Literal, Self

from pydantic import Field, NonNegativeFloat, PositiveFloat, PositiveInt, model_validator

from iqabook.pretrained import BackboneName
from iqabook.runtime.parameters import Optimiser, OptionalPath, Section
from iqabook.training.model import Recipe

Side = Annotated[int, Field(ge=32)]
# A shorter side, the viewing distance that SSIM and FSIM assume, half the picture's size, or None
# for the picture as it is. Only the last two see every picture at one scale.
Size = Side | Literal["viewing", "half"] | None


class Head(Section):
    """The trained part. `convolutions` is 2 in the paper and 1 in the released code."""

    hidden: PositiveInt
    convolutions: Literal[1, 2]
    channel_attention: bool
    spatial_attention: bool


class Architecture(Section):
    """A whole model. Pictures are resized to `size`.

    With `anchored`, a distance below that of an exact copy is mirrored at it, so the copy is best.
    With `exact`, ARIQA adds only how much nearer the view is to the `background` than the reference
    is, so that a perfect view has 0 on any background.
    """

    backbone: BackboneName
    size: Size
    head: Head
    edges: bool = False
    rcf_checkpoint: str | None = None
    background: bool = False
    anchored: bool | Literal["exact"] = False

    @property
    def from_perfect(self) -> bool:
        """Whether it needs the distance between the reference and the background."""
        return self.background and self.anchored == "exact"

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


class CFIQARecipe(Training, Recipe):
    """A whole model and its training.

    Attributes:
        edges: add the taps of RCF's trunk, as the "+" models do. Without an `rcf_checkpoint` that
            trunk has VGG-16's weights.
        saliency: a `module:callable`, for data without maps; None is SDSP.
        rank_within: what two stimuli must share to be ranked against each other.
    """

    size: Size
    edges: bool
    rcf_checkpoint: str | None
    saliency: str | None
    rank_within: Literal["mixture", "scene"]
    anchored: bool | Literal["exact"] = False

    @property
    def departures(self) -> list[str]:
        return ["scores that are anchored at an exact copy's"] * bool(self.anchored)

    def unused(self, given: Collection[str]) -> set[str]:
        keys = self.optimiser.unused("optimiser")
        if "start" in given:
            keys |= {*Architecture.model_fields}
        return keys if self.edges else keys | {"rcf_checkpoint"}


class DistanceRecipe(Recipe):
    """The paper's Baseline, or with a number of `layers` to choose, its Baseline+ on VGG-16."""

    backbone: BackboneName
    size: Size
    layers: int | None = Field(ge=1, le=30)

    @property
    def learns(self) -> bool:
        return self.layers is not None

    @model_validator(mode="after")
    def _searches_vgg16(self) -> Self:
        if self.layers and self.backbone != "vgg16":
            raise ValueError("layers can be chosen only in vgg16")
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
    panoramas: OptionalPath
    raters: int = Field(ge=2)


class CFIQASection(Section):
    """The `cfiqa` section."""

    stimuli: Mixtures


class ARIQASection(Section):
    """The `ariqa` section. Type III is a mean over `svr_splits` random splits."""

    stimuli: Scenes
    svr_splits: PositiveInt


class Recomputed(Section):
    """Whose published tables are recomputed, and where their released scores lie."""

    papers: tuple[Literal["cfiqa"], ...]
    folder: str
    svr_splits: PositiveInt
