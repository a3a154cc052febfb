"""What a report needs beyond the rows: risk, wrong forecasts and the sources of the gain."""

from collections import defaultdict
from dataclasses import dataclass
from typing import Any

import numpy as np

from callrm.models.forecasts import Gains
from callrm.models.protocol import Model, SimulatedBatch, Simulator, Takings
from callrm.progress import step
from callrm.running.montecarlo import BATCH, monte_carlo
from callrm.running.outcomes import Advising, FlightStudy, GainWithout, Risk, Sensitivity, Study
from callrm.running.traces import traced

FACTORS = (0.8, 0.9, 1.1, 1.2)
_MANY_FLIGHTS = 200
_SCHEDULE_DEPARTURES = 20_000_000
_FEWEST_SCHEDULES = 2000


def study(model: Model[Any, Any], adviser: Advising, samples: int, seed: int) -> Study:
    """Returns all that a report shows of one solved run, which takes a simulation."""
    problem, result = adviser.problem, adviser.result
    risk = _risk(model.simulator(problem, result), samples or model.samples(problem), seed)
    return Study(
        adviser.advice().sentences,
        [caution.text for caution in adviser.cautions],
        adviser.beliefs,
        model.exhibits(problem, result),
        _sensitivity(model, adviser, FACTORS),
        Risk(risk.row | result.columns(model.repeated), risk.traces),
        model.unit_name(problem.words),
        model.chapters(problem, result),
    )


def _sensitivity(
    model: Model[Any, Any], adviser: Advising, factors: tuple[float, ...]
) -> Sensitivity:
    """Returns the gain without each source, and with each forecast off by each factor."""
    forecasts = model.forecasts(adviser.problem, adviser.result)
    if_wrong = {}
    for each in forecasts:
        step(f"wrong forecasts: {each.name.lower()}")
        if_wrong[each.name] = list(map(each.gains, factors))
    right = forecasts[0].gains(1.0) if forecasts else {}
    error = forecasts[0].error() if forecasts else 0.0
    return Sensitivity(adviser.gain, adviser.withouts(), factors, right, if_wrong, error)


def _risk(simulator: Simulator, samples: int, seed: int) -> Risk:
    """Simulates the departures, and returns their statistics and traces."""
    play, traces = traced(simulator, samples)
    return Risk(monte_carlo(play, samples, seed), traces)


@dataclass(frozen=True)
class Survey:
    """How each flight of a schedule is studied. A longer one gets fewer samples and factors."""

    flights: int
    most_samples: int
    seed: int

    @property
    def samples(self) -> int:
        affordable = max(_SCHEDULE_DEPARTURES // self.flights, _FEWEST_SCHEDULES)
        return min(self.most_samples or BATCH, affordable, BATCH)

    @property
    def factors(self) -> tuple[float, ...]:
        return FACTORS if self.flights <= _MANY_FLIGHTS else (FACTORS[0], FACTORS[-1])

    def share(self, number: int, model: Model[Any, Any], adviser: Advising) -> FlightStudy:
        """Returns the sensitivity and the simulated revenues of the flight `number`."""
        # Each flight has draws of its own, or all would have their bad days together.
        rng = np.random.default_rng([self.seed, number])
        takings = model.simulator(adviser.problem, adviser.result)(rng, self.samples).takings
        return FlightStudy(_sensitivity(model, adviser, self.factors), dict(takings))


class ScheduleTotal:
    """The flights of a schedule added up. One without some forecast or source keeps its gain."""

    def __init__(self, survey: Survey) -> None:
        self._survey, self._gain = survey, 0.0
        self._takings: dict[str, Takings] = {}
        self._right: Gains = defaultdict(float)
        self._lost: dict[str, float] = defaultdict(float)
        self._changes: dict[str, list[Gains]] = defaultdict(
            lambda: [defaultdict(float) for _ in survey.factors]
        )

    def add(self, share: FlightStudy) -> None:
        """Adds one flight's gains and simulated revenues to the totals."""
        sensitivity = share.sensitivity
        self._gain += sensitivity.gain
        for without in sensitivity.withouts:
            self._lost[without.source] += sensitivity.gain - max(without.gain, 0.0)
        for seller, right in sensitivity.as_forecast.items():
            self._right[seller] += right
            for name, wrong in sensitivity.if_wrong.items():
                for change, gains in zip(self._changes[name], wrong, strict=True):
                    change[seller] += gains[seller] - right
        for seller, new in share.takings.items():
            if old := self._takings.get(seller):
                bases = old.base_revenue, new.base_revenue
                base = None if bases[0] is None or bases[1] is None else bases[0] + bases[1]
                new = Takings(old.expected + new.expected, old.revenue + new.revenue, base)
            self._takings[seller] = new

    def sensitivity(self) -> Sensitivity:
        """Returns the sensitivity of the whole schedule's gain."""
        withouts = [GainWithout(name, "", self._gain - lost) for name, lost in self._lost.items()]
        if_wrong = {
            name: [
                {key: right + each[key] for key, right in self._right.items()} for each in changes
            ]
            for name, changes in self._changes.items()
        }
        return Sensitivity(self._gain, withouts, self._survey.factors, dict(self._right), if_wrong)

    def risk(self) -> Risk:
        """Returns the statistics of the whole schedule's simulated revenue."""
        return _risk(
            lambda *_: SimulatedBatch(self._takings), self._survey.samples, self._survey.seed
        )
