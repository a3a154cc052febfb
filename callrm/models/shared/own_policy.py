"""A booking process that stops at each decision, so that a user's own policy can make it."""

import math
import reprlib
from collections.abc import Callable, Generator, Iterator, Mapping, Sequence
from typing import Any, NamedTuple, Protocol

import numpy as np
from numpy.typing import ArrayLike

from callrm.errors import SolveError, nearest
from callrm.probability import Floats
from callrm.progress import step

Decision = bool | str
"""True to accept, False to refuse, or the name of one of a question's options."""
OwnPolicy = Callable[[Any, Any], Decision | np.bool_]
"""A function from a request and the state to a decision."""


class Question(NamedTuple):
    """A decision that is to be made. The policy sees only the `request` and the `state`."""

    request: Any
    state: Any
    options: Sequence[str]
    """The decisions that there are beside True and False."""
    revenue: float
    """The sample's revenue so far, if every booking were to stay as it is."""


Episode = Generator[Question, Decision, float]
"""The play of one sample. It yields questions, is sent the decisions, and returns the revenue."""


class Feature(NamedTuple):
    """A part of an observation: `size` numbers from -1 to 1, `read` from a request and a state."""

    size: int
    read: Callable[[Any, Any], ArrayLike]


class BookingProcess(Protocol):
    """A solved problem whose requests somebody else can answer."""

    most_options: int
    """The most options that can matter to a question. Further ones repeat True or False."""

    def draw(self, rng: np.random.Generator) -> Any:
        """Returns one sample. They are drawn singly, so that none depends on how many follow."""

    def callrm_revenue(self, sample: Any) -> float:
        """Returns what callrm's policy earns on a sample."""

    def play(self, sample: Any) -> Episode:
        """Plays a sample from its start."""

    def features(self) -> Mapping[str, Feature]:
        """Returns the parts of an observation, by name."""


def revenues(
    process: BookingProcess, policy: OwnPolicy, samples: int, seed: int
) -> Iterator[tuple[float, float]]:
    """Yields what the policy and callrm's earn on each sample."""
    rng = np.random.default_rng(seed)
    for number in range(1, samples + 1):
        step(f"playing your policy: sample {number:,} of {samples:,}")
        sample = process.draw(rng)
        episode = process.play(sample)
        turn = proceed(episode, None)
        while isinstance(turn, Question):
            turn = proceed(episode, _checked(policy(turn.request, turn.state), turn))
        yield turn, process.callrm_revenue(sample)


def proceed(episode: Episode, decision: Decision | None) -> Question | float:
    """Sends a decision, or None to start. Returns the next question, or at the end the revenue."""
    try:
        return next(episode) if decision is None else episode.send(decision)
    except StopIteration as end:
        return float(end.value)


def _checked(answer: object, question: Question) -> Decision:
    """Returns a policy's answer if it is a decision, and raises a `SolveError` otherwise."""
    if isinstance(answer, bool | np.bool_):
        return bool(answer)
    if isinstance(answer, str) and answer in question.options:
        return answer
    options = "".join(f', or "{each}"' for each in question.options if len(question.options) > 1)
    message = f"your policy returned {reprlib.repr(answer)} for {question.request!r}"
    if isinstance(answer, str) and (guess := nearest(answer, question.options)):
        raise SolveError(f'{message}: did you mean "{guess}"?')
    raise SolveError(f"{message}: return True to accept or False to refuse{options}")


def one_hot(names: Sequence[Any], read: Callable[[Any, Any], Sequence[Any]]) -> Feature:
    """Returns the feature that has a 1 for each of the names that `read` gives."""
    numbers = {name: number for number, name in enumerate(names)}

    def marks(request: Any, state: Any) -> Floats:
        found = np.zeros(len(numbers))
        found[[numbers[name] for name in read(request, state)]] = 1
        return found

    return Feature(len(numbers), marks)


def squashed(amount: float, usual: float) -> float:
    """Returns an amount on a scale from 0 to 1, on which the `usual` one is a half."""
    if amount <= 0:
        return 0.0
    return 1.0 if amount == math.inf else amount / (amount + usual)
