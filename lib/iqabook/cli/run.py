"""Run the pipeline with a profile, from a checkout. `make` calls this."""

import argparse
import os
import sys
from importlib.util import find_spec
from pathlib import Path

from iqabook.pipeline.warm_start import serving
from iqabook.runtime.errors import InputError
from iqabook.runtime.processes import ALLOCATOR


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("stages", nargs="*", help="stages to bring up to date (default: all)")
    parser.add_argument("--profile", default="default", help="default, or a file in profiles/")
    text = "in place of the simulated ratings: a manifest, or NAME[=FOLDER]"
    parser.add_argument("--dataset", action="append", help=text)
    text = "change a parameter, such as display.channels=3"
    parser.add_argument("--set", action="append", default=[], metavar="KEY=VALUE", help=text)
    parser.add_argument("--name", help="the folder under runs/ (default: the profile's name)")


def main(options: argparse.Namespace) -> int:
    if find_spec("dvc") is None:
        raise InputError('the pipeline needs the workbook extra: pip install -e ".[workbook]"')
    # Stages call `python`, which has to be this one even if its environment is not activated.
    search_path = os.pathsep.join([str(Path(sys.executable).parent), os.environ.get("PATH", "")])
    # The server starts first, so that it imports torch while the parameters are checked.
    with serving(ALLOCATOR | os.environ | {"PATH": search_path}) as environment:
        return _run(options, environment)


def _run(options: argparse.Namespace, environment: dict[str, str]) -> int:
    from iqabook.io.yaml_files import read_yaml
    from iqabook.pipeline.children import call_with_children
    from iqabook.pipeline.choices import usable_stages
    from iqabook.pipeline.graph import expanded, named_stages, read_pipeline
    from iqabook.pipeline.profiles import prepare_workspace, profile_parameters
    from iqabook.pipeline.workspace import find_project, prepare_without_git

    project, profile, choices = find_project(Path.cwd()), options.profile, options.dataset or []
    values = profile_parameters(project, profile, options.set, datasets=choices)
    pipeline = read_pipeline(project)
    encoding = next(
        filter(None, (own.get("encoding") for own in values["datasets"].values())), None
    )
    asked = options.stages or usable_stages(choices, encoding) or values["stages"]
    stages = [
        *asked,
        *({s.replace("figures_", "gallery_") for s in asked} & {*pipeline["stages"]} - {*asked}),
    ]
    earlier = [name for name in asked if name.partition("@")[0] not in pipeline["stages"]]
    if earlier:
        from iqabook._retired import stage_names

        profile = stage_names.profile_for(earlier, profile, values)
        values = profile_parameters(project, profile, options.set, datasets=choices)
        stages = stage_names.current_stages(stages, values)
    folder = prepare_workspace(project, profile, choices, options.set, options.name, stages)
    targets = named_stages(expanded(pipeline, read_yaml(folder / "params.yaml")), stages)
    if asked and not targets:
        raise InputError(f"with these parameters there is no stage {' or '.join(asked)}")
    command = [sys.executable, "-m", "iqabook.pipeline.safe_dvc", "repro", *targets]
    if folder == project:
        prepare_without_git(project)
    status = call_with_children(command, folder, environment)
    if status == 0:
        if earlier:
            stage_names.copy_checkpoints(folder, earlier, values)
        print(f"Results are in {os.path.relpath(folder / 'results')}")
        print(f"Models and executed notebooks are in {os.path.relpath(folder / 'build')}")
    return status
