"""A reader of the first lines takes the right decision."""

from pathlib import Path

import numpy as np
import pytest

import callrm
from callrm import models
from callrm.models.flexible.seating import most_seated
from callrm.models.flexible.solver import FlexiblePlanner, make_control
from callrm.running.adviser import Adviser
from callrm.scenario.loading import load
from tests.helpers import STARTERS, cli, problem

SCENARIOS = {path.stem: path for path in (Path(__file__).parent / "scenarios").iterdir()} | STARTERS
pytestmark = pytest.mark.filterwarnings("ignore::callrm.ScenarioWarning")


def solved(name, overrides=None):
    scenario = load(SCENARIOS[name], overrides)
    model, given = (
        models.find(scenario.template.model),
        scenario.template.problem(next(scenario.runs())),
    )
    return model, given, model.solve(given)


@pytest.mark.parametrize(
    ("name", "phrases", "warning"),
    [
        (
            "flexible-choice",
            [
                "Do not offer flexible",
                "on B to 134.16",
                "3,544.69",
                "comes from a hidden price cut",
            ],
            "chance of getting flight A is 50.0%",
        ),
        (
            "discount",
            ["Do not offer", "200.00 to 150.00", "all of that comes from a hidden price cut"],
            "",
        ),
        (
            "belief",
            ["only if", "actually 0.0%", "All of the gain", "gains 1,250.00"],
            "nobody is called",
        ),
        ("do-not-offer", ["Do not offer", "31 on A and 78 on B and earn 29,207.41"], "believe"),
        ("clipped-show-rate", ["from 0.1 to 0.474"], "could not keep the average show_rate"),
        ("sorted-no-shows", ["only if", "with equal show rates, it is 0.00"], ""),
        ("cancelled-flights", ["only if", "All of the gain of 300.00 comes from cheaper"], "0.88"),
        ("zero-means", ["rises from 0 to 4.79"], "classes.c2 from 0 to 2.63"),
    ],
)
def test_the_first_three_lines(name, phrases, warning):
    done = cli("optimize", SCENARIOS[name])
    start = " ".join(done.stdout.splitlines()[:3])
    assert [phrase for phrase in phrases if phrase not in start] == []
    assert warning in done.stderr if warning else not done.stderr
    assert "at the gate" not in done.stdout or name == "clipped-show-rate"


def test_a_batch_counts_the_runs_that_its_advice_would_doubt():
    sweep = "sweep.cancellation_probability=[0, 0.02, 0.03]"
    done = cli("optimize", SCENARIOS["cancelled-flights"], "--set", sweep)
    assert "comes from cheaper payouts on cancelled flights (2 of 3 runs" in done.stderr
    done = cli("optimize", SCENARIOS["discount"], "--format", "csv")
    assert "a plain fare cut gains at least as much as callables" in done.stderr


def test_independent_periods_are_named_where_they_carry_the_gain():
    model, given, result = solved("reset", {"periods": "independent"})
    (without,) = Adviser(model, given, result).withouts()
    assert without.gain == pytest.approx(solved("reset")[2].gain)
    # A reset that changes nothing can only gain by the difference in demand.
    idle = {"periods": "independent", "reset.down": 1, "reset.up": 1}
    wide = {"high.rate.volatility": 0.06, "high.late_rate.volatility": 0.06}
    sentences = Adviser(*solved("reset", idle | wide)).advice().sentences
    assert "All of the gain" in sentences[1] and "independent periods" in sentences[1]


@pytest.mark.parametrize(
    ("name", "overrides", "source", "again"),
    [
        ("induction", {}, "customers' beliefs", {"offer.perceived_call_probability": "rational"}),
        ("induction", {"offer.discount": 9}, "a hidden price cut", {"offer.discount": 0}),
        ("overbooking", {}, "the difference in show rates", {"callable_show_rate": None}),
        ("flexible-choice", {}, "a hidden price cut", {"flights.B.low.fare": 134.16}),
    ],
)
def test_the_gain_without_a_source_is_that_of_a_full_solve(name, overrides, source, again):
    model, given, result = solved(name, overrides)
    kept = {each.source: each.gain for each in Adviser(model, given, result).withouts()}
    exact = solved(name, overrides | again)[2].gain
    assert kept[source] == pytest.approx(exact, abs=1e-3 * result.gain)


@pytest.mark.parametrize(
    "overrides",
    [
        {},
        {"flights.A.high.demand.mean": 10},
        {"flights.A.low": None},
        {
            f"choice.willingness_to_pay.{name}": {"distribution": "normal", "mean": mean, "sd": 8}
            for name, mean in (("A", 120), ("B", 110))
        },
    ],
)
def test_no_pair_of_low_fares_beats_the_cut(overrides):
    given = problem("flexible-choice", overrides | {"flexible": None})
    model = models.find("flexible")
    result = model.solve(given)

    def gain(fares):
        plan = given.with_low_fares(dict(zip("AB", fares, strict=True)))
        planner = FlexiblePlanner(plan)
        return planner.revenue(None, planner.base_limits()) - result.base_revenue

    assert gain(result.cut_fare.values()) == pytest.approx(result.fare_cut_gain)
    scan = np.linspace(60, 150, 19).tolist()
    assert max(gain((a, b)) for a in scan for b in scan) <= result.fare_cut_gain + 1e-6


def test_the_cut_of_the_callable_model_is_its_best_plain_fare():
    market = {"low.demand": {"market_size": 150}, "capacity": 90}
    frame = callrm.optimize(SCENARIOS["belief"], overrides=market)
    fares = {"sweep.low.fare": {"from": 100, "to": 200, "step": 1}, "offer": None}
    plain = callrm.optimize(SCENARIOS["belief"], overrides=market | fares).base_revenue
    best = plain.max() - plain.iloc[-1]
    assert 0 < best <= frame.fare_cut_gain[0] < best + 0.5
    assert callrm.optimize(STARTERS["callable"]).fare_cut_gain.isna().all()


def test_the_room_for_flexible_passengers_agrees_with_a_simulation():
    _, given, result = solved("do-not-offer")
    rng, size = np.random.default_rng(0), 200_000
    sold = [np.minimum(rng.poisson(result.demand[n], size), result.limit[n]) for n in given.names()]
    left = 100 - sold[0], 100 - sold[1]
    limits = make_control(given).limits(*left, sold[2])
    for flight, mean in enumerate((75, 25)):
        free = left[flight] - np.minimum(rng.poisson(mean, size), limits[flight])
        share = np.minimum(free, sold[2]).sum() / sold[2].sum()
        assert most_seated(given, result)[flight] == pytest.approx(share, abs=1e-3)


def test_calls_in_advance_stay_as_planned_when_participation_is_wrong():
    model, given, result = solved("advance-stress")
    gains = {each.name: each.gains for each in model.forecasts(given, result)}
    assert gains["Participation"](0.8)[""] == pytest.approx(135.34, abs=0.005)


def test_a_flat_revenue_gets_the_limit_of_the_tie_rule():
    rational, given = (
        solved("discount", {"offer.perceived_call_probability": s})[2] for s in ("rational", 0)
    )
    assert rational.booking_limit == given.booking_limit > 900


@pytest.mark.parametrize(
    ("name", "key", "value"),
    [
        ("callable", "policy.booking_limit", 95),
        ("callable", "policy.recall_price", 290),
        ("overbooking", "policy.booking_limit", 105),
        ("multifare", "policy.protection_M", 150),
        ("flexible", "policy.limit_flexible", 0),
    ],
)
def test_a_decision_that_the_scenario_holds_is_not_blamed_on_the_product(name, key, value):
    free, held = (Adviser(*solved(name, each)).advice() for each in ({}, {key: value}))
    assert held.sentences[0].startswith("Drop the decisions") and f"remove {key}." in held.hints[0]
    assert (held.sentences[1:], held.stated) == (free.sentences, free.stated)


def test_a_discount_that_wastes_the_gain_is_named_and_a_good_limit_only_remarked_on():
    offer = {"offer": {"perceived_call_probability": "rational", "discount": 40}}
    first, second, *_, hint = Adviser(*solved("callable", offer)).advice().with_hints
    assert first.startswith("Drop the decisions") and second.startswith("Offer callable")
    assert hint.endswith("remove offer.discount.")
    near = Adviser(*solved("callable", {"policy.booking_limit": 57})).advice().sentences
    best = solved("callable")[2].gain
    assert near[0].startswith("Offer") and f"would gain about {best:,.2f} (3.95%)." in near[-1]
