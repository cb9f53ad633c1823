"""`iqabook run`: check a profile's parameters, and hand over to DVC."""

import os
import sys
from collections.abc import Sequence
from importlib.util import find_spec
from pathlib import Path

from iqabook.runtime.errors import InputError


def run(
    *stages: str,
    profile: str = "default",
    dataset: Sequence[str] = (),
    set: Sequence[str] = (),
    name: str | None = None,
) -> int:
    """Run the pipeline with a profile, from a checkout. `make` calls this.

    Args:
        stages: the stages to bring up to date; by default all.
        profile: `default`, or a file in profiles/.
        dataset: in place of the simulated ratings: a manifest, or a public one as NAME[=FOLDER].
        set: change a parameter, as in display.channels=3.
        name: the folder under runs/; by default the profile's name.
    """
    if find_spec("dvc") is None:
        raise InputError('the pipeline needs the workbook extra: pip install -e ".[workbook]"')
    from iqabook.pipeline.runs import prepare_run
    from iqabook.pipeline.workspace import find_project

    folder, targets = prepare_run(find_project(Path.cwd()), profile, dataset, set, name, stages)
    results, build = (os.path.relpath(folder / own) for own in ("results", "build"))
    print(f"Results go to {results}, and models and executed notebooks to {build}", flush=True)
    # Stages call `python`, which has to be this one even if its environment is not activated.
    os.environ["PATH"] = os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])
    os.chdir(folder)
    os.execv(sys.executable, [sys.executable, "-m", "dvc", "repro", *targets])
