"""Results in words and in short tables, for the report, the chapters and the manual."""

import re
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

import pandas as pd

from iqabook.evaluation import claims
from iqabook.evaluation.leaderboard import LOOKUPS
from iqabook.io.table_output import read_result
from iqabook.io.yaml_files import read_yaml
from iqabook.plots.names import display_name, sized_name, with_dataset_names

# From the strongest evidence to the weakest, with the verb for one claim and for several.
VERBS = {
    claims.SUPPORTED: ("is reproduced", "are reproduced"),
    claims.CONTRADICTED: ("is contradicted", "are contradicted"),
    claims.CARRIES_OVER: ("carries over", "carry over"),
    claims.FAILS_TO_CARRY: ("does not carry over", "do not carry over"),
    claims.NO_DIFFERENCE: ("is too small to matter", "are too small to matter"),
    claims.NOT_DECIDED: ("is not decided at this size", "are not decided at this size"),
    claims.INCONCLUSIVE: ("remains open", "remain open"),
}
LEADERBOARD_BASELINES = ["mdsi", "fsimc", "vif", "ssim", "lpips_alex", "psnr", "niqe"]


def paper_titles(root: Path) -> dict[str, str]:
    """Those of data/published/papers.yaml, in the workbook's order."""
    papers = read_yaml(root / "data/published/papers.yaml")
    return {key: paper["title"] for key, paper in papers.items()}


def finding(verdicts: pd.DataFrame, stated: Iterable[claims.Claim], paper: str) -> str:
    """What was found for a paper: a sentence for its own data, and one for other human ratings.

    Each claim is summed up by its first dataset, which is the nearest to the paper's.
    """
    topics = {claim.claim: claim.topic or claim.claim for claim in stated}
    rows = verdicts[(verdicts["paper"] == paper) & verdicts["verdict"].isin(VERBS)]
    rows = rows[~rows["claim"].duplicated() | rows["data"].str.contains(" to ")]
    sentences = []
    for scope in (claims.OWN_DATA, claims.OTHER_RATINGS):
        places = rows["data"].where(rows["scope"] != claims.OWN_DATA, "")
        for data, own in rows[rows["scope"] == scope].groupby(places, sort=False):
            clauses = [
                _clause([topics[text] for text in found], *verbs)
                for verdict, verbs in VERBS.items()
                if (found := [*own["claim"][own["verdict"] == verdict]])
            ]
            where = f"{'From' if ' to ' in str(data) else 'On'} {with_dataset_names(str(data))}"
            where = "On the paper's own data" if scope == claims.OWN_DATA else where
            sentences.append(f"{where}, {'; '.join(clauses)}.")
    return " ".join(sentences) or "No human ratings test its claims here, so they have no verdict."


def untested_table(verdicts: pd.DataFrame, titles: Mapping[str, str]) -> pd.DataFrame:
    """The claims that nothing here can test, by what they would need."""
    rows = verdicts[verdicts["verdict"] == claims.UNTESTABLE]
    groups = [rows["paper"].map(titles), rows["reason"]]
    table = (rows["claim"] + ".").groupby(groups, sort=False).agg(" ".join).reset_index()
    return table.set_axis(["Paper", "It would need", "Claims"], axis=1).iloc[:, [0, 2, 1]]


def in_words(reason: str) -> str:
    """A verdict's reason, with methods and datasets as the literature writes them."""
    named = re.sub(
        r"(?<=The figure is for )(\w+) against (\w+)",
        lambda m: " against ".join(map(display_name, m.groups())),
        reason,
    )
    return with_dataset_names(named)


def claims_table(verdicts: pd.DataFrame, paper: str) -> pd.DataFrame:
    """A paper's claims on each dataset that tests them; if none does, with what they need."""
    own = verdicts[verdicts["paper"] == paper]
    tested = own[own["verdict"].isin(VERBS)]
    table = pd.DataFrame(map(_claim_row, (tested if len(tested) else own).to_dict("records")))
    table.loc[table["Claim"].duplicated(), ["Claim", "Published"]] = ""
    return table


def findings_table(
    verdicts: pd.DataFrame, stated: Iterable[claims.Claim], titles: Mapping[str, str]
) -> pd.DataFrame:
    """Each paper's main claim on its first dataset, or with what a test of it would need."""
    rows = []
    for claim in (own for own in stated if own.main):
        row = verdicts[verdicts["claim"] == claim.claim].iloc[0]
        lacking = f"Not tested: it needs {row['reason'][:1].lower()}{row['reason'][1:]}"
        is_tested = row["verdict"] in VERBS
        ours, verdict = (measured(row), row["verdict"]) if is_tested else (lacking, "no verdict")
        paper = f"[{titles[claim.paper]}](docs/{claim.paper}.md)"
        rows.append((paper, claim.claim, claim.published, ours, f"**{verdict}**"))
    return pd.DataFrame(rows, columns=["Paper", "Claim", "Published", "Ours", "Verdict"])


def measured(row: Any) -> str:
    """Such as `0.037 [0.030, 0.044] against MDSI, on KADID-10k`, from a row of claims.csv."""
    figure = with_interval(row, "value", "low", "high") or _capital(row["reason"])
    is_weakest = "comparisons" in row["reason"] and pd.notna(row["against"])
    rival = f" against {display_name(row['against'])}" if is_weakest else ""
    place = "from" if " to " in row["data"] else "on"
    return f"{figure}{rival}, {place} {data_name(row['data'])}"


def data_name(data: str) -> str:
    """Such as `KADID-10k to LIVE`. A paper's own dataset may have the name of its model."""
    return with_dataset_names(display_name(data))


def headline_table(results: Path) -> pd.DataFrame:
    """SRCC by dataset of the papers' models and of a few baselines, from a run's leaderboard."""
    table = read_result(results / "leaderboard/leaderboard.csv", ["dataset", "metric"])
    is_ours = table["recipe"].notna() | table["metric"].isin(LOOKUPS)
    table = table[is_ours | table["metric"].isin(LEADERBOARD_BASELINES)]
    columns = table["dataset"].map(display_name) + ", " + table["extent"]
    cells = pd.Series([with_interval(row) for row in table.to_dict("records")], table.index)
    wide = cells.groupby([table["metric"], columns], sort=False).first().unstack(sort=False)
    # The first dataset is the largest. It sets the order, and the names.
    made = table[["metric", "small", "changed", "parameters"]].drop_duplicates("metric")
    names = {row.metric: sized_name(*row) for row in made.itertuples(index=False)}
    wide = wide.loc[[*names], columns.unique()].rename(index=names)
    return wide.rename_axis(index="Method", columns=None).reset_index()


def with_interval(
    row: Any, value: str = "srcc", low: str = "srcc_low", high: str = "srcc_high"
) -> str:
    """Such as `0.970 [0.961, 0.979]`, from a table's row; empty if there is no value."""
    if pd.isna(row.get(value)):
        return ""
    bounds = "" if pd.isna(row.get(low)) else f" [{row[low]:.3f}, {row[high]:.3f}]"
    return f"{row[value]:.3f}{bounds}".replace("-0.000", "0.000").replace("-", "−")


def as_markdown(table: pd.DataFrame) -> str:
    """A table of text, without its index."""
    rows = [[*table.columns], ["---"] * table.shape[1], *table.fillna("").to_numpy().tolist()]
    cells = ([str(cell).replace("|", "\\|") for cell in row] for row in rows)
    return "\n".join(f"| {' | '.join(row)} |" for row in cells)


def _claim_row(row: Any) -> dict[str, str]:
    data = "" if pd.isna(row["data"]) else data_name(row["data"])
    seeds = "" if pd.isna(row["seeds"]) else f"; training seeds: {row['seeds']:.0f}"
    return {
        "Claim": row["claim"],
        "Published": row["published"],
        "Tested on": data + seeds,
        "Measured": with_interval(row, "value", "low", "high"),
        "Verdict": f"**{row['verdict']}**{' (borderline)' * (row['borderline'] is True)}: "
        + in_words(row["reason"]),
    }


def _clause(topics: list[str], singular: str, plural: str) -> str:
    """A long list comes after its verb, where it is easier to follow."""
    if len(topics) > 2:
        return f"these {plural}: {_listed(topics)}"
    return f"{_listed(topics)} {plural if len(topics) > 1 else singular}"


def _capital(text: str) -> str:
    return text[:1].upper() + text[1:]


def _listed(words: list[str]) -> str:
    return " and ".join(filter(None, [", ".join(words[:-1]), *words[-1:]]))
