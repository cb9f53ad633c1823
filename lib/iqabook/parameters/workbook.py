"""All of params.yaml, for checking it before a long run. Stages import only their own sections."""

from pydantic import NonNegativeInt

from iqabook.parameters.base import Section
from iqabook.parameters.compute import Compute
from iqabook.parameters.coniqa import ConIQAParameters
from iqabook.parameters.data import Dataset, Photographs, Raters, Splits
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
    dataset: Dataset
    splits: Splits
    coniqa: ConIQAParameters

    @property
    def metrics(self) -> tuple[str, ...]:
        """Every baseline that some stage scores."""
        return self.coniqa.baselines
