"""The tables of results that the README and docs/ show, each as a function of results/."""

import re
from collections.abc import Callable, Mapping
from pathlib import Path

import pandas as pd

from iqabook.evaluation.claims import SEEDS, Claim
from iqabook.io.table_output import read_result
from iqabook.io.yaml_files import read_yaml
from iqabook.plots.style import display_name
from iqabook.report import findings
from iqabook.report.findings import with_interval
from iqabook.runtime.paper import declared

ROOT = Path(__file__).resolve().parent.parent
DIFFERENCE = ("difference", "low", "high")
MODELS = ["coniqa", "cfiqa", "contrique_fr", "vae_qa"]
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


def summary() -> str:
    verdicts = result("report/claims.csv")
    stated = [*map(Claim.checked, read_yaml(ROOT / "data/published/claims.yaml"))]
    return "\n".join(
        f"- **[{title}](docs/{paper}.md).** {findings.finding(verdicts, stated, paper)}"
        for paper, title in declared("title").items()
    )


def leaderboard() -> pd.DataFrame:
    table = result("human/leaderboard/breakdown.csv", "distortion == 'all'")
    learnt = table.query("trained_on != dataset")["metric"]
    shown = {*learnt, *(f"{name}_pool_alone" for name in learnt), *findings.LEADERBOARD_BASELINES}
    table = table[table["metric"].isin(shown)]
    parts = table.sort_values("metric").groupby(["trained_on", "dataset"])
    columns = {
        " to ".join(map(display_name, dict.fromkeys(sets))): own
        for sets, own in sorted(parts, key=lambda part: len({*part[0]}))
    }
    return grid("Method", columns)


def leads() -> pd.DataFrame:
    table = result("human/leaderboard/comparisons.csv", "rival == 'mdsi'")
    table = table[table["metric"].isin(MODELS)]
    columns = {display_name(str(name)): own for name, own in table.groupby("dataset")}
    return grid("SRCC minus MDSI's", columns, *DIFFERENCE)


def repeats() -> pd.DataFrame:
    name, shown = "leaderboard/leaderboard.csv", f"metric in {[*MODELS, 'contrique']}"
    kept = sorted((ROOT / "results/human" / SEEDS).glob(f"*/{name}"))
    files = {"0": f"human/{name}"} | {path.parts[-3]: str(path) for path in kept}
    table = pd.concat(result(file, shown).assign(seed=seed) for seed, file in files.items())
    parts = table.drop(columns=["srcc_low", "srcc_high"]).groupby(["dataset", "seed"])
    return grid("SRCC", {f"{display_name(key)}, seed {seed}": own for (key, seed), own in parts})


def coniqa() -> pd.DataFrame:
    shown = "metric in ['coniqa', 'mdsi', 'iw_ssim', 'ms_ssim', 'lpips_alex', 'psnr']"
    columns = {"Simulated holograms, model-labelled": "", "LIVE, human ratings": "human/"}
    return grid("SRCC", {k: result(f"{v}coniqa/agreement.csv", shown) for k, v in columns.items()})


def algorithms() -> pd.DataFrame:
    shown = "metric in ['coniqa', 'iw_ssim', 'distortion_alone']"
    table = result("coniqa/by_distortion.csv", shown).replace(
        "distortion_alone", "The algorithm alone"
    )
    parts = table.replace("all", "All together").groupby("distortion", sort=False)
    return grid("SRCC", {display_name(str(name)): own for name, own in parts})


def consistency() -> pd.DataFrame:
    rows = "figure == 'srcc' and method == 'difference'"
    columns = {}
    for title, run in {"Simulated holograms": "", "LIVE": "human/"}.items():
        table = result(f"{run}coniqa/consistency.csv", rows)
        columns[title] = table.assign(budget=[*map(str, table["rated_pairs"][:-1]), "All"])
    return grid("Rated pairs", columns, "mean", "low", "high", key="budget")


def extremes() -> pd.DataFrame:
    runs = {"Simulated holograms": "", "LIVE": "human/"}
    tables = {k: result(f"{v}coniqa/extremes.csv").set_index("rendering") for k, v in runs.items()}
    cells = {
        k: t["lowest"].map("{:.2f} to ".format) + t["highest"].map("{:.2f}".format)
        for k, t in tables.items()
    }
    return pd.DataFrame(cells).rename_axis("An unseen picture against").reset_index()


def cfiqa() -> pd.DataFrame:
    shown = "metric.str.match('(cfiqa|ariqa|baseline)_|ms_ssim')"
    mixtures = result("cfiqa/tables/tables.csv", f"table == 'I' and setting == 'all' and {shown}")
    scenes = result("cfiqa/tables/tables.csv", f"table == 'IV' and ({shown} or metric == 'ariqa')")
    live = result("human/cfiqa/rated.csv")
    live["metric"] += "_" + live["backbone"]
    titles = "Mixtures, model-labelled", "AR scenes, model-labelled", "LIVE, human ratings"
    return grid("SRCC", dict(zip(titles, (mixtures, scenes, live), strict=True)))


def vsm() -> pd.DataFrame:
    table = result("vsm/tables/held_out.csv", "pooling == 'mean'").set_index("criterion")
    titles = {"held_out": "VSM, picked on other scenes", "hindsight": "VSM, picked in hindsight"}
    titles |= {"nmse": "NMSE", "ssim_complex": "SSIM"}
    cells = table[[*titles]].rename(columns=titles, index=str.upper).map("{:.3f}".format)
    return cells.rename_axis("Criterion").reset_index()


def contrique() -> pd.DataFrame:
    shown = "metric not in ['psnr', 'ssim', 'fsim', 'vsi', 'lpips_alex']"
    table = pd.concat(result(f"{run}contrique/tables.csv", shown) for run in ("human/", ""))
    parts = table.groupby(["dataset", "form"], sort=False)
    return grid(
        "Features", {f"{display_name(name)}, {FORMS[form]}": own for (name, form), own in parts}
    )


def vaeqa() -> pd.DataFrame:
    table = pd.concat(result(f"{run}vaeqa/tables/tables.csv") for run in ("human/", ""))
    table = table.query(
        "metric.str.match('vae_qa|fsimc|gmsd|lpips') and tested_on != 'simulated_leaves'"
    )
    parts = table.groupby(["trained_on", "tested_on"], sort=False)
    return grid("SRCC", {" to ".join(map(display_name, dict.fromkeys(k))): own for k, own in parts})


def shipped() -> pd.DataFrame:
    left_out = ["ssim", "ms_ssim", "vif", "fsimc", "gmsd", "vsi", "dss"]
    table = result(
        "ship/shipped/agreement.csv", f"dataset != 'validation' and metric not in {left_out}"
    )
    parts = table.drop(columns=["srcc_low", "srcc_high"]).groupby(["dataset", "scenes"], sort=False)
    return grid(
        "SRCC", {f"{display_name(name)}, {scenes} scenes": own for (name, scenes), own in parts}
    )


def probes() -> pd.DataFrame:
    table = result("ship/shipped/probes.csv").set_index("change").map("{:.2f}".format)
    return table.rename(columns="`{}`".format).rename_axis("Change").reset_index()


def steadiness() -> pd.DataFrame:
    rows = {
        "ConIQA": ("coniqa/agreement.csv", "metric == 'coniqa'"),
        "CFIQA (VGG-16)": (
            "cfiqa/tables/tables.csv",
            "table == 'I' and setting == 'all' and metric == 'cfiqa_vgg16'",
        ),
        "ARIQA (VGG-16)": ("cfiqa/tables/tables.csv", "table == 'IV' and metric == 'ariqa'"),
        "CFIQA, one reference": ("cfiqa/rated.csv", "metric == 'cfiqa'"),
        "VAE-QA": ("vaeqa/tables/tables.csv", "trained_on == tested_on and metric == 'vae_qa'"),
    } | {
        f"CONTRIQUE, {words}": (
            "contrique/tables.csv",
            f"form == '{form}' and metric == 'textured_leaves'",
        )
        for form, words in FORMS.items()
    }
    rows |= {
        f"{display_name(name)}, on holograms": (
            "leaderboard/leaderboard.csv",
            f"metric == '{name}'",
        )
        for name in ("vae_qa", "contrique", "contrique_fr")
    }
    others = sorted(path.name for path in (ROOT / "results" / SEEDS).glob("*/"))
    folders = {"Seed 0": ""} | {f"Seed {seed}": f"{SEEDS}/{seed}/" for seed in others}
    table = pd.DataFrame(
        {
            title: {
                name: result(folder + file, own)["srcc"].item()
                for name, (file, own) in rows.items()
                if (ROOT / "results" / folder / file).is_file()
            }
            for title, folder in folders.items()
        }
    )
    table["Range"] = (table.max(axis=1) - table.min(axis=1)).where(table.count(axis=1) > 1)
    cells = table.map("{:.3f}".format).where(table.notna(), "not run")
    return cells.rename_axis("SRCC, model-labelled").reset_index()


TABLES: dict[str, Callable[[], pd.DataFrame | str]] = {
    function.__name__: function
    for function in (
        *(summary, leaderboard, leads, coniqa, algorithms, consistency, extremes, cfiqa, vsm),
        *(contrique, vaeqa, shipped, probes, steadiness, repeats),
    )
}
TABLES["headline"] = lambda: findings.headline_table(ROOT / "results/human")


def table_text(name: str) -> str:
    """One of `TABLES`, or `claims PAPER`, in Markdown."""
    if paper := re.fullmatch(r"claims (\w+)", name):
        return findings.as_markdown(findings.claims_table(result("report/claims.csv"), paper[1]))
    made = TABLES[name]()
    return made if isinstance(made, str) else findings.as_markdown(made)
