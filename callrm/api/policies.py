"""Plays a user's own policy."""

import inspect
from collections.abc import Callable, Mapping
from contextlib import suppress
from importlib.util import find_spec
from typing import TYPE_CHECKING, Any

from callrm.api.arguments import ScenarioLike, as_frame, as_request, as_sampling, as_whole, expect
from callrm.errors import Fault, InputError

if TYPE_CHECKING:
    from gymnasium import Env
    from pandas import DataFrame

    from callrm.models.shared.own_policy import OwnPolicy


def compare(
    scenario: ScenarioLike,
    policy: "OwnPolicy",
    samples: int = 1000,
    seed: int = 0,
    *,
    overrides: Mapping[str, Any] | None = None,
    each: bool = False,
) -> "DataFrame":
    """Plays your own policy for a network or a hotel on the same requests as callrm's.

    `policy(request, state)` returns True to accept and False to refuse. In a network, the request
    is a product's name. The state has what the seller knows, with the `callrm_price` and the
    `callrm_decision` for the request. There is a row for each run, or for `each` sample. The
    column `difference` is your revenue less callrm's.
    """
    from callrm.commands import comparing

    _check_policy(policy)
    expect("each", each, bool, "True or False")
    request = as_request(scenario, overrides, None, 1, None)
    sampling = as_sampling(as_whole("samples", samples, 2), seed)
    return as_frame(comparing.compare(request, policy, *sampling, each))


def _check_policy(policy: "OwnPolicy") -> None:
    """Raises an `InputError` before the scenario is solved, if the policy cannot be called."""
    wanted = "a function of a request and the state"
    expect("policy", policy, Callable, wanted)
    try:
        with suppress(ValueError):  # A compiled function may have no signature.
            inspect.signature(policy, follow_wrapped=False).bind(None, None)
    except TypeError as error:
        raise InputError(Fault("", "policy", f"must be {wanted}: {error}")) from None


def environment(
    scenario: ScenarioLike, *, overrides: Mapping[str, Any] | None = None
) -> "Env[Any, Any]":
    """Returns a Gymnasium environment in which an agent answers a network's or a hotel's requests.

    Action 0 refuses and 1 accepts. After `reset(seed=seed)`, the episodes are the samples of
    `compare` with that seed, and an episode's rewards add up to its revenue.
    """
    if not find_spec("gymnasium"):
        message = "needs Gymnasium; install callrm with its extra, callrm[gym]"
        raise InputError(Fault("", "environment", message))
    from callrm.commands.environment import environment

    return environment(as_request(scenario, overrides, None, 1, None))
