import numpy as np
import pytest
import yaml

from callrm import ScenarioWarning
from callrm.scenario.export import resolved
from callrm.scenario.loading import load
from callrm.scenario.settings import parse_settings
from tests.helpers import STARTERS, faults, poisson, problem


def problems(scenario):
    return [scenario.template.problem(run) for run in scenario.runs()]


def labels(scenario):
    return [tuple(run.labels.values()) for run in scenario.runs()]


def test_the_first_axis_varies_slowest_and_the_case_fastest():
    scenario = load(STARTERS["sweep"])
    assert (len(scenario), scenario.label_columns) == (24, ["high_fare", "market", "case"])
    assert labels(scenario)[:3] == [(200, "light", "P"), (200, "light", "NB"), (200, "medium", "P")]


def test_an_axis_that_a_case_overrides_gets_a_warning_unless_it_was_set():
    scenario = yaml.safe_load(STARTERS["callable"].read_text()) | {"cases": {"A": {"capacity": 80}}}
    with pytest.warns(ScenarioWarning, match="capacity: is overridden by capacity"):
        load(scenario | {"sweep": {"capacity": [90, 110]}}, {"cases.B": {}})
    assert [p.capacity for p in problems(load(scenario, {"sweep.capacity": [90, 110]}))] == [
        90,
        110,
    ]


def test_a_case_can_be_picked_and_changed():
    scenario = load(STARTERS["sweep"], {"sweep": None, "case": "NB", "cases.NB.capacity": 7})
    (solved,) = problems(scenario)
    assert (labels(scenario), solved.capacity, solved.low.demand.beta) == ([("NB",)], 7, 2)


@pytest.mark.filterwarnings("ignore::callrm.ScenarioWarning")
def test_file_then_sweep_then_case_then_setting():
    settings = {"sweep": {"capacity": [90]}, "cases": {"plain": None, "small": {"capacity": 80}}}
    assert [p.capacity for p in problems(load(STARTERS["callable"], settings))] == [90, 80]
    assert [
        p.capacity for p in problems(load(STARTERS["callable"], settings | {"capacity": 70}))
    ] == [70, 70]


@pytest.mark.parametrize(
    ("setting", "fares"),
    [
        ("high.fare=250", [250]),
        ("high.fare=[250, 350]", [250, 350]),
        ("high.fare={from: 250, to: 270, step: 10}", [250, 260, 270]),
    ],
)
def test_a_setting_replaces_its_axis(setting, fares):
    scenario = load(STARTERS["sweep"], parse_settings([setting, "market=heavy", "cases=null"]))
    assert labels(scenario) == [(fare, "heavy") for fare in fares]
    assert [p.high.fare for p in problems(scenario)] == fares


@pytest.mark.parametrize(
    ("bounds", "values"),
    [
        ((0, 0.3, 0.1), [0, 0.1, 0.2, 0.3]),
        ((0, 1, 0.4), [0, 0.4, 0.8, 1]),
        ((1, 0, -0.5), [1, 0.5, 0]),
        ((1, 1, 5), [1]),
    ],
)
def test_a_range_includes_both_ends(bounds, values):
    axis = dict(zip(("from", "to", "step"), bounds, strict=True))
    assert labels(load(STARTERS["walk-up"], {"sweep": {"high.walk_up_share": axis}})) == [
        (v,) for v in values
    ]


def test_a_list_elsewhere_is_never_a_sweep():
    settings = {"sweep": {"low.participation": [[[150, 0.5]], [[160, 1]]]}}
    assert len(load(STARTERS["walk-up"], settings)) == 2
    assert (
        len(load(STARTERS["walk-up"], settings | {"low.participation": [[150, 0], [200, 1]]})) == 1
    )


@pytest.mark.parametrize(
    ("settings", "demand"),
    [
        ({"low.demand.mean": 80}, {"distribution": "negative_binomial", "mean": 80, "beta": 2}),
        (
            {"low": {"demand": {"sd": 20}}},
            {"distribution": "negative_binomial", "market_size": 200, "sd": 20},
        ),
        ({"low.demand.distribution": "poisson"}, {"distribution": "poisson", "market_size": 200}),
        (
            {"low.demand": {"values": np.arange(2), "distribution": "empirical"}},
            {"distribution": "empirical", "values": (0, 1)},
        ),
    ],
)
def test_mappings_merge_and_alternatives_give_way(settings, demand):
    assert problem("callable", settings).low.demand.model_dump(exclude_none=True) == demand


def test_participation_and_reservation_price_give_way_to_each_other():
    prices = {"distribution": "exponential", "mean": 99}
    assert problem("walk-up", {"low.reservation_price": prices}).low.participation is None
    assert problem("overbooking", {"participation": [[150, 1]]}).reservation_price is None
    assert problem("callable", {"low.reservation_price": prices}).low.reservation_price.max is None


def test_named_items_are_changed_and_removed():
    changed = problem(
        "multifare", {"classes.Q.fare": 20, "classes": {"J.fare": 120}, "classes.M": None}
    )
    assert [(each.name, each.fare) for each in changed.classes] == [
        ("Q", 20),
        ("B", 40),
        ("Y", 60),
        ("J", 120),
    ]


def test_a_name_may_hold_a_dot():
    flights = {
        name: {"capacity": 5, "high": {"fare": 9, "demand": poisson(2)}} for name in ("8.15", "8")
    }
    (solved,) = problems(
        load({"model": "flexible", "flights": flights}, {"flights.8.15.capacity": 7})
    )
    assert solved.capacities == (7, 5)


@pytest.mark.parametrize(
    ("settings", "fault"),
    [
        ({"high_fare": 1}, 'did you mean "high.fare"?'),
        ({"booking_limit": 1}, 'did you mean "policy.booking_limit"?'),
        ({"hihg.fare": 1}, '--set: hihg.fare: unknown key; did you mean "high"?'),
        (
            {"low.demand": {"mean": 1, "market_size": 2}},
            "give either mean or market_size, not both",
        ),
        ({"sweep": {"high.fair": [1]}}, 'sweep.high.fair: unknown key; did you mean "fare"?'),
        ({"sweep": {"high.fare": 300}}, "must be a list of values such as"),
        (
            {"sweep": {"high.fare": [120, 300]}},
            "must be above low.fare (150), got 120 (high_fare 120)",
        ),
        ({"sweep": {"capacity": {"from": 9, "to": 1, "step": 1}}}, "does not lead from 9 to 1"),
        (
            {"sweep": {"capacity": {"from": 1, "to": 10**9, "step": 1}}},
            "more values than the limit",
        ),
        (
            {"sweep": {key: list(range(1, 100)) for key in ("capacity", "low.fare", "high.fare")}},
            "makes 970,299 runs",
        ),
        ({"sweep": {"error": {"a": {}}}}, "also the name of another column"),
        (
            {"cases": {"a": {}, "b": {"capcity": 1}}},
            'capcity: unknown key; did you mean "capacity"?',
        ),
        ({"cases": {"a": 5}}, "must be a mapping of dotted keys"),
    ],
)
def test_bad_overrides(settings, fault):
    (found,) = faults("callable", settings)
    assert fault in found


def test_an_axis_renames_only_the_column_whose_name_it_takes():
    axes = {"sweep.demand": {"usual": {}}, "sweep.demand_A": {"usual": {}}}
    scenario = load(STARTERS["flexible"], axes)
    assert list(map(scenario.column, ("demand_A", "demand_B"))) == ["result_demand_A", "demand_B"]


def test_a_fault_of_some_runs_stops_only_validation():
    settings = {"sweep": {"low.fare": [150, 250], "high.fare": [200, 300]}}
    assert len(load(STARTERS["callable"], settings)) == 4
    assert "(low_fare 250, high_fare 200)" in faults("callable", settings, every_run=True)[0]


@pytest.mark.parametrize(
    "settings",
    [
        {},
        {"high.fare": [250, 350], "cases.X": {"high.fare": 999}},
        {
            "low.demand.mean": 70,
            "high.demand.beta": 3,
            "high.demand.distribution": "negative_binomial",
        },
        {"low.demand.distribution": "poisson"},
    ],
)
def test_the_resolved_scenario_gives_the_same_runs(settings):
    scenario = load(STARTERS["sweep"], settings)
    again = load(resolved(scenario))
    assert (problems(again), labels(again)) == (problems(scenario), labels(scenario))
