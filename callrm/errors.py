"""What can go wrong, in the terms that users see."""

import inspect
import warnings
from collections.abc import Iterable
from difflib import get_close_matches
from traceback import walk_stack
from typing import NamedTuple


class Fault(NamedTuple):
    """One thing wrong with the input: its place (`flight.yaml:7`), its key and what to do."""

    place: str
    key: str
    message: str

    def __str__(self) -> str:
        return ": ".join(part for part in self if part)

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


def warn(message: str) -> None:
    """Issues a `ScenarioWarning` at the first line outside this package that led to it."""
    frames = enumerate(walk_stack(inspect.currentframe()), 1)
    outside = (
        n for n, (f, _) in frames if f.f_globals.get("__name__", "").split(".")[0] != "callrm"
    )
    warnings.warn(message, ScenarioWarning, stacklevel=next(outside, 1))


def nearest(word: str, choices: Iterable[str], cutoff: float = 0.7) -> str | None:
    """The choice that `word` is most likely a misspelling of."""
    spellings = {choice.casefold(): choice for choice in choices}
    matches = get_close_matches(word.casefold(), spellings, n=1, cutoff=cutoff)
    return spellings[matches[0]] if matches else None


def unknown(kind: str, word: str, choices: Iterable[str]) -> str:
    """The message for a `word` that is not among `choices`."""
    choices = list(choices)
    if guess := nearest(word, choices):
        return f'unknown {kind}; did you mean "{guess}"?'
    return f"unknown {kind}; use one of {', '.join(choices)}"
