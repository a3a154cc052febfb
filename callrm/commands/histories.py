"""What `fit` and `backtest` share: opening a history, and telling its warnings in order of harm."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import NamedTuple

from callrm.errors import Cause, Fault, InputError, Notice, harm_of, holding_warnings, ranked, warn
from callrm.estimation.history.description import Described
from callrm.estimation.history.reader import read_history
from callrm.estimation.history.understood import History
from callrm.output.formats.words import Words
from callrm.output.histories.understood import words_for
from callrm.running.task import one_thread


class Opened(NamedTuple):
    history: History
    say: Words
    cautions: list[str]
    """It is filled when the work on the history ends."""


@contextmanager
def opening(described: Described, dated: bool) -> Iterator[Opened]:
    """The warnings of reading it, and of the work on it, wait until that has ended or failed."""
    say, cautions, held = Words(), list[str](), list[str]()
    try:
        with holding_warnings() as held, one_thread():
            history = read_history(described, dated)
            yield Opened(history, say := words_for(history), cautions)
    except InputError as error:
        raise InputError(*(reworded(fault, say) for fault in error.faults)) from None
    finally:
        cautions += (Notice(say(each), harm_of(each)) for each in ranked(held))
        for caution in cautions:
            warn(caution)


def reworded(fault: Fault, say: Words) -> Fault:
    """A key such as `flight A` is a phrase, but one without a space is a name in the file."""
    key = say(fault.key) if " " in fault.key else fault.key
    return Fault(fault.place, key, Cause(say(fault.message), fault.kind))
