"""Nights and their figures in a manager's words."""

from collections.abc import Callable, Iterable, Sequence
from datetime import date
from itertools import groupby

from callrm.errors import counted
from callrm.models.hotel.morning.house import Night

_MOST_RUNS = 3


def day_text(day: date) -> str:
    return f"{day:%a} {day.day} {day:%b}"


def runs_of(nights: Iterable[Night]) -> list[list[Night]]:
    """Returns these nights in runs of consecutive ones."""
    grouped = groupby(enumerate(nights), lambda each: each[1].date.toordinal() - each[0])
    return [[night for _, night in run] for _, run in grouped]


def when(nights: Sequence[Night]) -> str:
    """Returns the dates of the first few runs, and the number of any further nights."""
    runs = runs_of(nights)
    ends = (dict.fromkeys((run[0].date, run[-1].date)) for run in runs[:_MOST_RUNS])
    texts, more = (
        [" to ".join(map(day_text, each)) for each in ends],
        sum(map(len, runs[_MOST_RUNS:])),
    )
    return joined([*texts, *([counted(more, "more night")] if more else [])])


def joined(words: Sequence[str]) -> str:
    return " and ".join(filter(None, (", ".join(words[:-1]), words[-1])))


def span(nights: Sequence[Night], value: Callable[[Night], float], form: str = ",.0f") -> str:
    """Returns the least and the greatest value, or just one if they read alike."""
    return " to ".join(dict.fromkeys(format(end(map(value, nights)), form) for end in (min, max)))
