"""Plays a user's own policy."""

from collections.abc import Callable, Mapping
from typing import TYPE_CHECKING, Any

from callrm.api.arguments import ScenarioLike, as_frame, as_request, as_sampling, as_whole, expect

if TYPE_CHECKING:
    from pandas import DataFrame


def compare(
    scenario: ScenarioLike,
    policy: Callable[[str, Any], bool | str],
    samples: int = 1000,
    seed: int = 0,
    *,
    overrides: Mapping[str, Any] | None = None,
) -> "DataFrame":
    """Plays your own policy for a network on the same draws as callrm's, one row a run.

    `policy(product, state)` says whether a product is open. The state has the `period`, the
    `seats_left` by resource, the tickets `booked` and `booked_with_offer` by product, and the
    `requests` so far. The column `difference` is your revenue less callrm's.
    """
    from callrm.commands import comparing

    expect("policy", policy, Callable, "a function of a product's name and the state")
    request = as_request(scenario, overrides, None, 1, None)
    return as_frame(
        comparing.compare(request, policy, *as_sampling(as_whole("samples", samples, 2), seed))
    )
