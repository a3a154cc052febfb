"""The rule for a menu of recall prices, as tables to follow and to read."""

from collections.abc import Sequence

import numpy as np

from callrm.models.callable.deadline import WalkUps
from callrm.models.callable.flight import Flight
from callrm.models.callable.menu import CLOSE, NO_OFFER, Menu, Rule
from callrm.models.exhibits import Table
from callrm.probability import Floats


def menu_tables(flight: Flight, prices: Sequence[float], rule: Rule) -> dict[str, Table]:
    """Returns the tables of `--detail` for a menu."""
    menu = Menu(flight, prices)
    chances = action_chances(menu, rule)
    names = ["closed", "no_offer", *(f"offer_at_{price:.12g}" for price in prices)]
    tables = {
        "recall_rule": _recall_rule(menu, rule),
        "offers_by_request": {
            "request": range(1, len(chances) + 1),
            **dict(zip(names, chances.T, strict=True)),
        },
    }
    if isinstance(flight.deadline, WalkUps):
        tables["seats_by_early_demand"] = _seats_by_early_demand(flight.deadline, flight, prices)
    return tables


def action_chances(menu: Menu, rule: Rule) -> Floats:
    """Returns the chance that a request meets each action, at [request, action - CLOSE]."""
    actions = len(menu.prices) - CLOSE
    chances = np.array(
        [np.bincount(each.actions - CLOSE, each.chances, actions) for each in menu.visits(rule)],
        float,
    )
    # A low fare that has closed stays closed.
    chances[:, 0] = chances[:, 0].cumsum()
    return chances


def _recall_rule(menu: Menu, rule: Rule) -> Table:
    """Returns the action in each state that can arise, in a row for each run of sales."""
    states = np.hstack(
        [
            np.vstack((each.callables, np.full_like(each.actions, each.sold), each.actions))
            for each in menu.visits(rule)
        ]
    )
    *callables, sold, actions = states[:, np.lexsort(states[-2::-1])]
    changes = np.diff([*callables, actions], prepend=CLOSE - 1).any(axis=0)
    first = np.flatnonzero(changes)
    chosen, words = actions[first].tolist(), {CLOSE: "close", NO_OFFER: "no offer"}
    return {
        **{
            f"callables_at_{price:.12g}": held[first]
            for price, held in zip(menu.prices, callables, strict=True)
        },
        "sold_from": sold[first],
        "sold_to": sold[np.append(first[1:], len(sold)) - 1],
        "action": [words.get(action, "offer") for action in chosen],
        "recall_price": [None if action in words else menu.prices[action] for action in chosen],
    }


def _seats_by_early_demand(deadline: WalkUps, flight: Flight, prices: Sequence[float]) -> Table:
    """Returns up to how many high-fare seats each price is worth a call, by early demand."""
    chances = deadline.joint.sum(axis=1)
    early = np.flatnonzero(chances > 1e-12)
    return {
        "early_requests": early,
        "probability": chances[early],
        **{
            f"seats_at_{price:.12g}": deadline.seats_wanted(price / flight.high_fare)[early]
            for price in prices
        },
    }
