"""Networks that are unlike the examples: many pooled flights, and sizes of every magnitude.

The method was developed on the seeds below 100, and these are others.
"""

import warnings
from typing import NamedTuple

import numpy as np

import callrm
from benchmarks import harness
from benchmarks.diverse_networks import diverse_network
from benchmarks.instances import Scenario
from benchmarks.pooled_networks import any_of, any_of_neighbours, overlapping
from callrm.models.network import MODEL, solve
from callrm.models.network.booking.arrivals import batches
from callrm.models.network.booking.estimates import paired_gain
from callrm.models.network.booking.simulation import simulate
from callrm.models.network.explain.trust import advised_revenue
from callrm.models.network.inputs.problem import MOST_STATES
from callrm.models.network.planning.exact import exact_work, solve_exactly
from callrm.models.network.planning.linear import DeterministicProgram
from callrm.probability.moments import Mean

_SEEDS = range(1000, 1060)
_WORK = 6e6
"""The requests that a policy is set against hindsight on."""
_EXACT_WORK = 5e9
"""About half a minute."""
_ANY_OF = [(10, 100), (30, 30), (200, 5)]
_NEIGHBOURS = [
    *[(30, 30, width, step) for width, step in ((20, 10), (10, 5), (5, 1), (3, 1), (2, 1))],
    *[(10, 100, width, step) for width, step in ((6, 4), (2, 1))],
    *[(200, 5, width, step) for width, step in ((100, 50), (20, 10), (6, 2))],
]
_OVERLAPPING = [
    (30, 30, 15, True),
    (30, 30, 5, True),
    (30, 30, 10, False),
    (30, 30, 3, False),
    (12, 50, 4, True),
    (10, 100, 3, False),
    (60, 10, 6, True),
]


def _share_of_hindsight(scenario: Scenario) -> Mean:
    """On the same fresh draws, as the two differ far less than either varies."""
    policy = solve(harness.problem(scenario)).workings.policy
    network, share, best, regrets = policy.network, Mean(), Mean(), []
    program, samples = DeterministicProgram(network), min(_WORK / network.sample_work, 20_000)
    for arrivals in batches(network, np.random.default_rng(0), int(samples)):
        best.add(hindsight := program.with_hindsight(arrivals)[0])
        regrets.append(hindsight - simulate(policy, arrivals).revenue)
    share.add(1 - np.concatenate(regrets) / best.value)
    return share


def _of_hindsight(title: str, scenario: Scenario, least: float) -> bool:
    share = _share_of_hindsight(scenario)
    figures = f"{share.value:.2%} (standard error {share.error:.3%}), at least {least:.1%}"
    return harness.verdict(share.value >= least, f"{title}, of hindsight", figures)


class _Judged(NamedTuple):
    loss: float
    """As a share of the optimum where that `is_known`, and otherwise of the upper bound."""
    is_known: bool
    is_exact: bool
    is_warned: bool


def _judged(seed: int) -> _Judged:
    problem = harness.problem(diverse_network(seed))
    result = solve(problem)
    policy, network = result.workings.policy, result.workings.policy.network
    is_warned = any(each.topic == "gap" for each in MODEL.cautions(problem, result))
    if result.method == "exact":
        return _Judged(0.0, True, True, is_warned)
    if (
        network.customers.is_poisson
        and network.catalogue.state_count(network.kinds_on_sale) <= MOST_STATES
        and exact_work(network) <= _EXACT_WORK
    ):
        best = solve_exactly(network)
        lost = paired_gain(best, policy, max(int(2e6 / network.sample_work), 200)).value
        return _Judged(float(lost) / best.revenue, True, False, is_warned)
    return _Judged(result.gap_of(advised_revenue(result)) / 100, False, False, is_warned)


def _diverse() -> bool:
    found = list(map(_judged, _SEEDS))
    simulated = [each for each in found if not each.is_exact]
    print(f"     {len(found) - len(simulated)} of {len(found)} were solved exactly")
    for is_known, judge in ((True, "the optimum"), (False, "the bound")):
        for is_warned in (False, True):
            losses = [
                e.loss for e in simulated if (e.is_known, e.is_warned) == (is_known, is_warned)
            ]
            if losses:
                print(
                    f"     {len(losses)} {'with' if is_warned else 'without'} a warning lie below "
                    f"{judge} by a median of {np.median(losses):.2%}, and at most {max(losses):.2%}"
                )
    silent = sum(each.loss > 0.01 and not each.is_warned for each in found)
    return harness.verdict(
        not silent, "Diverse networks that lose over 1% without a warning", f"{silent}, at most 0"
    )


def run() -> list[bool]:
    warnings.simplefilter("ignore", callrm.ScenarioWarning)
    verdicts = [
        _of_hindsight(f"Any of {flights} flights of {seats} seats", any_of(flights, seats), 0.995)
        for flights, seats in _ANY_OF
    ]
    for flights, seats, width, step in _NEIGHBOURS:
        title = f"{flights} like flights of {seats} seats, any of {width} neighbours"
        verdicts.append(_of_hindsight(title, any_of_neighbours(flights, seats, width, step), 0.99))
    for flights, seats, width, in_a_row in _OVERLAPPING:
        which = "in a row" if in_a_row else "at random"
        title = f"{flights} flights of {seats} seats, any of {width} {which}"
        verdicts.append(
            _of_hindsight(title, overlapping(1001, flights, seats, width, in_a_row), 0.99)
        )
    return [*verdicts, _diverse()]
