"""A booking process as a Gymnasium environment. No other module imports Gymnasium."""

from functools import partial
from typing import Any

import numpy as np
from gymnasium import Env, spaces
from gymnasium.envs.registration import EnvSpec
from gymnasium.error import ResetNeeded
from numpy.typing import NDArray

from callrm.commands.comparing import booking_process
from callrm.commands.request import Request
from callrm.errors import Fault, InputError
from callrm.models.shared.own_policy import BookingProcess, Decision, Question, proceed

Observation = dict[str, NDArray[np.float32]]


def environment(request: Request) -> "BookingEnvironment":
    """Returns the environment of a scenario's only run."""
    scenario = request.scenario
    if len(scenario) > 1:
        message = (
            f"has {len(scenario):,} runs, but an environment plays one; "
            "choose it with overrides, or remove the sweep and the cases"
        )
        raise InputError(Fault(scenario.template.base.name, "", message))
    return BookingEnvironment(booking_process(scenario.template, next(scenario.runs())))


class BookingEnvironment(Env[Any, Any]):
    """An episode is a sample, and a step is a decision of the policy in `compare`.

    Action 0 refuses, 1 accepts, and those from 2 are the question's options. The `info` has the
    `request` and the `state` that such a policy would get, and the decision of each action.
    """

    def __init__(self, process: BookingProcess) -> None:
        self._process, self._features = process, process.features()
        self.action_space = spaces.Discrete(2 + process.most_options)
        self.observation_space = spaces.Dict(
            [(name, spaces.Box(-1, 1, (each.size,))) for name, each in self._features.items()]
        )
        # With a spec, Gymnasium makes further copies without solving the scenario again.
        self.spec = EnvSpec("callrm/Booking-v0", partial(BookingEnvironment, process))
        self._turn: Question | float | None = None
        """The open question, or the revenue of a sample that asks none. None needs a reset."""

    def reset(
        self, *, seed: int | None = None, options: dict[str, Any] | None = None
    ) -> tuple[Observation, dict[str, Any]]:
        """Starts the first sample that `compare` plays with this `seed`, or else the next one."""
        super().reset(seed=seed)
        self._episode = self._process.play(self._process.draw(self.np_random))
        self._turn, self._rewarded = proceed(self._episode, None), 0.0
        return self._observation(), self._info()

    def step(self, action: Any) -> tuple[Observation, float, bool, bool, dict[str, Any]]:
        """Makes a decision. The reward is the change in revenue up to the next one."""
        if (turn := self._turn) is None:
            raise ResetNeeded("call reset to start a sample")
        if not isinstance(action, np.bool_) and action not in self.action_space:
            last = 1 + self._process.most_options
            message = f"must be a whole number from 0 to {last}, got {action!r}"
            raise InputError(Fault("", "action", message))
        if isinstance(turn, Question):
            turn = proceed(self._episode, self._decisions(turn)[int(action)])
        self._turn, revenue = (turn, turn.revenue) if isinstance(turn, Question) else (None, turn)
        reward, self._rewarded = float(revenue - self._rewarded), revenue
        return self._observation(), reward, self._turn is None, False, self._info()

    def _decisions(self, question: Question) -> list[Decision]:
        """Returns the decision of each action. One that the question lacks is a refusal."""
        most = self._process.most_options
        return [False, True, *question.options[:most], *[False] * (most - len(question.options))]

    def _observation(self) -> Observation:
        """Returns the features of the open question, which are all 0 if there is none."""
        found = {name: np.zeros(each.size, np.float32) for name, each in self._features.items()}
        if isinstance(turn := self._turn, Question):
            for name, values in found.items():
                values[:] = self._features[name].read(turn.request, turn.state)
                np.minimum(np.maximum(values, -1, out=values), 1, out=values)
        return found

    def _info(self) -> dict[str, Any]:
        if not isinstance(turn := self._turn, Question):
            return {}
        return {"request": turn.request, "state": turn.state, "decisions": self._decisions(turn)}
