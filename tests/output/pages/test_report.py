import re
from dataclasses import replace
from html.parser import HTMLParser
from pathlib import Path

import pytest

import callrm
from callrm.running.task import Task
from tests.helpers import STARTERS, cli, problem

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
    samples = 20_000 if name == "callable" else 2000
    assert (
        cli("report", STARTERS[name], "--out", "r.html", "--samples", samples, *options).exit_code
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
                "Sources of the gain",
            ],
        ),
        ("walk-up", ["How many tickets to call"]),
        ("overbooking", ["up to 117 bookings", "20% lower"]),
        ("multifare", ["Seats protected from each class", "20% lower"]),
        ("flexible", ["counts as new", "20% lower"]),
        (
            "flexible-choice",
            [
                "Revenue by flexible fare",
                "-1,202.40",
                "-1,661.85",
                "Without a hidden price cut",
                "1.1% to 4.2%",
            ],
        ),
        ("flexible-booked", ["48 on A and 38 on B", "20% lower"]),
        ("reset", ["limit of 203", "20% lower"]),
        ("duopoly", ["both airlines offer", "Who earns what", "Best responses", "gain of south"]),
        (
            "sweep",
            [
                "all 24 runs, with a gain from 9.08 (0.05%) to 1,351.09 (6.63%)",
                "gain by market",
                "The top 15",
                "400, heavy, NB",
            ],
        ),
    ],
)
@pytest.mark.usefixtures("few_samples")
def test_every_model_gets_a_self_contained_page(name, phrases):
    shown = report(name)
    assert shown.text.index("Recommendation") < shown.text.index("Simulation against the exact")
    assert [
        phrase for phrase in [*phrases, "seed 0", "callrm 0."] if phrase not in shown.text
    ] == []
    assert len(shown.links) >= 3
    assert all(link.startswith("data:image/svg+xml;base64,") for link in shown.links)


@pytest.mark.usefixtures("no_pictures")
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


def test_ten_thousand_runs_stay_small(monkeypatch):
    Path("cases.csv").write_text(
        "flight,capacity\n" + "".join(f"F{n},100\n" for n in range(10_000))
    )
    real, first = Task._solve, []

    def quickly(task, number, run):
        outcome = first[0] if first else real(task, number, run)
        first.append(outcome)
        return replace(outcome, row=outcome.row | run.labels | {"gain": float(number)})

    monkeypatch.setattr(Task, "_solve", quickly)
    html = callrm.report(STARTERS["callable"], cases="cases.csv", samples=100)
    assert len(html) < 1_000_000
    assert re.search("F9999.*F9998", html, re.DOTALL) and "49,995,000.00" in html


@pytest.mark.usefixtures("no_pictures")
def test_a_schedule_gets_the_risk_and_the_wrong_forecasts_of_the_whole():
    text = report("callable", "cases={A: {}, B: {}, C: {}, D: {}}").text
    whole, best = text.split("In full, the flight with the highest gain")
    assert "gains in all 4 flights" in whole and "runs" not in whole.partition("Recommendation")[2]

    def worst(part):
        return float(re.search(r"matters most: .* is ([\d,.]+) instead", part)[1].replace(",", ""))

    assert worst(whole) == pytest.approx(4 * worst(best), abs=0.03)
    # Independent flights even each other out.
    assert float(re.search(r"About ([\d.]+)% of whole schedules", whole)[1]) < 7
    assert "About 14% of single flights" in best


@pytest.mark.usefixtures("no_pictures")
def test_the_cautions_of_a_fit_and_of_its_file_reach_the_page():
    rows = "".join(f"100,80,120,{50 + n},30,x\n" for n in range(6))
    header = "capacity,low_fare,high_fare,low_bookings,high_bookings,remark\n"
    Path("h.csv").write_text(header + rows + "Total,,,315,180,\n")
    warned = re.findall("warning: (.*)", cli("fit", "h.csv", "--out", "s.yaml").stderr)
    cli("optimize", "s.yaml", "--out", "r.csv")
    assert len(warned) >= 4
    for source in ("s.yaml", "r.csv.run.json"):
        assert cli("report", source, "--out", "r.html", "--samples", 100).exit_code == 0
        text = Page(Path("r.html").read_text(encoding="utf-8")).text.partition("How to reproduce")[
            0
        ]
        assert [warning for warning in warned if warning not in text] == []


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
    two = ["--set", "sweep.high.fare=[200, 300]"]
    for name in "ab":
        assert cli("optimize", STARTERS["sweep"], *two, "--plot", f"{name}.{suffix}").exit_code == 0
    assert Path(f"a.{suffix}").read_bytes() == Path(f"b.{suffix}").read_bytes()
    assert Path(f"a.{suffix}").read_bytes().startswith(start)
