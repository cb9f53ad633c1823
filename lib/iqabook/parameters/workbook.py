"""All of params.yaml, for checking it before a long run. Stages import only their own sections."""

from pydantic import NonNegativeInt, PositiveInt

from iqabook.parameters.base import Section
from iqabook.parameters.compute import Compute
from iqabook.parameters.coniqa import ConIQAParameters
from iqabook.parameters.data import Dataset, Photographs, PublicDataset, Raters, Recomputed, Splits
from iqabook.parameters.holography import DeepCGHTraining, Display, Holograms


class Workbook(Section):
    """The whole file."""

    seed: NonNegativeInt
    compute: Compute
    photographs: Photographs
    weights: tuple[str, ...]
    own_code: str | None
    display: Display
    deepcgh: DeepCGHTraining
    holograms: Holograms
    raters: Raters
    datasets: dict[str, PublicDataset]
    dataset: Dataset
    splits: Splits
    resamples: PositiveInt
    recomputed: Recomputed
    coniqa: ConIQAParameters

    @property
    def metrics(self) -> tuple[str, ...]:
        """Every baseline that some stage scores."""
        return self.coniqa.baselines
