"""A widget that changes a picture, and shows what the metrics make of the change."""

import html
import tempfile
from collections.abc import Mapping
from pathlib import Path

import ipywidgets as widgets
import pandas as pd
import torch
from matplotlib import colormaps
from torch import Tensor

from iqabook.holography.deep_cgh import DeepCGH
from iqabook.holography.rendering import ITERATIVE, Recipe, render_targets
from iqabook.imaging.colour import superimposed, with_channels
from iqabook.imaging.filters import resize
from iqabook.io.images import read_image
from iqabook.metrics.base import Metric
from iqabook.runtime.errors import InputError
from iqabook.runtime.seeds import generator_for
from iqabook.stimuli.kadid.catalogue import DISTORTIONS, distort
from iqabook.widgets.pictures import picture_row
from iqabook.widgets.upload import Upload

MODES = ("Hologram", "Mixture", "Distortion")


def square_view(picture: Tensor, side: int) -> Tensor:
    """The middle square of a C×H×W picture as 3×side×side."""
    size = min(picture.shape[-2:])
    top, left = ((length - size) // 2 for length in picture.shape[-2:])
    square = picture[:, top : top + size, left : left + size]
    return with_channels(resize(square, side, side), 3).clamp(0, 1)


def damage_map(metric: Metric, reference: Tensor, changed: Tensor) -> Tensor:
    """3×H×W colours for a metric's `error_map`: black if perfect, yellow at the pair's worst."""
    errors = metric.error_map(reference, changed)
    shares = errors / errors.max().clamp_min(1e-6)
    colours = colormaps["inferno"](shares[0].clamp(0, 1).numpy())
    return torch.tensor(colours[..., :3]).permute(2, 0, 1)


class Explorer(widgets.VBox):  # type: ignore[misc]
    """For `pictures` by name, and `metrics` by name. DeepCGH is offered if there is a `network`."""

    def __init__(
        self,
        pictures: Mapping[str, str],
        metrics: Mapping[str, Metric],
        network: DeepCGH | None = None,
        side: int = 256,
    ) -> None:
        self.metrics, self.network, self.side = metrics, network, side
        self.views = {name: square_view(read_image(path), side) for name, path in pictures.items()}
        names, still = list(self.views), {"continuous_update": False}
        self.picture = widgets.Dropdown(options=names, description="Picture")
        upload = Upload(self._upload)
        self.mode = widgets.ToggleButtons(options=MODES)
        algorithms = [*ITERATIVE, *(["deep_cgh"] if network is not None else [])]
        self.algorithm = widgets.SelectionSlider(
            options=algorithms, description="Algorithm", **still
        )
        self.algorithm.layout.width = "420px"
        self.iterations = widgets.IntSlider(20, 0, 100, description="Iterations", **still)
        self.behind = widgets.Dropdown(options=names, value=names[-1], description="Behind it")
        self.mixing = widgets.FloatSlider(
            0.7, min=0, max=1, step=0.02, description="Mixing λ", **still
        )
        self.kind = widgets.Dropdown(options=list(DISTORTIONS), value="jpeg", description="Kind")
        self.level = widgets.IntSlider(4, 1, 5, description="Level", **still)
        groups = (
            (self.algorithm, self.iterations),
            (self.behind, self.mixing),
            (self.kind, self.level),
        )
        self.settings = dict(zip(MODES, groups, strict=True))
        self.controls, self.result = widgets.HBox(), widgets.HTML(layout={"overflow": "auto"})
        for control in (
            self.picture,
            self.mode,
            *(control for group in groups for control in group),
        ):
            control.observe(lambda _: self.refresh(), "value")
        super().__init__(
            [widgets.HBox([self.picture, upload]), self.mode, self.controls, self.result]
        )
        self.refresh()

    def changed(self, reference: Tensor) -> Tensor:
        """The picture under the current settings."""
        if self.mode.value == "Mixture":
            return superimposed(reference, self.views[self.behind.value], self.mixing.value)
        if self.mode.value == "Distortion":
            return distort(reference, self.kind.value, self.level.value, generator_for("explorer"))
        recipe = Recipe(self.algorithm.value, self.iterations.value)
        return render_targets(reference[None], [recipe], network=self.network)[0]

    @torch.no_grad()
    def refresh(self) -> None:
        """Show the pair, its quality maps and its scores."""
        self.controls.children = self.settings[self.mode.value]
        self.iterations.disabled = self.algorithm.value not in ITERATIVE
        reference = self.views[self.picture.value]
        try:
            changed = self.changed(reference)
            scores = {name: m(reference, changed).item() for name, m in self.metrics.items()}
            mapped = {name: m for name, m in self.metrics.items() if m.has_map()}
            maps = {
                f"{name}: yellow is worst": damage_map(m, reference, changed)
                for name, m in mapped.items()
            }
        except InputError as error:
            self._complain(error)
            return
        arrows = {n: f"{n} {'↑' if m.higher_is_better else '↓'}" for n, m in self.metrics.items()}
        table = pd.DataFrame([scores]).rename(columns=arrows)
        self.result.value = (
            picture_row({"Reference": reference, self.mode.value: changed}, native=False)
            + table.to_html(
                index=False, float_format="{:.4f}".format, border=0, col_space=110, justify="left"
            )
            + picture_row(maps, native=False)
        )

    def _upload(self, given: str, content: bytes) -> None:
        name = Path(given).name
        with tempfile.TemporaryDirectory() as folder:
            Path(folder, name).write_bytes(content)
            try:
                self.views[name] = square_view(read_image(Path(folder, name)), self.side)
            except InputError as error:
                self._complain(InputError(str(error).replace(f"{folder}/", "")))
                return
        behind = self.behind.value
        self.picture.options = self.behind.options = list(self.views)
        self.picture.value, self.behind.value = name, behind
        self.refresh()

    def _complain(self, error: Exception) -> None:
        self.result.value = f'<b role="alert">{html.escape(str(error))}</b>'
