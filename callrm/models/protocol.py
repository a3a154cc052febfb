"""All that the runner knows about a model."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, fields
from typing import Any, ClassVar, Generic, NamedTuple, Self, TypeVar, get_origin

from numpy.random import Generator
from numpy.typing import NDArray
from pydantic import PrivateAttr

from callrm.models.advice import Advice, Belief, Held, Source
from callrm.models.cautions import Caution
from callrm.models.exhibits import Chapter, Chart, Listing, Table
from callrm.models.forecasts import Forecast
from callrm.schema import Doubt, Section
from callrm.words import AIRLINE, Words

Cell = str | int | float | bool | None
Row = dict[str, Cell]

DEFAULT_SAMPLES = 100_000

STATISTICS = (
    "expected_revenue",
    "mean_revenue",
    "std_error",
    "ci_low",
    "ci_high",
    "p05",
    "p50",
    "p95",
    "mean_gain",
    "gain_std_error",
    "loss_probability",
)
SIMULATED_COLUMNS = (
    "samples",
    "seed",
    *STATISTICS,
    "mean_calls",
    "mean_denied",
    "mean_spill",
    "mean_moves",
)
"""The columns that a simulation can add to the decisions."""


class Problem(Section):
    """A model's validated input: a scenario's keys, less `model`, `sweep` and the like."""

    doubted_keys: ClassVar[tuple[str, ...]] = ()
    """The top-level keys on which the `doubts` depend."""

    _words: Words = PrivateAttr(AIRLINE)

    @property
    def words(self) -> Words:
        """The nouns in which the advice and the exhibits of this problem are written."""
        return self._words

    def in_words(self, words: Words) -> Self:
        """Returns the same problem, to be explained with these nouns."""
        problem = self.model_copy()
        problem._words = words
        return problem

    def but(self, **changes: Any) -> Self:
        return super().but(**changes).in_words(self.words)

    def cautions(self) -> list[Caution]:
        """Returns what the user should hear about input that is valid."""
        return []

    def doubts(self) -> Iterable[Doubt]:
        """Returns what the user must settle before a scenario with this input runs."""
        return ()

    def names(self) -> tuple[str, ...]:
        """Returns the names that end some columns: those of the flights, classes or airlines."""
        return ()


@dataclass(frozen=True)
class Result:
    """A model's answer. Each field is a column, unless it is declared with `repr=False`.

    A field that is a dict is a column for each name: `limit={"A": 3}` gives `limit_A`.
    """

    @classmethod
    def possible_columns(cls, names: Sequence[str]) -> list[str]:
        """Returns the result's columns, given the names of the flights, classes or airlines."""
        return [
            f.name + suffix
            for f in fields(cls)
            if f.repr
            for suffix in ([f"_{name}" for name in names] if get_origin(f.type) is dict else [""])
        ]

    def columns(self, only: Iterable[str] | None = None) -> Row:
        """Returns the result as a row, or only the columns of the fields in `only`."""
        row: Row = {}
        for name in [f.name for f in fields(self) if f.repr] if only is None else only:
            value = getattr(self, name)
            if isinstance(value, dict):
                row |= {f"{name}_{key}": entry for key, entry in value.items()}
            else:
                row[name] = value
        return row


def percent_gain(revenue: float, base: float) -> float | None:
    """Returns the column `gain_pct`, which is empty for a gain over nothing."""
    if revenue == base:
        return 0.0
    return 100 * (revenue - base) / abs(base) if base else None


class Takings(NamedTuple):
    """One seller's revenue on each simulated departure, and its exact mean."""

    expected: float
    revenue: NDArray[Any]
    base_revenue: NDArray[Any] | None


@dataclass(frozen=True)
class SimulatedBatch:
    """A batch of simulated departures."""

    takings: Mapping[str, Takings]
    """The revenues by seller. A model with one seller calls it ""."""
    counts: Mapping[str, NDArray[Any]] = field(default_factory=dict)
    """The number of each event on each departure: `calls` is reported as `mean_calls`."""


Simulator = Callable[[Generator, int], SimulatedBatch]
"""A function that plays a number of departures, in memory proportional to that number."""

P = TypeVar("P", bound=Problem)
R = TypeVar("R", bound=Result)


def _nothing(problem: Any, result: Any) -> list[Any]:
    return []


@dataclass(frozen=True)
class Model(Generic[P, R]):
    """The functions and the facts through which the runner uses a model."""

    product: str | Callable[[P], str]
    """What is new, as in 'without callables'. `product_name` fills in any `{ticket}`."""
    problem: type[P]
    result: type[R]
    solve: Callable[[P], R]
    simulator: Callable[[P, R], Simulator]
    decisions: tuple[str, ...]
    """The result's fields that are the policy."""
    headline: tuple[str, ...]
    """The result's fields for a terminal's table, with those that it can spare last."""
    details: Callable[[P, R], dict[str, Table]]
    """The curves and policy tables of `--detail`, by file name."""
    exhibits: Callable[[P, R], list[Chart | Listing]]
    """What explains the result. The first chart is the run's main figure."""
    advice: Callable[[P, R], Advice]
    forecasts: Callable[[P, R], list[Forecast]]
    """The uncertain inputs, each of which scores the chosen policy against its baseline."""
    certain: tuple[str, ...]
    """Patterns for all other keys: what the seller knows or decides."""
    sources: Callable[[P, R], list[Source]] = _nothing
    gain_again: Callable[[P, R, bool], float] | None = None
    """A quicker way than `solve` to the gain of a problem without a source, given the result with
    it. If the flag is set, any value that the gain is sure to reach will do."""
    held: Callable[[P], Held] | None = None
    beliefs: Callable[[P, R], list[Belief]] = _nothing
    cautions: Callable[[P, R], list[Caution]] = _nothing
    """The warnings that only the result shows."""
    samples: Callable[[P], int] = lambda _: DEFAULT_SAMPLES
    """How many departures to simulate unless the user says."""
    repeated: tuple[str, ...] = ()
    """Further fields of the result, which a simulation's row repeats at its end."""
    unit: str = "flight"
    """What one departure is called. Only flights add up to a schedule."""
    fare_cut: Callable[[P, R], Advice] | None = None
    """The advice to cut the fare, in three sentences: the cut, its policy, and today's."""
    chapters: Callable[[P, R], list[Chapter]] = _nothing
    workbook: Mapping[str, str] = field(default_factory=dict)
    """The `details` that also go into one workbook, each with a note on how to use it."""
    further_counts: tuple[str, ...] = ()
    """The columns that its simulation adds to `SIMULATED_COLUMNS`."""

    def product_name(self, problem: P) -> str:
        """Returns what is new in this problem, such as "flexible tickets" or "flexible rooms"."""
        product = self.product if isinstance(self.product, str) else self.product(problem)
        return product.format(ticket=problem.words.ticket)

    def unit_name(self, words: Words) -> str:
        """Returns what one simulated sample is called, such as "flight" or "night"."""
        return {"flight": words.flight, "departure": words.departure}.get(self.unit, self.unit)
