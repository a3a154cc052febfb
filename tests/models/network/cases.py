from functools import cache
from pathlib import Path

from benchmarks.small_networks import small_network
from callrm.models.network import MODEL, solve
from callrm.models.network.inputs.network import Network
from callrm.models.network.planning.methods import Method
from callrm.running.adviser import Adviser
from callrm.scenario.loading import load

HERE = Path(__file__).parent
EXAMPLES = {path.stem: path for path in (HERE / "examples").iterdir()}
HARD = {path.stem: path for path in (HERE / "hard").iterdir()}
"""Synthetic networks that are unlike the examples, each in one way."""
METHODS = ["decomposition", "exact", "lp"]
BOOKED = {
    "products.AM-low": {"booked": 7, "booked_with_offer": 3},
    "products.PM-low": {"booked": 6, "booked_with_offer": 2},
    "products.AM-high.booked": 4,
    "products.PM-high.booked": 2,
}
"""For the example `move`."""


def network(source, overrides=None):
    """The problem of an example's name, or of a dict."""
    scenario = load((EXAMPLES | HARD)[source] if isinstance(source, str) else source, overrides)
    return scenario.template.problem(next(scenario.runs()))


def arrays(source, overrides=None):
    return Network.of(network(source, overrides))


def policy_of(source, overrides=None, method="decomposition"):
    """At the scenario's own premiums, and not tuned."""
    given = arrays(source, overrides)
    return Method(given, method).policy(given)


@cache
def solved(name, method="decomposition"):
    """An example by its name, or a small random network by its seed."""
    return solve(network(name if name in EXAMPLES else small_network(name), {"method": method}))


def advised(source, overrides=None):
    """The result, the advice as one text, and the warnings as another."""
    given = network(source, overrides)
    adviser = Adviser(MODEL, given, solve(given))
    return adviser.result, " ".join(adviser.advice().with_hints), " ".join(adviser.cautions)


def one_night(low, high, **keys):
    products = {"low": {"uses": "A", "fare": 100} | low, "high": {"uses": "A", "fare": 150} | high}
    return {"model": "network", "resources": {"A": {"capacity": 20}}, "products": products} | keys
