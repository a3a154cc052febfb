"""What can go wrong, in the terms that users see."""

import inspect
import warnings
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from difflib import get_close_matches
from traceback import walk_stack
from typing import Literal, NamedTuple, Self

_MOST_CHOICES = 30

Kind = Literal["missing", "unknown", "ambiguous", "unreadable", "too_large", "in_use", "invalid"]


@dataclass(frozen=True)
class Cause:
    """What is wrong with some input, as told by code that does not know where it was written."""

    message: str
    kind: Kind = "invalid"

    def __str__(self) -> str:
        return self.message


def as_cause(cause: str | Cause) -> Cause:
    """Returns a cause as it is, and a plain message as a cause of the kind `invalid`."""
    return Cause(cause) if isinstance(cause, str) else cause


class Answer(NamedTuple):
    """One way to settle a doubt: when it holds ("they are duplicates"), and what to write then."""

    condition: str
    line: str


@dataclass(frozen=True)
class Fault:
    """One thing wrong with the input: its place (`flight.yaml:7`), its key and what to do.

    A fault with `answers` is a doubt: the input can be read in several ways that give different
    results, and nothing in it shows which is meant.
    """

    place: str
    key: str
    message: str
    answers: tuple[Answer, ...] = ()
    kind: Kind = "invalid"

    def __post_init__(self) -> None:
        if self.answers:
            object.__setattr__(self, "kind", "ambiguous")

    @classmethod
    def of(cls, place: str, key: str, cause: str | Cause) -> Self:
        """Returns the fault that a cause makes at this place and key."""
        cause = as_cause(cause)
        return cls(place, key, cause.message, kind=cause.kind)

    def __str__(self) -> str:
        return "\n".join(self.lines())

    def lines(self) -> list[str]:
        """Returns the lines to print: the message, then each answer and what to write for it."""
        found = [": ".join(part for part in (self.place, self.key, self.message) if part)]
        for condition, line in self.answers:
            found += [f"  If {condition}:", f"      {line}"]
        return found

    def position(self) -> tuple[str, int]:
        """Returns the fault's file and line, as a key for sorting."""
        file, _, line = self.place.rpartition(":")
        return (file, int(line)) if line.isdecimal() else (self.place, 0)


class InputError(ValueError):
    """Bad input, with every fault that was found."""

    def __init__(self, *faults: Fault) -> None:
        self.faults = tuple(dict.fromkeys(faults))
        super().__init__(*self.faults)

    def __str__(self) -> str:
        return "\n".join(map(str, self.faults))


class SolveError(RuntimeError):
    """A valid problem has no answer that can be trusted."""


class WorkerError(RuntimeError):
    """The processes or the cluster that did the work have failed."""


class ScenarioWarning(UserWarning):
    """A scenario runs, but may not say what was meant."""


@dataclass(frozen=True)
class RoutineNote:
    """A warning that nearly every file brings. Keep it short, since such notes share one line."""

    text: str

    def __str__(self) -> str:
        return f"routine notes: {self.text}"


Notice = str | RoutineNote
"""The text of a warning, or a routine note."""


def merge_warnings(notices: Iterable[Notice]) -> list[str]:
    """Returns each warning once, followed by one line with all the routine notes."""
    different = list(dict.fromkeys(notices))
    lines = [each for each in different if isinstance(each, str)]
    if notes := [each.text for each in different if isinstance(each, RoutineNote)]:
        lines.append(str(RoutineNote("; ".join(notes))))
    return lines


_noted: ContextVar[tuple[list[str], ...]] = ContextVar("noted", default=())
_held: ContextVar[list[Notice] | None] = ContextVar("held", default=None)


@contextmanager
def noting_warnings() -> Iterator[list[str]]:
    """Yields a list that gets a copy of each warning issued in the block, for a page to repeat."""
    notes: list[str] = []
    token = _noted.set((*_noted.get(), notes))
    try:
        yield notes
    finally:
        _noted.reset(token)


@contextmanager
def holding_warnings() -> Iterator[list[Notice]]:
    """Yields a list that gets the block's warnings, which reach neither the user nor a page."""
    held: list[Notice] = []
    noted, holding = _noted.set(()), _held.set(held)
    try:
        yield held
    finally:
        _held.reset(holding)
        _noted.reset(noted)


def warn(notice: Notice) -> None:
    """Issues a `ScenarioWarning` at the first line outside this package that led to it."""
    for notes in _noted.get():
        notes.append(str(notice))
    if (held := _held.get()) is not None:
        held.append(notice)
        return
    frames = enumerate(walk_stack(inspect.currentframe()), 1)
    outside = (
        n for n, (f, _) in frames if f.f_globals.get("__name__", "").split(".")[0] != "callrm"
    )
    warnings.warn(str(notice), ScenarioWarning, stacklevel=next(outside, 1))


def nearest(word: str, choices: Iterable[str], cutoff: float = 0.7) -> str | None:
    """Returns the choice that `word` is most likely a misspelling of."""
    spellings = {choice.casefold(): choice for choice in choices}
    if word.casefold() in spellings:
        return spellings[word.casefold()]
    matches = get_close_matches(word.casefold(), spellings, n=1, cutoff=cutoff)
    return spellings[matches[0]] if matches else None


def listed(items: Sequence[object], most: int = 5) -> str:
    """Returns the first `most` items joined by commas, and how many more there are."""
    first = ", ".join(map(str, items[:most]))
    return f"{first} and {len(items) - most:,} more" if len(items) > most else first


def counted(count: int, noun: str) -> str:
    """Returns a count with its noun, as in "1 row" or "1,200 rows"."""
    return f"{count:,} {noun}" if count == 1 else f"{count:,} {noun}s"


def unknown(what: str, word: str, choices: Iterable[str]) -> Cause:
    """Returns the cause for a `word` that is not among `choices`, with the likeliest one."""
    choices = list(choices)
    if guess := nearest(word, choices):
        return misspelt(what, guess)
    return Cause(f"unknown {what}; use one of {listed(choices, _MOST_CHOICES)}", "unknown")


def misspelt(what: str, guess: str, otherwise: str = "") -> Cause:
    """Returns the cause for an unknown word that was probably meant to be `guess`."""
    return Cause(f'unknown {what}; did you mean "{guess}"? {otherwise}'.strip(), "unknown")


def missing(remedy: str) -> Cause:
    """Returns the cause for something that must be given, with the `remedy`."""
    return Cause(f"missing; {remedy}", "missing")


def too_large(text: str) -> Cause:
    """Returns the cause for input that exceeds one of callrm's limits."""
    return Cause(text, "too_large")
