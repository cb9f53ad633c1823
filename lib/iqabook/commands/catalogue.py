"""The commands about what there is to work with: metrics, public datasets and their downloads."""

from pathlib import Path

import pandas as pd

from iqabook.commands.options import File, Names, print_table, split_names
from iqabook.datasets.layouts.catalogue import load_dataset
from iqabook.datasets.manifest import write_manifest
from iqabook.datasets.parameters import Subset
from iqabook.io.files import check_output


def metrics(*, csv: bool = False) -> None:
    """List the metrics: name, direction, range, minimum size, map, reference and citation.

    Args:
        csv: write CSV and not aligned columns.
    """
    from iqabook.papers.registry import metric_kinds

    rows = [("name", "direction", "range", "minimum_size", "map", "reference", "citation")]
    for name, kind in metric_kinds().items():
        direction = f"{'higher' if kind.higher_is_better else 'lower'} is better"
        limits = "{:g} to {:g}".format(*kind.range), str(kind.minimum_size)
        mapped = kind.has_map() if hasattr(kind, "has_map") else hasattr(kind, "quality_map")
        has_map = "yes" if mapped else "no"
        compares = "yes" if getattr(kind, "needs_reference", True) else "no"
        rows.append((name, direction, *limits, has_map, compares, kind.citation))
    if csv:
        print(pd.DataFrame(rows).to_csv(header=False, index=False, lineterminator="\n"), end="")
        return
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    for row in rows:
        print("  ".join(map(str.ljust, row, widths)).rstrip())


def manifest(
    name: str, folder: Path, *, distortions: Names = (), every: int = 1, output: File = None
) -> None:
    """Write the manifest of a public dataset that lies unpacked in its official layout.

    Args:
        name: live, csiq, tid2013, kadid10k, cid22, koniq10k, clive, flive, spaq or biq2021.
        folder: where it lies.
        distortions: keep only these kinds of distortion.
        every: keep only every N-th row.
        output: a file in place of standard output.
    """
    subset = Subset.checked({"distortions": split_names(distortions) or None, "every": every})
    pairs = load_dataset(name, folder, subset=subset)
    if output is None:
        print_table(pairs)
    else:
        check_output(output, [path for path in folder.rglob("*") if path.name != "manifest.csv"])
        write_manifest(pairs, output, within=Path(output).resolve().parent)


def fetch(*names: str, copies: bool = False) -> None:
    """Download pretrained weights and the public ratings, for later use without a network.

    Args:
        names: such as alexnet, or ratings; by default all.
        copies: has no effect, since each file has one source.
    """
    from iqabook.pretrained.weights import fetch_files

    for name, path in fetch_files(names):
        print(f"{name}: {path}")
