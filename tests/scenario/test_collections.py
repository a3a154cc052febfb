"""A named collection as the path of a spreadsheet."""

import json
from pathlib import Path

import pytest

import callrm
from callrm.scenario.loading import load
from tests.helpers import STARTERS, cli, cli_rows, faults

LADDER = """name,fare,demand.distribution,demand.mean,demand.sd
Q,520,normal,34,11.3
007,699,Normal,39.6,13.2
Y,1050,poisson,17.3,
"""
CLASSES = [
    {"name": "Q", "fare": 520, "demand": {"distribution": "normal", "mean": 34, "sd": 11.3}},
    {"name": "007", "fare": 699, "demand": {"distribution": "normal", "mean": 39.6, "sd": 13.2}},
    {"name": "Y", "fare": 1050, "demand": {"distribution": "poisson", "mean": 17.3}},
]
SCENARIO = "data/s.yaml"


@pytest.fixture(autouse=True)
def ladder(folder):
    Path("data").mkdir()
    Path(SCENARIO).write_text("model: multifare\ncapacity: 70\nclasses: ladder.csv\n")
    Path("data/ladder.csv").write_text(LADDER)
    return Path("data/ladder.csv")


def test_a_sheet_means_what_the_yaml_would_and_overrides_reach_into_it():
    written = {"model": "multifare", "capacity": 70, "classes": CLASSES}
    for overrides in ({}, {"classes.007.fare": 800}, {"sweep.classes.Y.demand.mean": [5, 9]}):
        frames = [callrm.optimize(source, overrides=overrides) for source in (SCENARIO, written)]
        assert frames[0].equals(frames[1])


@pytest.mark.parametrize(
    ("old", "new", "fault"),
    [
        ("699", "-1", "data/ladder.csv:3: classes.007.fare: must be above 0"),
        ("11.3", "", "data/ladder.csv:2: classes.Q.demand.sd: missing"),
        ("Y,", "Q,", 'data/ladder.csv:4: name: "Q" is also at data/ladder.csv:2'),
        ("Y,", ",", "data/ladder.csv:4: name: missing"),
        ("name,", "class,", "data/ladder.csv:1: name: missing"),
        ("demand.sd", "demand.sdd", 'did you mean "demand.sd"'),
    ],
)
def test_a_fault_names_its_row_and_column(ladder, old, new, fault):
    ladder.write_text(LADDER.replace(old, new))
    assert fault in faults(SCENARIO)[0]
    assert fault in faults("multifare", {"classes": "data/ladder.csv"})[0]


def test_an_unused_column_is_named(ladder):
    ladder.write_text(LADDER.replace("sd\n", "sd,remark\n"))
    with pytest.warns(callrm.ScenarioWarning, match="not used: remark"):
        load(SCENARIO)


def test_the_record_and_resume_cover_the_contents(ladder):
    rows = cli_rows("optimize", SCENARIO, "--out", "r.csv")
    assert json.loads(Path("r.csv.run.json").read_text())["scenario"]["classes"] == CLASSES
    assert cli("optimize", SCENARIO, "--out", ladder).exit_code == 2
    ladder.write_text(LADDER.replace("699", "700"))
    assert cli("optimize", SCENARIO, "--out", "r.csv", "--resume").exit_code == 2
    assert cli_rows("optimize", "r.csv.run.json") == rows


def test_a_sweep_of_sheets_replaces_a_mapping_and_runs_again_from_its_record():
    header = "name,capacity,high.fare,high.demand.distribution,high.demand.mean\n"
    Path("one.csv").write_text(header + "A,40,200,poisson,30\nB,40,200,poisson,10\n")
    Path("two.csv").write_text(header + "A,40,200,poisson,30\nC,30,200,poisson,10\n")
    sweep = "sweep.flights=[one.csv, two.csv]"
    rows = cli_rows("optimize", STARTERS["flexible"], "--set", sweep, "--out", "r.csv")
    assert [(row["flights"], row["limit_A"]) for row in rows] == [("one.csv", 0), ("two.csv", 0)]
    assert cli_rows("optimize", "r.csv.run.json") == rows


def test_faults_have_a_kind():
    overrides = {"capacity": 10**9, "low.fare": None, "high.fare": -1, "high.faer": 1}
    with pytest.raises(callrm.InputError) as caught:
        load(STARTERS["callable"], overrides)
    assert {fault.key: fault.kind for fault in caught.value.faults} == {
        "capacity": "too_large",
        "low.fare": "missing",
        "high.fare": "invalid",
        "high.faer": "unknown",
    }


def test_a_sheet_that_a_setting_replaces_is_not_warned_of():
    Path("old.csv").write_text("name,capacity,remark\nA,4,x\n")
    Path("new.csv").write_text("name,capacity,comment\nA,5,x\n")
    product = "{uses: A, fare: 9, demand: {distribution: poisson, mean: 1}}"
    Path("s.yaml").write_text(f"model: network\nresources: old.csv\nproducts: {{p: {product}}}\n")
    assert "remark" in cli("validate", "s.yaml", "--set", "resources.A.capacity=6").stderr
    warnings = cli("validate", "s.yaml", "--set", "resources=new.csv").stderr
    assert "comment" in warnings and "remark" not in warnings
