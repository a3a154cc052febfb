"""Whole stays, with cancellations, overbooking and callable rooms.

Each day the seller answers requests by the nights' bid prices, sees who cancels, calls callable
guests whose notice is due, and walks the arrivals for whom there is no room. Gallego, Kou and
Phillips (2004, sections 5.2 and 5.5) name hotels and cancellations as uses of callable products.
"""

import math
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

from callrm.models.hotel.booking.estimates import HINDSIGHT, estimate
from callrm.models.hotel.booking.policy import Policy
from callrm.models.hotel.booking.simulation import hurdle_policy, offering, simulate
from callrm.models.hotel.inputs.hotel import Hotel
from callrm.models.hotel.inputs.problem import HotelProblem
from callrm.models.hotel.morning.sheet import TodaysSheet
from callrm.models.hotel.planning.hindsight import hindsight
from callrm.models.hotel.planning.plans import Plan
from callrm.models.hotel.planning.premiums import UNLESS_IT_LOSES, premium_search
from callrm.models.hotel.planning.rivals import best_without_offers
from callrm.models.hotel.settings import DEFAULT_SETTINGS, Settings
from callrm.models.protocol import Result, percent_gain
from callrm.models.shared.estimates import PairedMeans
from callrm.models.shared.premiums import GainCurve
from callrm.probability.moments import Mean
from callrm.progress import showing_steps, step

_OF_THE_NIGHTS = ("load_factor", "average_rate", "revpar")
_METHODS = {math.inf: "hurdle_rates", 1.0: "first_come"}


class Workings(NamedTuple):
    """What a result's advice, tables and page are made from."""

    hotel: Hotel
    hurdles: Policy
    """The hurdle rates without offers."""
    base: Policy
    """The best policy without offers: the hurdle rates, or a rival that beats them."""
    policy: Policy
    """The hurdle rates with the offers, or the base if nobody takes any."""
    means: PairedMeans
    curves: dict[str, GainCurve]
    """The gain of each offer whose premium was searched for."""
    settings: Settings


@dataclass(frozen=True)
class HotelResult(Result):
    """Every figure is simulated."""

    premium: dict[str, float | None]
    expected_revenue: float
    base_revenue: float
    gain: float
    gain_pct: float | None
    revenue_error: float
    gain_error: float
    hindsight_bound: float
    hindsight_error: float
    upper_bound: float
    gap_pct: float
    expected_calls: float
    expected_walks: float
    base_walks: float
    load_factor: float
    base_load_factor: float
    average_rate: float
    base_average_rate: float
    revpar: float
    base_revpar: float
    calls_error: float
    walks_error: float
    base_walks_error: float
    load_factor_error: float
    average_rate_error: float
    revpar_error: float
    method: str
    overbooking_limit: float | None
    expected_upgrades: float
    upgrades_error: float
    expected_flexible: float
    flexible_error: float
    workings: Workings = field(repr=False, compare=False)

    @property
    def pays(self) -> bool:
        """Whether the offers clearly gain what they must."""
        return self.gain - 2 * self.gain_error > self.workings.hotel.problem.least_gain

    @property
    def advised(self) -> Policy:
        return self.workings.policy if self.pays else self.workings.base

    @cached_property
    def sheet(self) -> TodaysSheet:
        """Today's sheet of the advised policy."""
        plan = Plan(self.premium if self.pays else {}, self.advised.limit)
        return TodaysSheet(self.workings.hotel.problem, plan, self.workings.settings)


def solve(problem: HotelProblem, settings: Settings = DEFAULT_SETTINGS) -> HotelResult:
    """Returns the policy at the best premiums that `problem.policy` allows, beside its base."""
    with showing_steps():
        hotel = Hotel.of(problem)
        hurdles = hurdle_policy(hotel)
        base = best_without_offers(hotel, hurdles, settings.rivals)
        search = premium_search(hotel, hurdles, settings.search.samples(hotel.work))
        premiums = dict(search.best(UNLESS_IT_LOSES))
        searched = (
            n for n, p in premiums.items() if p is not None and p != problem.fixed_premium(n)
        )
        curves = {name: search.curves[name] for name in searched}
        policy = offering(hurdles, hotel, premiums)
        policy = base if policy is hurdles else policy
        means = estimate(hotel, policy, base, settings.estimate.samples(hotel.work))
        regret = _regret(hotel, policy, settings.hindsight.samples(hotel.work))
    value = {name: float(mean.value) for name, mean in means.items()}
    error = {name: float(mean.error) for name, mean in means.items()}
    revenue, base_revenue = value["revenue"], value["base_revenue"]
    upper_bound = revenue + regret.upper_limit + 3 * error["revenue"]
    return HotelResult(
        premium=premiums,
        expected_revenue=revenue,
        base_revenue=base_revenue,
        gain=revenue - base_revenue,
        gain_pct=percent_gain(revenue, base_revenue),
        revenue_error=error["revenue"],
        gain_error=error["more_revenue"],
        hindsight_bound=revenue + float(regret.value),
        hindsight_error=math.hypot(error["revenue"], regret.error),
        upper_bound=upper_bound,
        gap_pct=100 * (upper_bound - revenue) / abs(upper_bound) if upper_bound else 0.0,
        expected_calls=value["calls"],
        expected_walks=value["walks"],
        base_walks=value["base_walks"],
        **{name: value[name] for each in _OF_THE_NIGHTS for name in (each, f"base_{each}")},
        **{f"{n}_error": error[n] for n in ("calls", "walks", "base_walks", *_OF_THE_NIGHTS)},
        method=_METHODS.get(base.limit, "overbooking_limit"),
        overbooking_limit=base.limit if base.limit < math.inf else None,
        expected_upgrades=value["upgrades"],
        upgrades_error=error["upgrades"],
        expected_flexible=value["flexible"],
        flexible_error=error["flexible"],
        workings=Workings(hotel, hurdles, base, policy, means, curves, settings),
    )


def _regret(hotel: Hotel, policy: Policy, samples: int) -> Mean:
    """Returns what hindsight adds, which varies far less than either, so few samples will do."""
    regret = Mean()
    for (played,) in simulate(hotel, [policy], samples, HINDSIGHT):
        step("solving with hindsight")
        regret.add(hindsight(played.samples, policy) - played.revenue)
    return regret
