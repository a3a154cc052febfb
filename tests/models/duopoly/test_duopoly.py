from dataclasses import replace

import numpy as np
import pytest

from callrm.errors import SolveError
from callrm.models.duopoly import MODEL, DuopolyProblem, game, lattice, sampled, solve, solver
from callrm.models.duopoly.game import Game, Play
from callrm.models.duopoly.interpolation import TableSurface
from callrm.models.duopoly.market import DuopolyMarket
from callrm.models.duopoly.problem import ALL_OFFERS
from callrm.running.montecarlo import monte_carlo
from tests.helpers import faults, poisson, problem, reference, simulation_agrees

UNEQUAL = {
    "airlines.north": {
        "capacity": 187,
        "callable_share": 0.37,
        "high.demand": {"mean": 70, "sd": 35},
    },
    "airlines.south": {
        "capacity": 133,
        "callable_share": 0.8,
        "low.fare": 90,
        "low.demand": {"mean": 80, "sd": 40},
    },
}


def from_reference(row):
    def side(name, number):
        mean = float(row[f"{name}_mean_{number}"])
        demand = {"distribution": "normal", "mean": mean, "sd": mean * float(row["sd_over_mean"])}
        return {"fare": row[f"{name}_fare"], "demand": demand}

    airlines = {
        n: {
            "capacity": row[f"capacity_{n}"],
            "recall_price": row["recall_price"],
            "low": side("low", n),
            "high": side("high", n),
        }
        for n in "12"
    }
    return DuopolyProblem(
        airlines=airlines,
        correlation=row["correlation"],
        low_fare_spill=row["low_fare_spill"],
        policy={"offers": row["offers"]},
    )


def test_the_starter_gives_the_reference_values():
    result, _ = simulation_agrees(problem("duopoly"))
    assert (result.offers, result.equilibria) == ("both", "both")
    for name in ("north", "south"):
        limits = result.limit[name], result.base_limit[name], result.alliance_limit[name]
        assert limits == pytest.approx((149.23, 141.81, 147.13), abs=0.01)
        assert (result.revenue[name], result.base_revenue[name]) == pytest.approx(
            (26870.94, 26836.83), abs=0.01
        )
    assert result.alliance_revenue == pytest.approx(53759.92, abs=0.01)


@pytest.mark.parametrize(
    "row", reference("duopoly"), ids=lambda row: f"{row['case']}-{row['offers']}"
)
def test_the_harder_reference_cases(row):
    result = solve(from_reference(row))
    for name in "12":
        assert result.limit[name] == pytest.approx(float(row[f"limit_{name}"]), abs=0.01)
        assert result.revenue[name] == pytest.approx(float(row[f"revenue_{name}"]), abs=0.01)
    assert (row["offers"] in result.equilibria.split("|")) == (row["is_equilibrium"] == "true")


def test_a_prisoners_dilemma_is_named():
    solved = from_reference(reference("duopoly")[-1]).but(policy={})
    result = solve(solved)
    assert result.outcome == "prisoner's dilemma"
    assert any(
        "prisoner's dilemma" in sentence for sentence in MODEL.advice(solved, result).sentences
    )


@pytest.mark.parametrize("correlation", [-0.3, 0, 0.6])
@pytest.mark.parametrize("spill", [True, False])
def test_unequal_airlines_are_simulated_and_neither_would_move(correlation, spill):
    solved = problem("duopoly", UNEQUAL | {"correlation": correlation, "low_fare_spill": spill})
    result, _ = simulation_agrees(solved)
    for offers, (limits, revenues) in result.plays.items():
        first, second = Game(solved, offers).revenues
        assert max(first.at((x, limits[1])) for x in np.linspace(0, 187, 200)) <= revenues[0] + 1e-4
        assert (
            max(second.at((limits[0], x)) for x in np.linspace(0, 133, 200)) <= revenues[1] + 1e-4
        )
    allied = Game(solved, (True, True))
    pairs = [(a, b) for a in np.linspace(0, 187, 30) for b in np.linspace(0, 133, 30)]
    assert max(sum(allied.play(pair).revenues) for pair in pairs) <= result.alliance_revenue


@pytest.mark.parametrize("correlation", [-0.25, 0.95])
def test_the_lattice_and_the_sobol_points_agree(correlation, monkeypatch):
    solved = problem("duopoly", UNEQUAL | {"correlation": correlation})
    assert lattice.step_for(DuopolyMarket.of(solved))
    exact = Game(solved, (True, False)).equilibrium()
    monkeypatch.setattr(lattice, "step_for", lambda _: None)
    sampled = Game(solved, (True, False))
    responses = [sampled.response(own, exact.limits[1 - own]) for own in (0, 1)]
    assert responses == pytest.approx(exact.limits, abs=0.05)
    assert sampled.play(exact.limits).revenues == pytest.approx(exact.revenues, rel=1e-4)


def test_perfect_correlation_needs_no_lattice(monkeypatch):
    # With one factor, a sixteenth of the Sobol points is plenty.
    every_point = sampled._demands
    monkeypatch.setattr(sampled, "_demands", lambda market: every_point(market)[:, : 2**14])
    result, _ = simulation_agrees(problem("duopoly", {"correlation": 1}))
    assert result.limit["north"] == pytest.approx(result.limit["south"], abs=0.05)


def airline(fare, low, low_sd, high):
    demands = {
        "low.demand": {"mean": low, "sd": low_sd},
        "high.demand": {"mean": high, "sd": high / 5},
    }
    return {"capacity": 100, "high.fare": fare, **demands}


def test_a_limit_that_never_binds_does_not_invite_the_rival_to_dump_its_customers():
    settings = {
        "airlines.north": airline(800, 60, 6, 10),
        "airlines.south": airline(260, 20, 2, 50),
    }
    result = solve(problem("duopoly", settings | {"correlation": 0}))
    # Each limit is then Littlewood's: 100 less 10 + 2 * 1.15, and 100 less 50 + 10 * 0.293.
    assert list(result.base_limit.values()) == pytest.approx([87.7, 47.07], abs=0.05)


def test_limits_that_tie_with_the_best_count_as_settled():
    settings = {
        "airlines.north": {
            "capacity": 100,
            "high.fare": 800,
            "low.demand": {"mean": 10, "sd": 4},
            "high.demand": {"mean": 50, "sd": 20},
        },
        "airlines.south": {
            "capacity": 100,
            "high.fare": 800,
            "low.demand": {"mean": 50, "sd": 5},
            "high.demand": {"mean": 10, "sd": 1},
        },
    }
    plain = Game(problem("duopoly", settings | {"correlation": -0.2}), (False, False))
    limits, revenues = plain.equilibrium()
    assert [plain.revenues[own].peak(own, limits[1 - own])[1] for own in (0, 1)] == pytest.approx(
        revenues, rel=1e-9
    )


def test_a_market_without_stable_limits_gets_an_error_and_advice():
    settings = {
        "airlines.north": airline(260, 20, 8, 60),
        "airlines.south": airline(800, 60, 12, 10),
    }
    settings |= {"correlation": -0.2}
    with pytest.raises(SolveError, match="Fix one airline's limit"):
        solve(problem("duopoly", settings))
    assert (
        solve(problem("duopoly", settings | {"policy.limit_north": 40})).base_limit["north"] == 40
    )


def test_without_callable_tickets_every_offer_ties():
    result = solve(
        problem("duopoly", {f"airlines.{n}.callable_share": 0 for n in ("north", "south")})
    )
    assert (result.offers, result.equilibria) == ("none", "none|north|south|both")


def test_a_limit_can_be_held_fixed():
    solved = problem("duopoly", {"policy": {"offers": "south", "limit_north": 100}})
    result, _ = simulation_agrees(solved)
    assert result.limit == {"north": 100, "south": Game(solved, (False, True)).response(1, 100)}
    assert result.base_limit["north"] == pytest.approx(141.81, abs=0.01)


def test_without_a_pure_equilibrium_the_offers_are_mixed(monkeypatch):
    # North wants to do as south does, and south the opposite.
    payoffs = dict(zip(ALL_OFFERS, [(3, 0), (0, 2), (0, 1), (1, 0)], strict=True))
    solved = problem("duopoly")
    real = solve(solved)
    plays = iter(Play((1.0, 1.0), payoff) for payoff in payoffs.values())
    monkeypatch.setattr(solver.Game, "equilibrium", lambda *_: next(plays))
    result = solve(solved)
    assert (result.offers, result.equilibria, result.limit["north"]) == ("mixed", None, None)
    assert result.revenue == pytest.approx({"north": 3 / 4, "south": 2 / 3})
    assert "33% for north and 75% for south" in MODEL.advice(solved, result).sentences[0]
    row = monte_carlo(MODEL.simulator(solved, replace(real, chances=result.chances)), 200_000, 0)
    exact = sum(
        chance * real.plays[offers].revenues[0] for offers, chance in result.chances.items()
    )
    assert abs(row["mean_revenue_north"] - exact) < 4 * row["std_error_north"]


def test_limits_that_do_not_settle_are_an_error(monkeypatch):
    # The first airline wants to be far from the second, which wants to follow it.
    gap = np.subtract.outer(np.arange(21.0), np.arange(21.0)) ** 2
    surfaces = [TableSurface(1000 + sign * gap, 10, (200, 200)) for sign in (1, -1)]
    monkeypatch.setattr(game, "surface", lambda _, __, whose: surfaces[whose[0]])
    with pytest.raises(SolveError, match="no pure equilibrium"):
        solve(problem("duopoly"))


@pytest.mark.parametrize(
    ("settings", "fault"),
    [
        ({"correlation": -0.5}, "correlation: must lie from -1/3 to 1"),
        ({"airlines.north.recall_price": 99}, "must lie between the fares, 100 to 260"),
        ({"airlines.north.low.demand": poisson(9)}, "must be normal"),
        ({"airlines.south": None}, "needs exactly two airlines"),
        ({"policy.offers": "nort"}, 'did you mean "north"?'),
        ({"policy.limit_north": 201}, "must be a number from 0 to 200"),
    ],
)
def test_bad_input(settings, fault):
    (found,) = faults("duopoly", settings)
    assert fault in found


def test_an_airline_cannot_be_called_both():
    airline = problem("duopoly").airlines["north"]
    with pytest.raises(ValueError, match="rename it"):
        DuopolyProblem(airlines={"both": airline, "other": airline})
