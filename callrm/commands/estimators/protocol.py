"""What a model provides so that `fit` and `backtest` work for it."""

from collections.abc import Callable, Mapping, Sequence
from datetime import date
from typing import TYPE_CHECKING, Any, NamedTuple

from callrm.errors import Fault
from callrm.estimation.backtest.trials import Mapper
from callrm.estimation.history.described import Described
from callrm.estimation.history.understood import Understood
from callrm.models.protocol import Row

if TYPE_CHECKING:
    from callrm.output.pages.backtest import Contents


class Options(NamedTuple):
    """The options of a backtest."""

    overrides: Mapping[str, Any] | None = None
    start: date | None = None
    end: date | None = None
    capacity: float | str | None = None
    jobs: int = 1
    debug: bool = False


class Fit(NamedTuple):
    """A model's estimates from a history."""

    understood: Understood
    rows: list[Row]
    table: str
    """The estimates for the terminal."""
    left_out: list[Fault]
    files: Callable[[str, list[str]], tuple[str, dict[str, str]]]
    """Returns the scenario and its spreadsheets by name, given their stem and the warnings."""


class Backtest(NamedTuple):
    """What a model's policies would have earned on a history."""

    understood: Understood
    rows: list[Row]
    summary: list[Row]
    printout: str
    contents: Callable[[], "Contents"]
    """Returns the model's parts of the page. Only this call imports matplotlib."""


class Estimator(NamedTuple):
    """The functions and the facts through which `fit` and `backtest` use a model."""

    fit: Callable[[Described, date | None, date | None], Fit]
    """Reads a history and estimates a scenario, given `--from` and `--to`."""
    backtest: Callable[[Described, Options, float | None, Mapper], Backtest]
    """Reads a history and replays it with an `int` of seats, a `float` share, or the default."""
    columns: Sequence[str]
    """The columns of a backtest's rows."""
    lasting_edits: str
    """Where the user can put a change so that it outlasts the next fit."""
