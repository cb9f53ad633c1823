"""The largest error of each metric, in float32, against its authors' code.

The values are those of the tests. Further tables of `reference`, `distorted`, `metric` and `value`,
with paths relative to them, can be named on the command line.
"""

import sys
from pathlib import Path

import pandas as pd

import iqabook

sys.path.append(str(Path(__file__).resolve().parent.parent / "tests"))
from test_metric_values import VALUES, made_pair

if __name__ == "__main__":
    cases = [(row[4], made_pair(*row[:4]), row[5]) for row in VALUES.to_numpy()]
    for path in map(Path, sys.argv[1:]):
        for row in pd.read_csv(path).itertuples():
            pair = [
                iqabook.read_image(path.parent / name) for name in (row.reference, row.distorted)
            ]
            cases.append((row.metric, pair, row.value))
    metrics = {name: iqabook.metric(name) for name, _, _ in cases}
    rows = []
    for name, pair, value in cases:
        error = abs(metrics[name](*pair).item() - value)
        rows.append((name, error, error / abs(value) if value else error))
    errors = pd.DataFrame(rows, columns=["metric", "absolute", "relative"]).groupby("metric")
    print(errors.max().assign(pairs=errors.size()).to_string(float_format="{:.0e}".format))
