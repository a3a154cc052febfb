"""What runs give, as plain data."""

from dataclasses import dataclass, field
from typing import NamedTuple, Protocol

from callrm.models.advice import Advice, Belief
from callrm.models.cautions import Caution
from callrm.models.exhibits import Chapter, Chart, Listing, Table, money
from callrm.models.forecasts import Gains
from callrm.models.protocol import Problem, Result, Row, Takings
from callrm.running.traces import Trace


def share_words(gain: float, kept: float) -> str:
    """Returns the share of a gain that is lost if only `kept` is left: "all", "40%", "none"."""
    share = 1 - kept / gain
    return "all" if share >= 0.995 else f"{share:.0%}" if share >= 0.005 else "none"


class GainWithout(NamedTuple):
    """The gain that is left without one of its sources."""

    source: str
    how: str
    """What is assumed instead, if there is more to say."""
    gain: float

    def origin(self, whole: float) -> str:
        """Returns the sentence that says how much of the `whole` gain comes from this source."""
        return (
            f"{share_words(whole, self.gain).capitalize()} of the gain of {money(whole)} comes "
            f"from {self.source}: {self.how or 'without that'}, it is {money(self.gain)}."
        )


@dataclass(frozen=True)
class Sensitivity:
    """How a gain changes without each of its sources, and when a forecast is wrong."""

    gain: float
    """The gain, which is 0 where there is none to explain."""
    withouts: list[GainWithout]
    factors: tuple[float, ...]
    as_forecast: Gains
    if_wrong: dict[str, list[Gains]]
    """The gains for each forecast, when the truth is each of the `factors` times it."""
    error: float = 0.0
    """The standard error of each of those gains, if they are simulated."""


class Risk(NamedTuple):
    """A simulation's columns, and what it looked like on the way."""

    row: Row
    traces: dict[str, Trace]


@dataclass(frozen=True)
class Study:
    """All that a page says of one run."""

    advice: list[str]
    cautions: list[str]
    beliefs: list[Belief]
    exhibits: list[Chart | Listing]
    sensitivity: Sensitivity
    risk: Risk
    unit: str
    chapters: list[Chapter]


class FlightStudy(NamedTuple):
    """One flight's part in the study of a whole schedule."""

    sensitivity: Sensitivity
    takings: dict[str, Takings]


class Advising(Protocol):
    """A solved run, which remembers what has been worked out about it."""

    @property
    def problem(self) -> Problem: ...
    @property
    def result(self) -> Result: ...
    @property
    def gain(self) -> float: ...
    @property
    def cautions(self) -> list[Caution]: ...
    @property
    def beliefs(self) -> list[Belief]: ...
    def withouts(self) -> list[GainWithout]: ...
    def advice(self) -> Advice: ...


@dataclass(frozen=True)
class Outcome:
    """The result of one run: its row, its warnings, and whatever else the task asked for."""

    row: Row
    cautions: dict[str, str] = field(default_factory=dict)
    """The text of each warning, by its topic."""
    details: dict[str, Table] = field(default_factory=dict)
    adviser: Advising | None = None
    share: FlightStudy | None = None


class Note(NamedTuple):
    """A caution, and how many of a batch's runs raised it."""

    caution: str
    runs: int
    out_of: int
    first: str | None
    """The title of the run whose text this is, or None if all runs gave the same."""

    def text(self, noun: str = "run") -> str:
        """Returns the warning, with how many of the runs gave it."""
        if self.first:
            return f"{self.caution} ({self.runs:,} of {self.out_of:,} {noun}s, first {self.first})"
        return f"{self.caution} (all {self.runs:,} {noun}s)" if self.runs > 1 else self.caution


@dataclass(frozen=True)
class Batch:
    """The results of all the runs of a scenario."""

    rows: list[Row]
    """A row for each run, in order, all with the same columns."""
    problem: Problem | None
    """The problem of the first run that succeeded."""
    adviser: Advising | None
    """The adviser of the only run, if there is just one and it succeeded."""
    notes: list[Note]

    @property
    def result(self) -> Result | None:
        return self.adviser.result if self.adviser else None

    @property
    def errors(self) -> list[str]:
        return [str(row["error"]) for row in self.rows if row.get("error")]

    @property
    def names(self) -> tuple[str, ...]:
        """The names of the flights, classes or airlines, which end some columns."""
        return self.problem.names() if self.problem else ()
