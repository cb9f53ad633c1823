"""The figure behind a claim's verdicts: every comparison that they rest on."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

from matplotlib.axes import Axes

from iqabook.evaluation.claims import Claim, Finding
from iqabook.evaluation.rules import MARGIN
from iqabook.plots.intervals import intervals
from iqabook.plots.style import BLUE, GREY, display_name, figure
from iqabook.report.findings import data_name


def draw_evidence(path: Path, claim: Claim, findings: Sequence[Finding]) -> None:
    """A panel for each dataset, one below the other."""
    heights = [2.6 if claim.rule == "equal" else 0.7 + 0.17 * len(f["compared"]) for f in findings]
    note = (
        "Human-rated. "
        + {
            "lead": f"Blue decides the verdict, and the band of ±{MARGIN} is no difference.",
            "level": "The dotted line is the printed figure.",
            "equal": "Points on the line agree.",
        }[claim.rule]
    )
    with figure(path, (7.5, 1.1 + sum(heights)), "", note) as canvas:
        canvas.suptitle(claim.claim, fontsize=10.5, fontweight="bold", wrap=True)
        grid = canvas.subplots(len(findings), sharex=True, squeeze=False, height_ratios=heights)
        for axes, finding in zip(grid[:, 0], findings, strict=True):
            why = ", from one training" * (finding.get("seeds") == 1)
            axes.set_title(f"{data_name(finding['data'])}: {finding['verdict']}{why}", loc="left")
            (_agreement if claim.rule == "equal" else _comparisons)(axes, claim, finding)
        if claim.rule != "equal":
            what = "difference in " * (claim.rule == "lead") + claim.statistic
            axes.set_xlabel(f"{what}, with its 95% confidence interval")


def _comparisons(axes: Axes, claim: Claim, finding: Finding) -> None:
    rows = finding["compared"].sort_values("value", ascending=False)
    colours = [BLUE if own == finding["value"] else GREY for own in rows["value"]]
    labels = [_label(row, claim) for row in rows.to_dict("records")]
    intervals(axes, rows[["value", "low", "high"]], colours, labels)
    axes.tick_params(axis="y", labelsize=8)
    axes.axvline(claim.target or 0, color="black", ls=":", lw=1)
    if claim.rule == "lead":
        axes.axvspan(-MARGIN, MARGIN, color="#ececec", zorder=0)


def _label(row: dict[str, Any], claim: Claim) -> str:
    names = [display_name(row[key]) for key in ("metric", "rival") if key in row]
    if row.get("metric") == "mean":
        return "mean over the metrics"
    ratings = [f"with {row['rated_pairs']:,} ratings"] if "rated_pairs" in row else []
    return " − ".join(names[:: -1 if claim.turned else 1] or ratings)


def _agreement(axes: Axes, claim: Claim, finding: Finding) -> None:
    axes.axline((0, 0), slope=1, color="black", ls=":", lw=1)
    axes.scatter(finding["compared"]["printed"], finding["compared"]["value"], 12, BLUE)
    axes.set(xlabel=f"printed {claim.statistic}", ylabel="recomputed")
