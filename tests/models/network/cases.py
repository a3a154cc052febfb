from functools import cache
from pathlib import Path

from benchmarks.small_networks import small_network
from callrm.models.network import MODEL, solve
from callrm.models.network.inputs.network import Network
from callrm.models.network.planning.methods import Method
from callrm.models.network.settings import DEFAULTS, Settings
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
FEW = Settings(
    precision=1.5e-3,
    least_work=2e4,
    gain_work=4e4,
    most_work=1e5,
    trial_work=2e4,
    forecast_work=1e4,
    rival_work=5e3,
    hindsight_work=1e4,
    lagrangian_work=1e7,
    first_rounds=2,
    last_rounds=1,
    round_work=1e4,
    most_snapshots=12,
    quantiles=(8, 4, 4),
    price_points=(8, 5),
    most_rollouts=1500,
    tuning_work=4e4,
    tuning_rounds=(1, 2),
    twice_tuned_requests=0,
    revisions=4,
    strengths=(0.6, 1.0, 1.5),
)
"""These plan roughly and simulate little, for tests that judge neither."""
ROUGH_SIDES = Settings(hindsight_work=1e4, lagrangian_work=1e7, rival_work=5e3)
"""These plan in full, for tests that judge neither the bounds nor the rivals."""


def network(source, overrides=None):
    """The problem of an example's name, or of a dict."""
    scenario = load((EXAMPLES | HARD)[source] if isinstance(source, str) else source, overrides)
    return scenario.template.problem(next(scenario.runs()))


def arrays(source, overrides=None, settings=DEFAULTS):
    return Network.of(network(source, overrides), settings)


def policy_of(source, overrides=None, method="decomposition", settings=DEFAULTS):
    """At the scenario's own premiums, and not tuned."""
    given = arrays(source, overrides, settings)
    return Method(given, method).policy(given)


@cache
def solved(name, method="decomposition"):
    """An example by its name, or a small random network by its seed."""
    source = name if name in EXAMPLES else small_network(name)
    return solve(network(source, {"method": method}), ROUGH_SIDES)


def advised(source, overrides=None, settings=DEFAULTS):
    """The result, the advice as one text, and the warnings as another."""
    given = network(source, overrides)
    adviser = Adviser(MODEL, given, solve(given, settings))
    cautions = " ".join(each.text for each in adviser.cautions)
    return adviser.result, " ".join(adviser.advice().with_hints), cautions


def one_night(low, high, **keys):
    products = {"low": {"uses": "A", "fare": 100} | low, "high": {"uses": "A", "fare": 150} | high}
    return {"model": "network", "resources": {"A": {"capacity": 20}}, "products": products} | keys
