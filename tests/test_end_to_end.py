"""The whole pipeline, from a fresh clone of the working tree."""

import json

import nbformat
import pandas as pd
import pytest
from ruamel.yaml import YAML

from checkouts import edit, fresh_clone, keep_checkpoint, run, stages_run, work_in_the_lab
from iqabook.datasets.manifest import read_manifest
from iqabook.io.checkpoints import describe_checkpoint
from iqabook.io.images import read_image
from iqabook.io.yaml_files import read_yaml
from iqabook.pipeline.profiles import profile_parameters
from support import ROOT
from toy_paper import add_toy_paper

pytestmark = pytest.mark.slow

STAGES = {name for name, s in read_yaml(ROOT / "dvc.yaml")["stages"].items() if "cmd" in s}


@pytest.fixture(scope="module")
def clone(tmp_path_factory):
    """A clone after plain `dvc repro` with the smoke profile's values."""
    folder = fresh_clone(tmp_path_factory.mktemp("clone"))
    YAML().dump(profile_parameters(folder, "smoke"), folder / "params.yaml")
    assert stages_run(run(folder, "dvc", "repro")) == STAGES
    return folder


def test_results_are_whole_and_say_whose_labels_they_are(clone):
    tables = {path.stem: pd.read_csv(path) for path in clone.glob("results/coniqa/*.csv")}
    assert all(table["labels"].eq("model").all() for table in tables.values())
    baselines = read_yaml(clone / "params.yaml")["coniqa"]["baselines"]
    assert set(tables["agreement"]["metric"]) == {"coniqa", *baselines}
    assert tables["agreement"].set_index("metric")["plcc"]["gmsd"] > 0.5  # its direction is turned
    assert len(tables["consistency_runs"]) == 2 * 2 * 2
    figures = {path.stem for path in clone.glob("results/coniqa/figures/*.png")}
    assert figures >= {"opinion", "radar", "trend", "renderings", "augmentations", "consistency"}
    assert pd.read_csv(clone / "build/simulated_cgh/manifest.csv")["raters"].eq(13).all()


def test_the_model_never_saw_its_test_pictures(clone):
    trained_on = describe_checkpoint(clone / "build/coniqa/coniqa.safetensors")["training_data"]
    roles = pd.read_csv(clone / "build/dataset/splits.csv").set_index("source")["role"]
    unlabelled = pd.read_csv(clone / "build/holograms/unlabelled/manifest.csv")["source"]
    allowed = unlabelled.map(roles).eq("train").sum()
    assert trained_on["pairs"]["unlabelled"] == allowed < len(unlabelled)
    pool = pd.read_csv(clone / "build/pool/manifest.csv")["source"]
    assert trained_on["pairs"]["pool"] == pool.map(roles).eq("train").sum() < len(pool)
    tested = pd.read_csv(clone / "results/coniqa/predictions.csv")["source"]
    assert set(tested) == set(trained_on["test_sources"]) == set(roles.index[roles == "test"])


def test_every_simulated_distortion_changes_a_picture_in_colour(clone):
    pairs = read_manifest(clone / "build/simulated_distortions/manifest.csv").pairs
    for paths in pairs[["reference", "distorted"]].to_numpy():
        reference, distorted = map(read_image, paths)
        assert reference.std(0).max() > 0.01
        assert not reference.equal(distorted)


def test_executed_notebooks_show_pictures_and_end_with_findings(clone):
    for name in ("data/holograms", "coniqa/train_coniqa", "coniqa/figures_coniqa"):
        cells = nbformat.read(clone / f"build/notebooks/{name}.ipynb", 4).cells
        outputs = [output for cell in cells for output in cell.get("outputs", [])]
        assert any("image/png" in output.get("data", {}) for output in outputs)
        assert cells[-1].outputs[0].text


def test_dvc_shows_metrics_and_plots(clone):
    assert "test.srcc" in run(clone, "dvc", "metrics", "show", "--md")
    plots = json.loads(run(clone, "dvc", "plots", "show", "--json"))
    assert not plots.get("errors")
    assert {"ConIQA loss", "DeepCGH loss"} <= set(plots["data"])


def outdated(clone, **variables):
    run(clone, "dvc", "repro", "stamps", **variables)
    return set(json.loads(run(clone, "dvc", "status", "--json")))


def test_work_in_the_lab_comments_and_compute_rerun_nothing(clone):
    assert not run(clone, "git", "status", "--porcelain", "data", "data.dvc", "notebooks")
    values = read_yaml(clone / "params.yaml")
    values["compute"]["workers"] = 2
    YAML().dump(values, clone / "params.yaml")
    edit(clone / "lib/iqabook/io/tables.py", "Reading tables", "Opening tables")
    edit(clone / "lib/iqabook/io/tables.py", "# The comma", "# A comma")
    work_in_the_lab(clone / "notebooks/coniqa/train_coniqa.ipynb")
    for path in (
        "lib/iqabook/io/tables.py",
        "data/published/cfiqa.csv",
        "results/coniqa/agreement.csv",
        "results/coniqa/figures/radar.png",
        "build/notebooks/coniqa/train_coniqa.ipynb",
    ):
        keep_checkpoint(clone / path)
    assert stages_run(run(clone, "dvc", "repro")) == {"stamps"}
    assert not (clone / "build/notebooks/coniqa/train_coniqa.ipynb").stat().st_mode & 0o222


def test_a_changed_metric_outdates_every_score_and_no_training(clone):
    edit(ssim := clone / "lib/iqabook/metrics/ssim.py", "0.01 * 255", "0.02 * 255")
    stale = outdated(clone)
    edit(ssim, "0.02 * 255", "0.01 * 255")
    scoring = {name for name in STAGES if name.startswith("score_")} - {"score_coniqa"}
    # The pool's labels are metrics' scores too.
    assert {name for name in stale if not name.startswith("figures_")} == {*scoring, "pool"}


def test_a_restyled_figure_retrains_nothing(clone):
    radar = clone / "results/coniqa/figures/radar.png"
    before = radar.read_bytes()
    edit(clone / "lib/iqabook/papers/coniqa/paper.py", '"vermilion"', '"#000080"')
    assert outdated(clone) == {"report", *(name for name in STAGES if name.startswith("figures_"))}
    assert stages_run(run(clone, "dvc", "repro", "figures_coniqa")) == {"figures_coniqa"}
    assert radar.read_bytes() != before


def test_a_notebook_run_by_hand_reads_the_pipeline_and_writes_to_scratch(clone, tmp_path):
    def written():
        files = [path for folder in ("build", "results") for path in (clone / folder).rglob("*")]
        return {path: path.stat().st_mtime_ns for path in files}

    before, own = written(), {"PYTHONPATH": str(clone / "lib")}
    for name in ("evaluate_coniqa", "figures_coniqa"):
        output = f"--output={tmp_path / name}.ipynb"
        run(clone / "notebooks/coniqa", "jupyter", "execute", f"{name}.ipynb", output, **own)
    assert written() == before
    for file in ("results/coniqa/agreement.csv", "results/coniqa/figures/radar.png"):
        assert (clone / "scratch" / file).read_bytes() == (clone / file).read_bytes()


def test_the_confusion_tables_are_whole_and_the_trained_models_score(clone):
    tables = pd.read_csv(clone / "results/cfiqa/tables/tables.csv")
    assert tables["labels"].eq("model").all()
    assert tables.groupby("table")["setting"].nunique().to_dict() == {
        "I": 3,
        "II": 3,
        "III": 4,
        "IV": 1,
    }
    for kind, split in (("cfiqa", "fold-0"), ("ariqa", "half-0")):
        manifest, metric = (
            f"build/simulated_{kind}/manifest.csv",
            f"{kind}=build/{kind}/{kind}.safetensors",
        )
        run(clone, "iqabook", "score", manifest, "-m", metric, "-o", "build/scored.csv")
        held_out = pd.read_csv(clone / f"build/{kind}/predictions.csv", index_col="pair")
        held_out = held_out[held_out["split"] == split]["all" if kind == "cfiqa" else kind]
        assert held_out.corr(pd.read_csv(clone / "build/scored.csv")[kind]) < -0.9999


def test_every_construction_of_vsm_is_swept(clone):
    sweep = pd.read_csv(clone / "results/vsm/tables/sweep.csv", index_col="metric")
    assert (len(sweep), *sweep["labels"].unique()) == (2 * 220 + 2, "model")
    assert len(pd.read_csv(clone / "results/vsm/tables/held_out.csv").dropna()) == 8
    run(
        clone,
        "iqabook",
        "score",
        "build/simulated_vsm/manifest.csv",
        "-m",
        "vsm",
        "-o",
        "build/v.csv",
    )
    scored = pd.read_csv(clone / "build/v.csv")
    assert scored["vsm"].corr(scored["mos"]) == pytest.approx(sweep["plcc"]["mean_89"], abs=1e-4)


def test_contrique_scores_as_it_was_tested(clone):
    weights = "build/contrique/contrique.safetensors"
    metrics = f"--metrics=contrique={weights},contrique_fr={weights}"
    run(clone, "iqabook", "score", "build/simulated_distortions/manifest.csv", metrics, "-obuild/c")
    held_out = pd.read_csv(clone / "build/contrique/simulated_distortions/predictions.csv")
    held_out = held_out[held_out["split"] == "random-0"]
    scored = pd.read_csv(clone / "build/c").loc[held_out["pair"]]
    for name, form in {"contrique": "no_reference", "contrique_fr": "full_reference"}.items():
        expected = held_out[f"{form}/textured_leaves"].tolist()
        assert scored[name].tolist() == pytest.approx(expected, abs=0.01)
    tested = describe_checkpoint(clone / weights)["training_data"]["test_sources"]
    assert set(tested) == set(held_out["source"])


def test_vae_qa_scores_as_it_was_tested_and_results_name_the_encoder(clone):
    weights = "build/vaeqa/vae_qa.safetensors"
    manifest = "build/simulated_distortions/manifest.csv"
    run(clone, "iqabook", "score", manifest, f"--metrics=vae_qa={weights}", "-obuild/q")
    held_out = pd.read_csv(clone / "build/scores/vaeqa_predictions.csv")
    held_out = held_out.query("split == 'random-0' and trained_on == tested_on")
    scored = pd.read_csv(clone / "build/q")["vae_qa"][held_out["pair"]]
    assert scored.tolist() == pytest.approx(held_out["vae_qa"].tolist(), abs=1e-4)
    tested = describe_checkpoint(clone / weights)["training_data"]["test_sources"]
    assert set(tested) == set(held_out["source"])
    tables = pd.read_csv(clone / "results/vaeqa/tables/tables.csv")
    assert {*tables["encoder"], *tables["labels"]} == {"VAE of width 2, trained here", "model"}
    assert {*tables["metric"]} >= {"vae_qa_centre", "vae_qa_imagenet", "vae_qa_random", "psnr"}
    crossing = tables.query("trained_on != tested_on").dropna(subset="srcc")
    heads = ["vae_qa", "vae_qa_imagenet", "vae_qa_random"]
    assert {*crossing["metric"]} >= {*heads, *(f"{name}_probe" for name in heads)}


def test_the_leaderboards_models_share_their_splits(clone):
    table = pd.read_csv(
        clone / "results/leaderboard/leaderboard.csv", index_col=["dataset", "metric"]
    )
    models = {"coniqa", "cfiqa", "contrique", "contrique_fr", "vae_qa"}
    assert {*table.loc["simulated_distortions"].index} == {
        *models,
        "psnr",
        "gmsd",
        "niqe",
        "brisque",
    }
    own = pd.read_csv(clone / "results/coniqa/agreement.csv", index_col="metric")["srcc"]
    for name in ("coniqa", "psnr", "gmsd"):
        assert table["srcc"]["simulated_cgh", name] == own[name]
    for folder in clone.glob("build/leaderboard/set-*"):
        tested = sorted(pd.read_csv(folder / "splits.csv").query("role == 'test'")["source"])
        described = map(describe_checkpoint, folder.glob("*/*.safetensors"))
        assert [about["training_data"]["test_sources"] for about in described] == [tested] * 4


def test_the_report_stands_alone_and_its_links_lead_somewhere(clone, browser, tmp_path):
    report = clone / "results/report"
    (tmp_path / "alone.html").write_bytes((report / "index.html").read_bytes())
    page, requests = browser.new_page(viewport={"width": 1280, "height": 900}), []
    page.on("request", lambda request: requests.append(request.url))
    page.goto((tmp_path / "alone.html").as_uri())
    assert [url for url in requests if not url.startswith("data:")] == [page.url]
    widths = page.eval_on_selector_all("figure img", "all => all.map(image => image.naturalWidth)")
    figures = list(clone.glob("results/*/figures/[!.]*"))
    assert len(widths) == len(figures)
    assert min(widths) > 300
    assert all(len(text) > 70 for text in page.locator("figcaption").all_inner_texts())
    assert page.locator("h2").first.inner_text() == "What was found"
    verdicts = pd.read_csv(report / "claims.csv")
    assert page.locator(".claims .verdict").all_inner_texts() == verdicts["verdict"].tolist()
    assert run(clone, "git", "rev-parse", "HEAD").strip() in page.inner_text("#provenance")
    assert page.evaluate("document.documentElement.scrollWidth") <= 1280
    links = page.eval_on_selector_all("a", "all => all.map(a => a.getAttribute('href'))")
    assert [link for link in links if link[0] != "#" and not (report / link).is_file()] == []
    assert {link.rpartition(".")[2] for link in links} >= {"html", "csv", "tex", "png", "pdf"}


def test_verify_tells_the_smoke_run_from_the_committed_results(clone):
    output = run(clone, "iqabook", "verify", check=False)
    assert "coniqa/agreement.csv: " in output
    assert "has not run here" not in output
    assert " 0 different" in run(clone, "iqabook", "verify", "--against", "results")


def test_a_sixth_paper_joins_by_its_own_files_alone(clone):
    """It changes the clone, so it comes last."""
    add_toy_paper(clone)
    own = {"PYTHONPATH": str(clone / "lib")}
    run(clone, "python", "tools/stage_dependencies.py", **own)
    ran = stages_run(run(clone, "iqabook", "run", "train_toy", "score_leaderboard", **own))
    assert ran == {"stamps", "train_toy", "train_leaderboard", "score_leaderboard"}
    figures = {name for name in STAGES if name.startswith("figures_")}
    assert outdated(clone, **own) == {"report", *figures}
    run(clone, "dvc", "repro", "--single-item", "report", **own)

    assert "A. Toy, 2026" in run(clone, "iqabook", "metrics", **own)
    refusal = run(clone, "iqabook", "run", "--set=toy.powers=[]", check=False, **own)
    assert "toy.powers: " in refusal
    table = pd.read_csv(clone / "results/leaderboard/leaderboard.csv").query("metric == 'toy'")
    assert set(table["dataset"]) == {"simulated_cgh", "simulated_distortions"}
    assert table["srcc"].notna().all()
    report = (clone / "results/report/index.html").read_text(encoding="utf-8")
    section = report.partition('<section id="toy">')[2].partition("</section>")[0]
    for text in ("<h2>Toy</h2>", "toy/powers.csv", "toy/train_toy.html"):
        assert text in section
    look = "from iqabook.plots.style import *; print(method_colour('toy'), display_name('toy'))"
    assert run(clone, "python", "-c", look, **own).strip() == "#123456 Toy metric"
