"""The exercises that a teacher tries first."""

from pathlib import Path

import numpy as np
import pytest
from scipy import stats

from callrm.scenario.loading import load
from tests.helpers import cli, cli_rows, faults, simulation_agrees

TEXTBOOK = Path(__file__).parent / "textbook"


def solved(name, overrides=None):
    scenario = load(TEXTBOOK / f"{name}.yaml", overrides)
    return simulation_agrees(scenario.template.problem(next(scenario.runs())))[0]


def test_littlewoods_rule_needs_no_participation():
    result = solved("littlewood")
    assert (result.booking_limit, result.recall_price, result.gain) == (87, None, 0)


def test_classes_listed_dearest_first_must_say_when_they_book():
    path = TEXTBOOK / "dearest-first.yaml"
    done = cli("optimize", path)
    assert done.exit_code == 2 and not done.stdout
    assert (
        "booking_order: cheapest_first" in done.stderr and "booking_order: as_listed" in done.stderr
    )
    assert not cli("validate", path, "--set", "booking_order=as_listed").stderr
    assert solved("dearest-first", {"booking_order": "as_listed"}).limit["c4"] == 130
    result = solved("dearest-first", {"booking_order": "cheapest_first"})
    assert result.protection == {"c1": 0, "c2": 10, "c3": 53, "c4": 97}
    assert result.limit == {"c1": 130, "c2": 120, "c3": 77, "c4": 33}


def test_a_table_keeps_every_level_and_names_what_it_drops():
    *table, dropped, _ = cli("optimize", TEXTBOOK / "four-classes.yaml").stdout.splitlines()
    assert table[1].split()[-4:] == ["c4", "c3", "c2", "c1"]
    assert "gain" not in table[0] and "gain (always 0.00)" in dropped


def test_a_ladder_comes_from_a_spreadsheet():
    Path("a.yaml").write_text(f"model: multifare\ncapacity: 130\nclasses: {TEXTBOOK}/ladder.csv")
    (row,) = cli_rows("optimize", "a.yaml", "--set", "method=emsr_b")
    assert [row[f"protection_{name}"] for name in "YBMQ"] == [0, 10, 53, 97]


@pytest.mark.parametrize("refund", [0, 0.4, 1])
def test_a_no_show_pays_what_is_not_refunded(refund):
    def revenue(limit):
        shows = np.arange(limit + 1)
        takings = 100 * (limit - refund * (limit - shows)) - 300 * np.maximum(shows - 30, 0)
        return stats.binom.pmf(shows, limit, 0.9) @ takings

    result, best = solved("non-refundable", {"no_show_refund": refund}), max(range(60), key=revenue)
    assert (result.booking_limit, result.expected_revenue) == (best, pytest.approx(revenue(best)))
    assert refund or best == 33


@pytest.mark.parametrize("calls", ["at_gate", "in_advance"])
def test_callables_combine_with_a_partial_refund(calls):
    offer = {"participation": [[100, 0], [300, 1]], "callable_show_rate": 0.8, "calls": calls}
    assert solved("non-refundable", offer | {"no_show_refund": 0.3}).gain > 0


def test_no_shows_as_a_count():
    shows = 102 - np.arange(6)
    revenue = (50 * shows - 175 * np.maximum(shows - 100, 0)) @ [0.1, 0.13, 0.31, 0.16, 0.21, 0.09]
    result = solved("no-show-table")
    assert (result.booking_limit, result.expected_revenue) == (102, pytest.approx(revenue))
    (fault,) = faults(TEXTBOOK / "no-show-table.yaml", {"participation": [[50, 0], [175, 1]]})
    assert "callables need a show_rate" in fault


def test_a_label_keeps_the_name_of_a_class_column():
    Path("cases.csv").write_text("limit_c1,capacity\nmine,120\n")
    row, *_ = cli_rows("optimize", TEXTBOOK / "four-classes.yaml", "--cases", "cases.csv")
    assert (row["limit_c1"], row["result_limit_c1"]) == ("mine", 120)
