"""What `fit` and `backtest` share: opening a history, and telling its warnings together."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from datetime import date
from typing import TYPE_CHECKING, Any, NamedTuple, TypeVar

from callrm.errors import Notice, holding_warnings, merge_warnings, warn
from callrm.estimation.backtest.trials import Mapper
from callrm.estimation.history.description import Described
from callrm.estimation.history.understood import History
from callrm.models.protocol import Row
from callrm.running.processes import follow_parent, process_pool
from callrm.running.task import one_thread
from callrm.running.workers import cores

if TYPE_CHECKING:
    from callrm.estimation.hotel.stays import HotelLog
    from callrm.output.pages.parts import Origin

_Read = TypeVar("_Read", History, "HotelLog")


class Options(NamedTuple):
    """The options of a backtest."""

    overrides: Mapping[str, Any] | None = None
    start: date | None = None
    end: date | None = None
    capacity: float | str | None = None
    jobs: int = 1
    debug: bool = False


class BacktestOutput(NamedTuple):
    """A backtest's rows, with its text for the terminal and a function that makes its page."""

    rows: list[Row]
    summary: list[Row]
    printout: str
    page: Callable[["Origin"], str]


@contextmanager
def opening(
    described: Described, read: Callable[[Described], _Read]
) -> Iterator[tuple[_Read, list[str]]]:
    """Reads a history, and yields it with a list that gets the warnings when the block ends.

    The warnings of reading it, and of the work on it, wait until that has ended or failed.
    """
    cautions, held = list[str](), list[Notice]()
    try:
        with holding_warnings() as held, one_thread():
            yield read(described), cautions
    finally:
        cautions += merge_warnings(held)
        for caution in cautions:
            warn(caution)


@contextmanager
def mapper(jobs: int) -> Iterator[Mapper]:
    """Yields a `map` that spreads independent work over `jobs` processes."""
    if (count := jobs or cores()) == 1:
        yield map
    else:
        with process_pool(count, _start_worker) as pool:
            yield pool.map


def _start_worker() -> None:
    follow_parent()
    one_thread()
