"""The rating tool's screen."""

import html
import math
import time
from collections.abc import Sequence

import ipywidgets as widgets

from iqabook.io.images import read_image
from iqabook.runtime.errors import InputError
from iqabook.widgets.pictures import Screen, picture_row
from iqabook.widgets.study import RatingStudy, Session

QUESTIONS = {
    "pair": "How well does the rendering match the target? 1 is poor, and 5 a perfect match.",
    "layers": "How well is each layer seen in the mixture? 1 is the worst, and 10 the best.",
    "single": "How good is the quality of this picture? 1 is the worst, and 10 the best.",
}
SURROUND = "background: #808080; color: #000; padding: 16px; width: max-content"
LAYERS = ("Layer A", "Layer B")
# A double click would otherwise rate the next picture unseen.
SHORTEST_LOOK = 0.5


class RatingTool(widgets.VBox):  # type: ignore[misc]
    """Asks for the rater's name, and then shows one trial at a time. File names are never shown."""

    def __init__(self, study: RatingStudy, practice: int = 3, seed: int = 0) -> None:
        self.study, self.shown_at = study, 0.0
        self.session: Session | None = None
        self.status, self.problem = widgets.HTML(), widgets.HTML()
        self.screen, self.scale = Screen(layout={"flex": "none"}), math.nan
        self.screen.on_msg(lambda _, message, __: self._shown(message["scale"]))
        name = widgets.Text(description="Rater")
        start = widgets.Button(description="Start")
        start.on_click(lambda _: self._start(name.value, practice, seed))
        name.on_msg(lambda _, message, __: message.get("event") == "submit" and start.click())
        self.signing_in = [name, start]
        self.controls = widgets.HBox(self.signing_in, layout={"flex_flow": "row wrap"})
        super().__init__([self.status, self.screen, self.controls, self.problem])

    def _shown(self, scale: float) -> None:
        """A large picture takes a while to arrive, and only then does the look begin."""
        self.shown_at = time.monotonic() if math.isnan(self.scale) else self.shown_at
        self.scale = scale

    def _next_rater(self) -> None:
        self.session, self.status.value, self.signing_in[0].value = None, "", ""
        self.controls.children = self.signing_in

    def _start(self, rater: str, practice: int, seed: int) -> None:
        try:
            self.session = Session(self.study, rater, practice, seed)
            self._show(self.session)
        except InputError as error:
            self._complain(error)

    def _show(self, session: Session) -> None:
        rows, total = session.trial, len(self.study.trials)
        self.problem.value, self.controls.children = "", []
        if rows is None:
            self.status.value, self.screen.value = f"<b>All {total} are rated and saved.</b>", ""
            self.controls.children = [again := widgets.Button(description="Next rater")]
            again.on_click(lambda _: self._next_rater())
            return
        mixed, references = rows["distorted"].iloc[0], list(rows.get("reference", []))
        paths = {
            "pair": dict(zip(["Target"], references, strict=False)) | {"Rendering": mixed},
            "layers": {"Mixture": mixed} | dict(zip(LAYERS, references, strict=False)),
            "single": {"Picture": mixed},
        }[self.study.protocol]
        self.screen.value, self.scale = "", math.nan
        row = picture_row({caption: read_image(path) for caption, path in paths.items()})
        self.screen.value = f'<div style="{SURROUND}">{row}</div>'
        place = f"Trial {total - len(session.pending) + 1} of {total}"
        place = f"Practice, {len(session.practice)} left, not saved" if session.practice else place
        self.status.value = f"<b>{place}.</b> {QUESTIONS[self.study.protocol]}"
        self.controls.children = self._sliders() if len(rows) == 2 else self._buttons()
        self.shown_at = time.monotonic()

    def _buttons(self) -> list[widgets.Widget]:
        ratings = range(1, self.study.top + 1)
        buttons = [widgets.Button(description=str(n), layout={"width": "4em"}) for n in ratings]
        for button in buttons:
            button.on_click(lambda pressed: self._answer(pressed, [int(pressed.description)]))
        return buttons

    def _sliders(self) -> list[widgets.Widget]:
        """They start below the scale, so that no rating is given by default."""
        options = [("not set", 0), *((str(n), n) for n in range(1, self.study.top + 1))]
        sliders = [widgets.SelectionSlider(options=options, description=name) for name in LAYERS]
        button = widgets.Button(description="Next", disabled=True)
        for slider in sliders:
            slider.observe(
                lambda _: button.set_trait("disabled", not all(s.value for s in sliders))
            )
        button.on_click(lambda pressed: self._answer(pressed, [s.value for s in sliders]))
        return [*sliders, button]

    def _answer(self, pressed: widgets.Widget, ratings: Sequence[int]) -> None:
        seconds = time.monotonic() - self.shown_at
        if self.session is None or pressed not in self.controls.children or seconds < SHORTEST_LOOK:
            return
        try:
            self.session.answer(ratings, seconds, self.scale)
            self._show(self.session)
        except (InputError, OSError) as error:
            self._complain(error)

    def _complain(self, error: Exception) -> None:
        self.problem.value = f'<b role="alert" style="color: #a84a00">{html.escape(str(error))}</b>'
