"""Tables and manifests as users have them."""

import pandas as pd
import pytest
import torch

from iqabook.datasets.collection import survey_pairs
from iqabook.datasets.manifest import read_manifest
from iqabook.io.files import atomic
from iqabook.io.images import write_image
from iqabook.io.table_output import as_csv, as_html, as_latex, read_result, write_table
from iqabook.io.tables import read_table
from iqabook.runtime.errors import InputError

CLEAN = "name,mos\ncafé,1.5\nb,-20\n"


def test_a_failed_write_leaves_the_old_file(tmp_path):
    def fail():
        with atomic(tmp_path / "a") as scratch:
            scratch.write_text("half")
            raise OSError("disk full")

    (tmp_path / "a").write_text("old")
    with pytest.raises(OSError, match="disk full"):
        fail()
    assert [path.read_text() for path in tmp_path.iterdir()] == ["old"]


@pytest.mark.parametrize(
    "content",
    [
        *(CLEAN.encode(name) for name in ("utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-32")),
        CLEAN.replace("\n", "\r\n").encode(),
        CLEAN.replace("\n", "\r").encode(),
        CLEAN.replace(",", "\t").encode(),
        CLEAN.replace(",", ";").replace(".", ",").encode(),
        CLEAN.replace("-", "\N{MINUS SIGN}").encode(),
        'Study 3, spring\n\n Name , MOS,\ncafé, "1,5",\n,,\nb,-2e1,\n\n'.encode(),
    ],
)
def test_tables_read_alike(tmp_path, content):
    (tmp_path / "t.csv").write_bytes(content)
    table = read_table(tmp_path / "t.csv", ["name"])
    assert table.cells["name"].tolist() == ["café", "b"]
    assert table.numbers("mos").tolist() == [1.5, -20]


def test_workbooks_are_read(tmp_path):
    pd.DataFrame({"Name": ["a"], "MOS": [1.5]}).to_excel(tmp_path / "t.xlsx", startrow=2)
    assert read_table(tmp_path / "t.xlsx", ["name"]).numbers("mos").to_dict() == {4: 1.5}


def test_a_code_page_is_never_guessed_silently(tmp_path):
    (tmp_path / "t.csv").write_bytes(CLEAN.encode("cp1252"))
    with pytest.warns(UserWarning, match="row 2 is not UTF-8"):
        assert read_table(tmp_path / "t.csv", ["name"]).cells["name"][2] == "café"
    assert read_table(tmp_path / "t.csv", ["name"], "cp1251").cells["name"][2] == "cafй"


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "empty"),
        ("name,mos\n", "no rows"),
        ("title,mos\na,1", "no header row with the columns name"),
        ("name,mos,MOS\na,1,2", "repeats mos"),
        ("name,mos\na,1\nb,2,5", "more cells.*\n  row 3"),
        ("name,mos\na,n/a\n\nb,\nc,inf", "row 2: 'n/a'\n  row 4: ''\n  row 5: 'inf'"),
        ('name,mos\na,"1,234"', "decimals or thousands"),
        ("name;mos\na;1,5\nb;1.500", "decimals or thousands"),
    ],
)
def test_bad_tables_are_named(tmp_path, text, message):
    (tmp_path / "t.csv").write_text(text)
    with pytest.raises(InputError, match=message):
        read_table(tmp_path / "t.csv", ["name"]).numbers("mos")


def test_manifest_paths_are_relative_to_it_with_either_slash(manifest):
    expected = read_manifest(manifest)
    manifest.write_text(manifest.read_text().replace("/", "\\"))
    assert read_manifest(manifest).pairs.equals(expected.pairs)
    assert expected.pairs["source"][0] == "astronaut"
    assert (expected.score_column, expected.labels) == ("mos", "human")


def test_all_missing_pictures_are_reported_at_once(manifest):
    for name in ("astronaut2", "rocket4"):
        (manifest.parent / f"dist/{name}.png").unlink()
    with pytest.raises(InputError, match=r"row 3: dist/astronaut2.png\n  row 25: dist/rocket4.png"):
        read_manifest(manifest)


def test_all_unusable_pairs_are_reported_at_once(manifest):
    (manifest.parent / "dist/brick1.png").write_text("hello")
    write_image(torch.zeros(1, 5, 6), manifest.parent / "dist/rocket1.png")
    with pytest.raises(InputError, match=r"brick1.png: not a picture.*\n.*rocket1.png is \(5, 6\)"):
        survey_pairs(read_manifest(manifest).pairs)


def test_model_labels_travel_with_the_manifest(manifest):
    pd.read_csv(manifest).assign(labels="Model").to_csv(manifest, index=False)
    assert read_manifest(manifest).labels == "model"


AWKWARD = ["=1+1", "@a", "-b", "'=c", "<b>&", "50% of $x_1$ \\", "007", "NA", "-1.5"]


def test_users_text_stays_text(tmp_path):
    table = pd.DataFrame({"source": AWKWARD, "=mos": -1.0})
    assert as_csv(table).splitlines()[:3] == ["source,'=mos", "'=1+1,-1.0", "'@a,-1.0"]
    assert "<td>&lt;b&gt;&amp;</td>" in as_html(table)
    assert r"50\% of \$x\_1\$ \textbackslash{} &" in as_latex(table)
    write_table(table, tmp_path / "t.csv")
    assert read_result(tmp_path / "t.csv").to_dict("list") == table.to_dict("list")
    assert read_table(tmp_path / "t.csv", ["source"]).cells["source"].tolist() == AWKWARD


def test_users_names_are_not_mathematics_in_a_figure(tmp_path):
    from iqabook.plots.intervals import intervals
    from iqabook.plots.style import figure

    with figure(tmp_path / "a.png", (3, 2), r"$\no$", r"$\no$") as canvas:
        axes = canvas.subplots()
        intervals(axes, pd.DataFrame([[1, 0, 2]], [r"$\no$"]))
    assert axes.get_yticklabels()[0].get_text() == r"$\no$"
    assert (tmp_path / "a.png").is_file()


def test_accents_and_spaces_in_paths(manifest):
    (manifest.parent / "dist/brick1.png").rename(manifest.parent / "dist/cafe\u0301 1.png")
    manifest.write_text(manifest.read_text().replace("dist/brick1", "dist\\caf\u00e9 1"), "utf-16")
    assert read_manifest(manifest).pairs["distorted"].str.endswith(" 1.png").sum() == 1


def test_a_row_of_totals_is_left_out(tmp_path):
    (tmp_path / "t.csv").write_text(CLEAN + "Total,-18.5\n", "utf-8")
    with pytest.warns(UserWarning, match="a total of others: row 4"):
        assert read_table(tmp_path / "t.csv", ["name"]).numbers("mos").tolist() == [1.5, -20]
