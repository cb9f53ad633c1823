"""Time and memory of rendering, scoring, features and training at ten times the default's pairs.

Run it after `make`. Memory is the peak resident size of a fresh process and its workers together.
"""

import sys
import tempfile
import threading
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path

import pandas as pd
import psutil
from joblib.externals.loky import get_reusable_executor

from iqabook.holography.rendering import draw_solver
from iqabook.holography.sets import render_set
from iqabook.io.yaml_files import read_yaml
from iqabook.papers.coniqa.training import ConIQATask, Pairs
from iqabook.papers.contrique.model import CONTRIQUE
from iqabook.papers.contrique.training import EncoderFeatures
from iqabook.pipeline.experiments import checkpoint
from iqabook.pipeline.parameters import Parameters
from iqabook.pipeline.workspace import stage_output, workspace
from iqabook.scoring.baselines import baseline_scores
from iqabook.stimuli.photographs import read_index
from iqabook.stimuli.targets import Targets
from iqabook.training.deep_cgh import load_deep_cgh
from iqabook.training.loop import train
from iqabook.training.memo import Memo
from iqabook.training.model import find_model
from iqabook.training.recipes import read_recipe


def measure(factor: int) -> pd.DataFrame:
    """Seconds and gigabytes of each kind of work, for `factor` times the default's rated pairs."""
    values, rows, peak = Parameters.checked(read_yaml(workspace() / "params.yaml")), {}, [0]
    threading.Thread(target=watch, args=[peak], daemon=True).start()

    def timed(name: str, work: Callable[[], object]) -> object:
        peak[0], began = 0, time.perf_counter()
        result = work()
        rows[name] = {"seconds": time.perf_counter() - began, "GB": peak[0] / 1e9}
        return result

    compute, count = values.compute, factor * values.holograms.labelled
    targets = Targets(read_index(stage_output("build/photographs")), values.display, 0, "scaling")
    solvers = [draw_solver(values.holograms, 0, index) for index in range(count)]
    network = load_deep_cgh(stage_output("build/deepcgh/deepcgh.safetensors"))
    extractor = EncoderFeatures(CONTRIQUE(checkpoint("contrique-distortions")).encoder)
    names = ["psnr", "ssim", "ms_ssim", "fsim", "vif"]
    # The scores only have to be there: what is learnt does not change the cost.
    settings = read_recipe(find_model("coniqa"), values.experiments["coniqa-holograms"].recipe)
    settings = settings.replace(optimiser=settings.optimiser.replace(steps=None, epochs=1))
    with tempfile.TemporaryDirectory() as folder:
        warm = render_set(
            targets, solvers[:64], targets.screen.display, network, Path(folder, "warm"), compute
        )
        baseline_scores(warm, names, compute, "starting the workers")
        pairs = timed(
            "rendering",
            lambda: render_set(
                targets, solvers, targets.screen.display, network, Path(folder), compute
            ),
        )
        timed("scoring", lambda: baseline_scores(pairs, names, compute, "scoring"))
        timed("features", lambda: extractor.of(pairs, Memo(Path(folder, "memo"), compute)))
        task = ConIQATask(settings, Pairs(pairs.assign(mos=3), pairs, pairs), 0)
        timed("one epoch", lambda: train(task, settings.optimiser, compute))
    get_reusable_executor(reuse=True).shutdown()
    return pd.DataFrame(rows).T


def watch(peak: list[int]) -> None:
    while True:
        family = [psutil.Process(), *psutil.Process().children(recursive=True)]
        peak[0] = max(peak[0], sum(process.memory_info().rss for process in family))
        time.sleep(0.5)


if __name__ == "__main__":
    found = {}
    for times in (1, int(sys.argv[1]) if sys.argv[1:] else 10):
        with ProcessPoolExecutor(1, get_context("spawn")) as pool:
            found[f"× {times}"] = pool.submit(measure, times).result()
    once, more = found.values()
    print(pd.concat(found | {"ratio": more / once}, axis=1).round(2).to_string())
