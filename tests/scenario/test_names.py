"""Sheets and names as other people save them."""

import re
from pathlib import Path
from unicodedata import normalize

import pytest
import yaml

import callrm
from callrm import models
from callrm.errors import noting_warnings
from callrm.scenario.loading import load
from callrm.schema import shapes
from tests.helpers import ROOT, STARTERS, cli, faults, poisson

pytestmark = pytest.mark.filterwarnings("ignore::callrm.ScenarioWarning")

RELEASED = ROOT / "tests" / "released"


def read(**keys):
    """The network with these keys, and the warnings of reading it."""
    products = {"p": {"uses": "A", "fare": 100, "demand": poisson(3)}}
    usual = {"model": "network", "resources": {"A": {"capacity": 5}}, "products": products}
    overrides = keys.pop("overrides", None)
    with noting_warnings() as warnings:
        scenario = load(usual | keys, overrides)
    return scenario.template.problem(next(scenario.runs())), " | ".join(warnings)


@pytest.mark.parametrize(
    ("text", "left_out"),
    [
        ("name,w1,w2,w3,Total\nearly,70,30,0,100\nlate,0,20,80,100", "Total"),
        ("name,w1,w2,w3,Razem\nearly,70,30,0,100\nlate,0,20,80,100", "Razem"),
        ("id,name,w1,w2,w3\n101,early,70,30,0\n102,late,0,20,80", "id"),
        (",name,w1,w2,w3\n0,early,70,30,0\n1,late,0,20,80", "column_1"),
        ("#,name,Jan,Feb,Mar,Row sum\n1,early,70,30,0,100\n2,late,0,20,80,100", "#, Row sum"),
        ("name,w1,w2,w3,Remark\nearly,70,30,0,checked\nlate,0,20,80,", "Remark"),
        ("name,Oct,Nov,Dec\nearly,70,30,0\nlate,0,20,80", None),
    ],
)
def test_only_periods_are_read_as_periods(text, left_out):
    Path("c.csv").write_text(text)
    problem, warnings = read(curves="c.csv")
    assert problem.curves == {"early": (70, 30, 0), "late": (0, 20, 80)}
    assert (
        warnings.endswith(f"rather than booking periods: {left_out}") if left_out else not warnings
    )


@pytest.mark.parametrize(
    ("headers", "early"),
    [
        ("period 3,period 2,period 1", (5, 2, 0)),
        ("P1,P10,P2", (0, 5, 2)),
        ("30 days,14 days,7 days", (0, 2, 5)),
        ("D-7,D-14,D-30", (5, 2, 0)),
        ("week 3 before,week 2 before,week 1 before", (0, 2, 5)),
        ("24/12/2026,31/12/2026,07/01/2027", (0, 2, 5)),
        ("Nov 2026,Dec 2026,Jan 2027", (0, 2, 5)),
        ("w1,w2,weight (label)", (0, 2)),
    ],
)
def test_periods_are_read_in_the_order_that_their_headers_give(headers, early):
    Path("c.csv").write_text(f"name,{headers}\nearly,0,2,5\nlate,4,1,0")
    assert read(curves="c.csv")[0].curves["early"] == early


@pytest.mark.parametrize(
    ("headers", "answer"),
    [
        ("w1,w2,weight", "weight (label)"),
        ("w1,w10,w2", "period 1,period 3,period 2"),
        ("week 3,week 2,week 1", "period 3,period 2,period 1"),
        ("7 days,14 days,30 days", "period 3,period 2,period 1"),
    ],
)
def test_periods_that_could_be_read_two_ways_are_a_stop(headers, answer):
    Path("c.csv").write_text(f"name,{headers}\nearly,70,30,2\nlate,0,20,5")
    with pytest.raises(callrm.InputError) as caught:
        read(curves="c.csv")
    (fault,) = caught.value.faults
    assert [each.line for each in fault.answers] == ["period 1,period 2,period 3", answer]


def test_names_that_look_the_same_are_the_same():
    apart = normalize("NFD", "Zürich")
    Path("p.csv").write_text(
        f"name,uses,fare\nOslo\xa0saver,{apart},1\n東京\u3000普通,A\xa0+ B\u200b,2"
    )
    resources = {name: {"capacity": 5} for name in ("A", "B", "Zürich")}
    overrides = {"products.Oslo saver.fare": 7, f"resources.{apart}.capacity": 9}
    problem, _ = read(resources=resources, products="p.csv", overrides=overrides)
    assert {name: each.fare for name, each in problem.products.items()} == {
        "Oslo saver": 7,
        "東京 普通": 2,
    }
    assert (len(problem.resources), problem.resources["Zürich"].capacity) == (3, 9)
    Path("s.yaml").write_text(
        f"model: network\nresources:\n  Zürich: {{}}\n  {apart}: {{}}", "utf-8"
    )
    assert any("repeated key" in fault for fault in faults(Path("s.yaml")))


def test_names_that_differ_only_in_case_get_a_warning():
    classes = [{"name": n, "fare": f, "demand": poisson(9)} for n, f in (("Q", 50), ("q", 90))]
    with pytest.warns(callrm.ScenarioWarning, match='"Q" and "q" differ only in case'):
        callrm.optimize(STARTERS["multifare"], overrides={"classes": classes})


def test_a_comma_between_resources_gets_a_hint():
    resources = {name: {"capacity": 5} for name in "AB"}
    with pytest.raises(callrm.InputError, match=re.escape('write "A + B" for a seat on each')):
        read(resources=resources, products={"p": {"uses": "A, B", "fare": 1}})


def test_a_header_with_a_name_may_be_capitalized():
    Path("m.csv").write_text(
        "Name,Demand.Distribution,Demand.Mean,Weights.Oslo full,No purchase\nm,poisson,5,2,1"
    )
    problem, _ = read(products={"Oslo full": {"uses": "A", "fare": 1}}, markets="m.csv")
    assert problem.markets["m"].weights == {"Oslo full": 2}


def labels(names, encoding, suffix=""):
    Path("c.csv").write_text("flight,capacity\n" + "".join(f"{n},90\n" for n in names), encoding)
    with noting_warnings() as warnings:
        cases = load(STARTERS["callable"], cases=f"c.csv{suffix}").cases
    return [case.labels["flight"] for case in cases], " ".join(warnings)


@pytest.mark.parametrize(
    ("encoding", "names"),
    [
        ("shift_jis", ["東京-大阪", "大阪-札幌"]),
        ("gbk", ["北京-上海", "上海-广州"]),
        ("cp1250", ["Kraków", "Łódź", "Gdańsk"]),
        ("cp1250", ["Plzeň", "České Budějovice"]),
        ("cp1251", ["Москва", "Сочи"]),
        ("cp1252", ["Habitación doble", "Señor Muñoz"]),
        ("cp1252", ["Tromsø", "Århus"]),
    ],
)
def test_other_encodings_are_detected(encoding, names):
    found, warnings = labels(names, encoding)
    assert found == names and "c.csv#cp1250" in warnings


def test_an_encoding_can_be_named():
    assert labels(["Łódź"], "cp1250", "#windows-1250") == (["Łódź"], "")
    assert labels(["España", "Café €"], "cp1252", "#cp1252") == (["España", "Café €"], "")
    with pytest.raises(callrm.InputError, match="or name an encoding"):
        labels(["A"], "ascii", "#Sheet1")


@pytest.mark.parametrize(
    ("starter", "header"), [("callable", "correlation"), ("overbooking", "no_shows")]
)
def test_a_label_that_became_a_key_is_told_to_be_renamed(starter, header):
    Path("c.csv").write_text(f"{header},capacity\nweak,90\n")
    assert f"{header} (label)" in faults(starter, cases="c.csv")[0]
    Path("c.csv").write_text(f"{header} (label),capacity\nweak,90\n")
    assert load(STARTERS[starter], cases="c.csv").cases[0].labels == {f"{header} (label)": "weak"}


@pytest.mark.parametrize("path", sorted(RELEASED.glob("keys-*.yaml")), ids=lambda path: path.stem)
def test_no_new_key_captures_a_header_that_was_a_label(path):
    """A header without a dot is a label unless it is a top-level key, or looks like one."""
    released = yaml.safe_load(path.read_text())
    assert {name: list(shapes.fields(models.find(name).problem)) for name in released} == released


@pytest.mark.usefixtures("no_pictures")
@pytest.mark.parametrize(
    "labels", ["gain", "gain,result_gain", "samples,base_revenue,expected_calls"]
)
def test_a_label_wins_over_any_column_of_the_result(labels):
    names, scenario = labels.split(","), STARTERS["callable"]
    rows = [f"{f'{word},' * len(names)}{seats}\n" for word, seats in (("one", 90), ("two", 95))]
    Path("c.csv").write_text(f"{labels},capacity\n{''.join(rows)}")
    Path("plain.csv").write_text("flight,capacity\none,90\ntwo,95\n")
    labelled, plain = (callrm.optimize(scenario, cases=name) for name in ("c.csv", "plain.csv"))
    assert all(list(labelled[name]) == ["one", "two"] for name in names)
    assert labelled.drop(columns=names).equals(
        plain.drop(columns="flight").set_axis(labelled.columns[len(names) :], axis=1)
    )
    assert f"result_{names[-1]}" in labelled
    assert f"{plain.gain[0]:,.2f}" in cli("optimize", scenario, "--cases", "c.csv").stdout
    totals = (
        re.search("a total gain of .*?%", callrm.report(scenario, cases=name, samples=100))[0]
        for name in ("c.csv", "plain.csv")
    )
    assert len(set(totals)) == 1
