"""Tables of ratings as programs and people lay them out: read rightly, or refused with a remedy."""

import json

import pandas as pd
import pytest

import iqabook

pytestmark = pytest.mark.filterwarnings("ignore:.*not taken for ratings")

JSPSYCH = [
    {"trial_type": "instructions", "trial_index": 0, "rt": 900},
    {"trial_type": "html-button-response", "trial_index": 1, "stimulus": "Ready?", "response": 0},
    {"trial_type": "image-slider-response", "trial_index": 2, "stimulus": "a.png", "response": 5},
    {"trial_type": "html-keyboard-response", "trial_index": 3, "stimulus": "+", "response": None},
    {
        "trial_type": "html-slider-response",
        "trial_index": 4,
        "stimulus": "<img src='b.png'>",
        "response": "1",
    },
]
TWO_PEOPLE = JSPSYCH + [
    row | {"response": {5: 4, "1": "2"}.get(row.get("response"))} for row in JSPSYCH
]
IMPORT = '"{""ImportId"":""x""}"'

# Each gives 4.5 and 1.5.
READ = {
    "jsPsych's JSON": (json.dumps(TWO_PEOPLE), ""),
    "jsPsych's CSV": (pd.DataFrame(TWO_PEOPLE).to_csv(index=False), ""),
    "sureal's raters by name": (
        '{"dis_videos": [{"path": "a", "os": {"x": [5, 5], "y": 4}},'
        ' {"path": "b", "os": {"x": 1, "z": 2, "y": NaN}}]}',
        "",
    ),
    "Qualtrics with a preview and timers": (
        "Status,ResponseId,Q1,Q1_Page Submit,Q2\nResponse Type,Response ID,A,Timing,B\n"
        f"{','.join([IMPORT] * 5)}\nSurvey Preview,R_0,Bad,3,Excellent\n"
        "IP Address,R_1,Excellent,2,Bad\nIP Address,R_2,Good,4,Poor",
        "",
    ),
    "MTurk with a rejection": (
        "HITId,WorkerId,AssignmentStatus,Input.ref,Input.url,Answer.q\nH,1,Approved,r.png,a.png,5\n"
        "H,2,Submitted,r.png,a.png,4\nH,3,Rejected,r.png,a.png,1\nI,1,Approved,r.png,b.png,1\n"
        "I,2,Approved,r.png,b.png,2",
        "",
    ),
    "a form's grid, in German": (
        "Zeitstempel,Name,Wie gut? [A],Wie gut? [B]\n05.01.2026 10:00:00,Ann,5,1\n"
        "05.01.2026 10:01:00,Bob,4,2",
        "",
    ),
    "a form with a question of age": (
        "Timestamp,How old are you?,One,Two\n1/5/2026 9:00:00,24,5,1\n1/5/2026 9:01:00,51,4,2",
        "--stimulus One,Two",
    ),
    "people's names beside pictures": ("name,a.png,b.png\nann,5,1\nbob,4,2", ""),
    "labels after the grade": ("image,x,y\na,Excellent (5),4: good\nb,1 = bad,2 (poor)", ""),
    "degradation grades": (
        "image,x,y\na,Imperceptible,Perceptible but not annoying\nb,Very annoying,Annoying",
        "",
    ),
    "counts by word": ("image,Excellent,Good,Fair,Poor,Bad\na,2,2,0,0,0\nb,0,0,0,3,3", ""),
    "KonIQ's shares": (
        "image_name,c1,c2,c3,c4,c5,c_total,MOS\na,0,0,0,0.5,0.5,104,80\nb,0.5,0.5,0,0,0,96,20",
        "",
    ),
    "counts that are named": ("image,1,2,3,4,5\na,0,0,0,2,2\nb,3,3,0,0,0", "--layout counts"),
    "raters named like counts": ("image,c1,c2,c3,c4\na,5,4,5,4\nb,1,2,1,2", ""),
    "raters with numbers": ("image,1,2,3,4,n\na,5,4,5,4,4\nb,1,2,1,2,4", ""),
    "conditions beside raters": ("image,crf,bitrate_kbps,x,y\na,2,5,5,4\nb,5,1,1,2", ""),
    "raters that are named": ("image,gain,x,y\na,40,5,4\nb,70,1,2", "--rater x,y"),
    "a long table with other words": (
        "user_id,trial,img,q,rt\n1,1,a,5,2\n1,2,b,1,2\n2,1,a,4,3\n2,2,b,2,1",
        "--rating q",
    ),
    "raters with numbers for names": (
        "who,clip,stars\n1,a,5\n1,b,1\n2,a,4\n2,b,2",
        "--rater who --stimulus clip --rating stars",
    ),
}


@pytest.mark.parametrize("name", READ)
def test_layouts_that_are_read(said, tmp_path, name):
    (tmp_path / "r.csv").write_text(READ[name][0])
    status, table, messages = said(f"mos '{tmp_path}/r.csv' {READ[name][1]}")
    assert status == 0, messages
    assert table["mos"].tolist() == [4.5, 1.5]


@pytest.mark.parametrize(
    ("text", "options", "remedy"),
    [
        (READ["a form with a question of age"][0], "", "give --stimulus the columns"),
        (READ["counts that are named"][0], "", "--layout counts or --layout wide"),
        (READ["raters that are named"][0], "", "gain is not on the scale.*--rater"),
        (READ["a long table with other words"][0], "", "give --rating one of trial, q, rt"),
        (READ["raters with numbers for names"][0], "--rater who --stimulus clip", "--rating"),
        (READ["counts by word"][0], "--screen", "counts do not say who"),
        (READ["counts by word"][0], "--layout counts --rater good", "--rater does not fit"),
        (READ["raters that are named"][0], "--rater x,z", "no column 'z'"),
        (READ["raters that are named"][0], "--rater x,y --hidden-reference", "column reference"),
        ("image,reference,x\na,r,1\nb,r,2", "--hidden-reference", "not among the rated"),
        ("image,x,y,pos\na,5,4,1\nb,1,2,2\nc,3,3,3\nd,2,2,4", "", "pos is not on the scale"),
        ("image,x,y,secs\na,5,4,1.5\nb,1,2,2.25", "", "secs is not on the scale"),
        ("image,x,y\na,4-5,4\nb,1,2\nc,1,2", "", "row 2: '4-5'"),
        ("image,c1,c2,c3\na,0,0.25,0.75\nb,0.5,0.5,0", "", "need a column total"),
        ("user,left,right,response\nu,a.png,b.png,1\nu,b.png,c.png,2", "", "pairwise"),
        ("winner,loser\na,b\nc,d", "", "pairwise"),
        ("image,a,b,c\na,0,3,4\nb,2,0,1\nc,1,4,0", "", "pairwise"),
        ("a.png,ann,5\nb.png,ann,1", "", "header row is needed"),
        ("img1,5,5,3\nimg2,1,2,1", "", "header row is needed"),
        ('{"ratings": 1}', "", "JSON is read as"),
    ],
)
def test_doubtful_tables_are_refused_with_a_remedy(tmp_path, said, text, options, remedy):
    (tmp_path / "r.csv").write_text(text)
    status, _, messages = said(f"mos '{tmp_path}/r.csv' {options}")
    assert status == 2
    assert pd.Series(messages).str.contains(remedy).item(), messages


def test_a_file_for_each_rater(command, tmp_path):
    (tmp_path / "ann.csv").write_text("image,rating\na,5\nb,1")
    (tmp_path / "bob.csv").write_text("image,rating\nb,2\na,4")
    table = command("mos", "ann.csv", "bob.csv")
    assert table[["stimulus", "mos", "raters"]].to_numpy().tolist() == [
        ["a", 4.5, 2],
        ["b", 1.5, 2],
    ]


def test_a_dataframe_may_keep_its_stimuli_in_the_index():
    frame = pd.DataFrame({"ann": [5, 1.0, 3], "bob": [4, 2, None]}, ["a", "b", "c"])
    table = iqabook.mos(frame)
    assert table["stimulus"].tolist() == ["a", "b", "c"]
    assert table["mos"].tolist() == [4.5, 1.5, 3]
    assert "raters are ann, bob" in table.attrs["reading"]
