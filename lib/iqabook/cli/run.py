"""Run the pipeline with a profile, from a checkout. `make` calls this."""

import argparse
import os
import subprocess
import sys
from importlib.util import find_spec
from pathlib import Path

from iqabook.runtime.errors import InputError
from iqabook.runtime.processes import ALLOCATOR


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("stages", nargs="*", help="stages to bring up to date (default: all)")
    parser.add_argument("--profile", default="default", help="default, smoke, human or paper")
    text = "in place of the simulated ratings: a manifest, or NAME[=FOLDER]"
    parser.add_argument("--dataset", action="append", help=text)
    text = "change a parameter, such as display.channels=3"
    parser.add_argument("--set", action="append", default=[], metavar="KEY=VALUE", help=text)
    parser.add_argument("--name", help="the folder under runs/ (default: the profile's name)")


def main(options: argparse.Namespace) -> int:
    if find_spec("dvc") is None:
        raise InputError('the pipeline needs the workbook extra: pip install -e ".[workbook]"')
    from iqabook.pipeline.inputs import usable_stages
    from iqabook.pipeline.profiles import prepare_workspace, profile_parameters
    from iqabook.pipeline.warm_start import serving
    from iqabook.pipeline.workspace import find_project

    project, stages = find_project(Path.cwd()), options.stages
    if not stages:
        choices = options.dataset or []
        values = profile_parameters(project, options.profile, options.set, own_data=bool(choices))
        stages = usable_stages(choices, values["dataset"]["encoding"]) or values.get("stages", [])
    folder = prepare_workspace(
        project, options.profile, options.dataset, options.set, options.name, stages
    )
    # Stages call `python`, which has to be this one even if its environment is not activated.
    search_path = os.pathsep.join([str(Path(sys.executable).parent), os.environ.get("PATH", "")])
    command = [sys.executable, "-m", "iqabook.pipeline.safe_dvc", "repro", *stages]
    with serving(ALLOCATOR | os.environ | {"PATH": search_path}) as environment:
        status = subprocess.call(command, cwd=folder, env=environment)
    if status == 0:
        print(f"Results are in {os.path.relpath(folder / 'results')}")
        print(f"Models and executed notebooks are in {os.path.relpath(folder / 'build')}")
    return status
