import re
from html.parser import HTMLParser
from pathlib import Path

import pytest

from callrm import models
from callrm.output.report import page
from callrm.running.batch import run_batch
from callrm.running.outcomes import Batch
from callrm.running.task import Task
from callrm.running.workers import Workers
from callrm.scenario.loading import load
from tests.helpers import STARTERS, cli, model_of, problem

HTML = "<script>alert(1)</script>$x_{"


class Page(HTMLParser):
    def __init__(self, html):
        super().__init__()
        self.tags, self.links, self.text = [], [], ""
        self.feed(html)

    def handle_starttag(self, tag, attributes):
        self.tags.append(tag)
        self.links += [value for name, value in attributes if name in ("src", "href")]

    def handle_data(self, data):
        self.text += data


def report(name, *settings):
    options = [word for setting in settings for word in ("--set", setting)]
    assert (
        cli("report", STARTERS[name], "--out", "r.html", "--samples", 20_000, *options).exit_code
        == 0
    )
    return Page(Path("r.html").read_text(encoding="utf-8"))


@pytest.mark.parametrize(
    ("name", "phrases"),
    [
        (
            "callable",
            [
                "recall price of 206.90",
                "780.61",
                "About 14% of single flights",
                "Revenue by recall price",
                "Participation",
            ],
        ),
        ("walk-up", ["How many tickets to call"]),
        ("overbooking", ["up to 117 bookings", "20% lower"]),
        ("multifare", ["Seats kept from each class", "20% lower"]),
        ("flexible", ["counts as new", "20% lower"]),
        ("flexible-choice", ["Revenue by flexible fare", "Where flexible demand comes from"]),
        ("flexible-booked", ["48 on A and 38 on B", "20% lower"]),
        ("reset", ["limit of 203", "20% lower"]),
        ("duopoly", ["both airlines offer", "Who earns what", "Best responses", "gain of south"]),
        (
            "sweep",
            [
                "all 24 runs, with a gain from 9.08 to 1,351.09",
                "gain by market",
                "The top 15",
                "400, heavy, NB",
            ],
        ),
    ],
)
def test_every_model_gets_a_self_contained_page(name, phrases):
    shown = report(name)
    assert shown.text.index("Recommendation") < shown.text.index("Simulation against the exact")
    assert [
        phrase for phrase in [*phrases, "seed 0", "callrm 0."] if phrase not in shown.text
    ] == []
    assert len(shown.links) >= 3
    assert all(link.startswith("data:image/svg+xml;base64,") for link in shown.links)


def test_a_product_that_gains_nothing_is_called_that():
    assert "they gain nothing here" in report("walk-up", "low.participation=[[150, 0]]").text
    assert (
        "gains nothing in any of the 2 runs"
        in report("walk-up", "low.participation=[[150, 0]]", "sweep.capacity=[9, 10]").text
    )


def test_labels_stay_text():
    shown = report(
        "callable", f"description='{HTML}'", f"cases={{'{HTML}': {{}}, other: {{capacity: 50}}}}"
    )
    assert "script" not in shown.tags
    assert shown.text.count(HTML) >= 4


def test_ten_thousand_runs_stay_small():
    Path("cases.csv").write_text(
        "flight,capacity\n" + "".join(f"F{n},100\n" for n in range(10_000))
    )
    scenario, single = load(STARTERS["callable"], cases="cases.csv"), load(STARTERS["callable"])
    (row,) = run_batch(single, Task(single.template), Workers()).rows
    rows = [{"flight": f"F{n}", **row, "gain": float(n)} for n in range(10_000)]
    html = page(scenario, Batch(rows, problem("callable"), None, []), 1000, 0, "callrm report")
    assert len(html) < 1_000_000
    assert re.search("F9999.*F9998", html, re.DOTALL) and "49,995,000.00" in html


@pytest.mark.parametrize("name", [*models.NAMES, "walk-up", "induction", "flexible-choice"])
def test_a_right_forecast_costs_nothing(name):
    solved = problem(name)
    model = model_of(solved)
    result = model.solve(solved)
    gain = result.gain["north"] if name == "duopoly" else result.gain
    assert list(model.stress(solved, result, 1.0).values()) == pytest.approx(
        [gain] * len(model.stress(solved, result, 1.2)), abs=1e-4
    )


def test_a_wrong_forecast_is_scored_with_both_policies_held():
    solved = problem("walk-up", {"high.walk_up_share": 0})
    model = model_of(solved)
    result = model.solve(solved)

    def revenue(limit, price):
        policy = {"booking_limit": limit, "recall_price": price}
        return model.solve(
            problem("walk-up", {"high": {"walk_up_share": 0, "demand.mean": 60}, "policy": policy})
        ).expected_revenue

    exact = revenue(result.booking_limit, result.recall_price) - revenue(
        result.base_booking_limit, 150
    )
    assert model.stress(solved, result, 1.2)["High-fare demand"] == pytest.approx(exact)


def test_a_dynamic_policy_for_the_wrong_forecast_earns_less_than_the_right_one():
    from callrm.models.flexible.market import late_sales
    from callrm.models.flexible.solver import make_control

    settings = {"control": "dynamic", "flights.B.high.fare": 150}
    planned, true = (
        problem("flexible-booked", settings | {"flights.A.high.demand.mean": m}) for m in (50, 60)
    )
    state = 60, 38, 15
    assert make_control(planned, late_sales(planned)).value(*state) == pytest.approx(
        make_control(planned).value(*state), abs=0.2
    )
    assert (
        make_control(planned).value(*state)
        < make_control(planned, late_sales(true)).value(*state)
        < make_control(true).value(*state) - 10
    )


@pytest.mark.parametrize(
    ("suffix", "start"), [("png", b"\x89PNG"), ("svg", b"<?xml"), ("pdf", b"%PDF")]
)
def test_a_plot_is_the_same_file_every_time(suffix, start):
    for name in "ab":
        assert cli("optimize", STARTERS["sweep"], "--plot", f"{name}.{suffix}").exit_code == 0
    assert Path(f"a.{suffix}").read_bytes() == Path(f"b.{suffix}").read_bytes()
    assert Path(f"a.{suffix}").read_bytes().startswith(start)
