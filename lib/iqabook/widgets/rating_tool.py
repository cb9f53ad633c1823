"""The rating tool's screen. Each browser tab that shows it has a rater of its own."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

from anywidget import AnyWidget

from iqabook.io.images import read_unit
from iqabook.runtime.errors import InputError
from iqabook.widgets.pictures import as_png
from iqabook.widgets.study import RatingStudy, Session

QUESTIONS = {
    "pair": "How well does the rendering match the target? 1 is poor, and 5 a perfect match.",
    "layers": "How well is each layer seen in the mixture? 1 is the worst, and 10 the best.",
    "single": "How good is the quality of this picture? 1 is the worst, and 10 the best.",
    "choice": "Which of the two is better? Answer with its number, or with an arrow key.",
}
LAYERS = ("Layer A", "Layer B")
# A double click would otherwise rate the next picture unseen.
SHORTEST_LOOK = 0.5


class RatingTool(AnyWidget):
    """Asks for the rater's name, and then shows one trial at a time. File names are never shown.

    Jupyter shares a widget's state between all its views, and keeps it over a reload. So nothing
    is kept there: each view signs in under a name that it draws, and its messages carry that name.
    """

    _esm = Path(__file__).with_name("rating_tool.js").read_text(encoding="utf-8")

    def __init__(self, study: RatingStudy, practice: int = 3, seed: int = 0) -> None:
        super().__init__()
        self.study, self.practice, self.seed = study, practice, seed
        self.sessions: dict[str, Session] = {}
        self.on_msg(lambda _, message, __: self._receive(**message))

    def _receive(self, view: str, action: str, **given: Any) -> None:
        try:
            notice = ""
            if action == "start":
                self.sessions[view] = Session(self.study, given["rater"], self.practice, self.seed)
            elif action == "back":
                self.sessions[view].take_back()
            elif not self.sessions[view].answer(given["ratings"], given["seconds"], given["scale"]):
                notice = "You had rated that in another tab, and your first answer stands."
            screen, pictures = self._screen(self.sessions[view])
            self.send({"view": view, "notice": notice} | screen, pictures)
        except (InputError, OSError) as error:
            self.send({"view": view, "notice": str(error), "failed": True})

    def _screen(self, session: Session) -> tuple[dict[str, Any], Sequence[bytes]]:
        """What the browser shows next, and its pictures as PNG files."""
        rows, total, protocol = session.trial, len(self.study.trials), self.study.protocol
        screen = {"rater": session.rater, "back": bool(session.done), "look": SHORTEST_LOOK}
        if rows is None:
            return screen | {"place": f"All {total} are rated and saved.", "captions": []}, []
        row, references = rows.iloc[0], list(rows.get("reference", []))
        target, mixed = dict(zip(["Target"], references, strict=False)), row.get("distorted")
        paths: dict[str, Any] = {
            "pair": target | {"Rendering": mixed},
            "layers": {"Mixture": mixed} | dict(zip(LAYERS, references, strict=False)),
            "single": {"Picture": mixed},
            "choice": {"1": row.get("first_distorted")}
            | target
            | {"2": row.get("second_distorted")},
        }[protocol]
        place = f"Trial {total - len(session.pending) + 1} of {total}."
        place = f"Practice, {len(session.practice)} left, not saved." if session.practice else place
        screen |= {"place": place, "question": QUESTIONS[protocol], "captions": [*paths]}
        screen |= {"top": self.study.top, "sliders": LAYERS if protocol == "layers" else []}
        return screen, [as_png(read_unit(path)) for path in paths.values()]
