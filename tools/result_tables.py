"""The tables of results that the README and docs/ show, each as a function of results/."""

import re
from collections.abc import Callable, Mapping
from pathlib import Path

import pandas as pd

from iqabook.evaluation.claims import stated_claims
from iqabook.evaluation.comparison import Comparison
from iqabook.evaluation.score_tables import ScoredSet
from iqabook.io.table_output import read_result
from iqabook.plots.names import display_name
from iqabook.report import findings
from iqabook.report.findings import with_interval

ROOT = Path(__file__).resolve().parent.parent
MODELS = ["probe_fr", "coniqa", "cfiqa", "contrique_fr", "vae_qa"]
FORMS = {"no_reference": "no reference", "full_reference": "with a reference"}


def result(name: str, query: str | None = None) -> pd.DataFrame:
    """Some rows of a table in results/."""
    table = read_result(ROOT / "results" / name)
    return table.query(query) if query else table


def grid(
    corner: str, columns: Mapping[str, pd.DataFrame], *values: str, key: str = "metric"
) -> pd.DataFrame:
    """A row for each `key` and a column for each table, with a figure and any interval."""
    cells = {
        title: {
            display_name(str(row[key])): with_interval(row, *values)
            for row in table.to_dict("records")
        }
        for title, table in columns.items()
    }
    table = pd.DataFrame(cells).fillna("")
    return table[(table != "").any(axis=1)].rename_axis(corner).reset_index()


def by_setting(table: pd.DataFrame, tested_on: str) -> dict[str, pd.DataFrame]:
    """The rows under titles such as `LIVE` and `LIVE to TID2013`, the largest parts first."""
    parts = sorted(table.groupby(["trained_on", tested_on]), key=lambda part: -len(part[1]))
    return {" to ".join(map(display_name, dict.fromkeys(sets))): own for sets, own in parts}


def summary() -> pd.DataFrame:
    titles = findings.paper_titles(ROOT)
    return findings.findings_table(result("report/claims.csv"), stated_claims(ROOT), titles)


def untested() -> pd.DataFrame:
    return findings.untested_table(result("report/claims.csv"), findings.paper_titles(ROOT))


def unseen_folds() -> pd.DataFrame:
    shown = f"dataset == 'kadid10k' and metric in {[*MODELS, 'probe', 'contrique', 'mdsi']}"
    table = result("human/leaderboard/breakdown.csv", f"{shown} and distortion == 'without fold-0'")
    return grid("SRCC", {"KADID-10k without the first fold": table})


def beside_printed() -> pd.DataFrame:
    shown = [
        "psnr",
        "ssim",
        "ssim_fullres",
        "fsim",
        "fsimc",
        "vsi",
        "lpips_alex",
        "niqe",
        "brisque",
    ]
    ours = result("human/leaderboard/leaderboard.csv", "dataset == 'kadid10k'").set_index("metric")
    printed = read_result(ROOT / "data/published/contrique.csv").query("setting == 'kadid10k'")
    same = [name.removesuffix("_fullres").replace("fsimc", "fsim") for name in shown]
    theirs = printed.drop_duplicates("metric").set_index("metric")["srcc"][same].to_numpy()
    table = pd.DataFrame({"Ours": ours["srcc"][shown], "Printed": theirs}).rename(
        index=display_name
    )
    table["Gap"] = table["Ours"] - table["Printed"]
    cells = table.map(lambda value: f"{value:.3f}".replace("-0.000", "0.000").replace("-", "−"))
    return cells.rename_axis("SRCC").reset_index()


def coniqa() -> pd.DataFrame:
    shown = "metric in ['coniqa', 'mdsi', 'iw_ssim', 'ms_ssim', 'lpips_alex', 'psnr']"
    table = result("coniqa/tables/agreement.csv", shown)
    return grid("SRCC", {"Simulated holograms, model-labelled": table})


def widths() -> pd.DataFrame:
    """The benchmark's ConIQA beside that of the profile `wide`, which has the same folds."""
    human, wide = (
        ScoredSet.read(ROOT / f"results/{run}/scores/kadid10k.csv") for run in ("human", "wide")
    )
    rows = human.rows.join(wide.rows.set_index("distorted")["coniqa_wide"], "distorted")
    both = ScoredSet(rows, human.about | {"columns": human.columns | wide.columns})
    names = {"coniqa_wide": "ConIQA, width 16", "coniqa": "ConIQA, width 8", "mdsi": "MDSI"}
    found = Comparison(both, names, logistic=None)
    leads = found.comparisons(names["coniqa_wide"]).set_index("rival")
    table = found.table().join(leads[["difference", "low", "high"]])
    cells = {
        name: [with_interval(row), with_interval(row, "difference", "low", "high")]
        for name, row in table.to_dict("index").items()
    }
    columns = ["Mean over KADID-10k's folds", "Lead of width 16"]
    return pd.DataFrame(cells, columns).T.rename_axis("SRCC").reset_index()


def algorithms() -> pd.DataFrame:
    shown = "metric in ['coniqa', 'iw_ssim', 'distortion_alone']"
    table = result("coniqa/tables/by_distortion.csv", shown).replace(
        "distortion_alone", "The algorithm alone"
    )
    parts = table.replace("all", "All together").groupby("distortion", sort=False)
    return grid("SRCC", {display_name(str(name)): own for name, own in parts})


def cfiqa() -> pd.DataFrame:
    name, shown = "cfiqa/tables/tables.csv", "metric.str.match('cfiqa|ariqa|baseline|ms_ssim')"
    columns = {
        "Mixtures, model-labelled": result(name, f"table == 'I' and setting == 'all' and {shown}"),
        "AR scenes, model-labelled": result(name, f"table == 'IV' and {shown}"),
    }
    return grid("SRCC", columns)


def vsm() -> pd.DataFrame:
    table = result("vsm/tables/held_out.csv", "pooling == 'mean'").set_index("criterion")
    titles = {"held_out": "VSM, picked on other scenes", "hindsight": "VSM, picked in hindsight"}
    titles |= {"nmse": "NMSE", "ssim_complex": "SSIM"}
    cells = table[[*titles]].rename(columns=titles, index=str.upper).map("{:.3f}".format)
    return cells.rename_axis("Criterion").reset_index()


def contrique() -> pd.DataFrame:
    studied = "metric.str.contains('leaves|real_pictures|untrained') and srcc.notna()"
    simulated = "metric.str.match('contrique|brisque|niqe')"
    name = "contrique/tables/tables.csv"
    table = pd.concat([result(f"human/{name}", studied), result(name, simulated)])
    parts = table.groupby(["dataset", "form"], sort=False)
    return grid(
        "Features", {f"{display_name(name)}, {FORMS[form]}": own for (name, form), own in parts}
    )


def vaeqa() -> pd.DataFrame:
    name, shown = "vaeqa/tables/tables.csv", "metric.str.match('vae_qa|probe') and srcc.notna()"
    across = result(f"human/{name}", f"{shown} and trained_on == 'kadid10k' != tested_on")
    return grid(
        "SRCC", by_setting(across, "tested_on") | by_setting(result(name, shown), "tested_on")
    )


def premise() -> pd.DataFrame:
    return grid("SRCC", by_setting(result("human/vaeqa/tables/probes.csv"), "tested_on"))


def shipped() -> pd.DataFrame:
    unranked = "dataset != 'tid2013' or metric not in ['psnr', 'mdsi', 'lpips_alex', 'niqe']"
    table = result("ship/shipped/agreement.csv", unranked).replace("biq2021", "BIQ2021's test list")
    parts = table.groupby("dataset", sort=False)
    shown = {display_name(str(n)): own.assign(metric="`" + own["metric"] + "`") for n, own in parts}
    return grid("SRCC", shown)


def probes() -> pd.DataFrame:
    table = result("ship/shipped/probes.csv").set_index("change").map("{:.2f}".format)
    return table.rename(columns="`{}`".format).rename_axis("Change").reset_index()


TABLES: dict[str, Callable[[], pd.DataFrame | str]] = {
    function.__name__: function
    for function in (
        *(summary, untested, unseen_folds, coniqa, widths, algorithms, cfiqa, vsm),
        *(beside_printed, contrique, vaeqa, premise, shipped, probes),
    )
}
TABLES["headline"] = lambda: findings.headline_table(ROOT / "results/human")


def table_text(name: str) -> str:
    """One of `TABLES`, or `claims PAPER`, in Markdown."""
    if paper := re.fullmatch(r"claims (\w+)", name):
        return findings.as_markdown(findings.claims_table(result("report/claims.csv"), paper[1]))
    made = TABLES[name]()
    return made if isinstance(made, str) else findings.as_markdown(made)
