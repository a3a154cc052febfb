from functools import cache
from pathlib import Path

from callrm.models.network import solve
from callrm.scenario.loading import load

EXAMPLES = {path.stem: path for path in (Path(__file__).parent / "examples").iterdir()}


def network(source, overrides=None):
    """The problem of an example's name, or of a dict."""
    scenario = load(EXAMPLES[source] if isinstance(source, str) else source, overrides)
    return scenario.template.problem(next(scenario.runs()))


@cache
def solved(name, method="decomposition"):
    return solve(network(name, {"method": method}))
