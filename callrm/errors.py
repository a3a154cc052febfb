"""What can go wrong, in the terms that users see."""

import inspect
import warnings
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from difflib import get_close_matches
from traceback import walk_stack
from typing import NamedTuple, Self

_MOST_CHOICES = 30
_ROUTINE = "routine notes: "


class Cause(str):
    """A message that knows its kind, so that no program has to search its text."""

    kind: str

    def __new__(cls, text: str, kind: str = "invalid") -> Self:
        cause = super().__new__(cls, text)
        cause.kind = kind
        return cause


def kind_of(message: str) -> str:
    return message.kind if isinstance(message, Cause) else "invalid"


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

    @property
    def kind(self) -> str:
        """`missing`, `unknown`, `ambiguous`, `unreadable`, `too_large`, `in_use` or `invalid`."""
        return "ambiguous" if self.answers else kind_of(self.message)

    def __iter__(self) -> Iterator[str]:
        return iter((self.place, self.key, self.message))

    def __str__(self) -> str:
        return "\n".join(self.lines())

    def lines(self) -> list[str]:
        """The message, and then each answer, with what to write on a line of its own."""
        found = [": ".join(part for part in self if part)]
        for condition, line in self.answers:
            found += [f"  If {condition}:", f"      {line}"]
        return found

    def position(self) -> tuple[str, int]:
        """For sorting faults by file and line."""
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


def routine(text: str) -> str:
    """Marks a warning as one that nearly every file brings. Keep it short, as they share a line."""
    return _ROUTINE + text


def is_routine(message: str) -> bool:
    return message.startswith(_ROUTINE)


def gathered(messages: Iterable[str]) -> list[str]:
    """Each warning once, and the routine ones last, in one line."""
    different = list(dict.fromkeys(messages))
    notes = [each.removeprefix(_ROUTINE) for each in different if is_routine(each)]
    others = [each for each in different if not is_routine(each)]
    return [*others, routine("; ".join(notes))] if notes else others


_heard: ContextVar[tuple[list[str], ...]] = ContextVar("heard", default=())


@contextmanager
def noting_warnings() -> Iterator[list[str]]:
    """The messages that `warn` issues meanwhile, for a page to repeat."""
    notes: list[str] = []
    token = _heard.set((*_heard.get(), notes))
    try:
        yield notes
    finally:
        _heard.reset(token)


@contextmanager
def holding_warnings() -> Iterator[list[str]]:
    """Meanwhile `warn` only adds to this list, and reaches neither the user nor a page."""
    held: list[str] = []
    token = _heard.set((held,))
    try:
        with warnings.catch_warnings(action="ignore", category=ScenarioWarning):
            yield held
    finally:
        _heard.reset(token)


def warn(message: str) -> None:
    """Issues a `ScenarioWarning` at the first line outside this package that led to it."""
    for notes in _heard.get():
        notes.append(str(message))
    frames = enumerate(walk_stack(inspect.currentframe()), 1)
    outside = (
        n for n, (f, _) in frames if f.f_globals.get("__name__", "").split(".")[0] != "callrm"
    )
    warnings.warn(str(message), ScenarioWarning, stacklevel=next(outside, 1))


def nearest(word: str, choices: Iterable[str], cutoff: float = 0.7) -> str | None:
    """The choice that `word` is most likely a misspelling of."""
    spellings = {choice.casefold(): choice for choice in choices}
    if word.casefold() in spellings:
        return spellings[word.casefold()]
    matches = get_close_matches(word.casefold(), spellings, n=1, cutoff=cutoff)
    return spellings[matches[0]] if matches else None


def listed(items: Sequence[object], most: int = 5) -> str:
    """The first few, and how many more there are."""
    more = f" and {len(items) - most:,} more" * (len(items) > most)
    return ", ".join(map(str, items[:most])) + more


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}" if count == 1 else f"{count:,} {noun}s"


def unknown(what: str, word: str, choices: Iterable[str]) -> Cause:
    """The message for a `word` that is not among `choices`."""
    choices = list(choices)
    if guess := nearest(word, choices):
        return misspelt(what, guess)
    return Cause(f"unknown {what}; use one of {listed(choices, _MOST_CHOICES)}", "unknown")


def misspelt(what: str, guess: str, otherwise: str = "") -> Cause:
    return Cause(f'unknown {what}; did you mean "{guess}"? {otherwise}'.strip(), "unknown")


def missing(remedy: str) -> Cause:
    return Cause(f"missing; {remedy}", "missing")


def unreadable(text: str) -> Cause:
    return Cause(text, "unreadable")


def too_large(text: str) -> Cause:
    return Cause(text, "too_large")
