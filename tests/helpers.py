import csv
import io
import json
import math
import subprocess
import sys
import warnings
from pathlib import Path

import numpy as np
import pytest
from click.testing import CliRunner

from callrm import models
from callrm.cli import main
from callrm.errors import InputError
from callrm.resources import starters
from callrm.running.montecarlo import monte_carlo
from callrm.scenario.loading import load

ROOT = Path(__file__).parent.parent
STARTERS = {name: path for name, path in starters().items() if path.parent.name == "starters"}
"""The starters, without the open questions, which `test_questions.py` and their page run."""
CALLRM = [sys.executable, "-m", "callrm"]


def problem(name, overrides=None):
    """A starter's problem, changed as `--set` would."""
    scenario = load(STARTERS[name], overrides)
    return scenario.template.problem(next(scenario.runs()))


def model_of(solved):
    return models.find(type(solved).__module__.split(".")[2])


def faults(source, overrides=None, **options):
    with pytest.raises(InputError) as caught, warnings.catch_warnings(action="ignore"):
        load(
            STARTERS.get(source, source) if isinstance(source, str) else source,
            overrides,
            **options,
        )
    return [str(fault) for fault in caught.value.faults]


def simulation_agrees(solved, samples=60_000):
    """Asserts that revenue and gain are within four standard errors; returns result and row."""
    model = model_of(solved)
    result = model.solve(solved)
    row, exact = monte_carlo(model.simulator(solved, result), samples, seed=3), result.columns()
    sellers = [name.removeprefix("mean_revenue") for name in row if name.startswith("mean_revenue")]
    assert sellers
    for seller in sellers:
        gap = row[f"mean_revenue{seller}"] - row[f"expected_revenue{seller}"]
        assert abs(gap) <= 4 * row[f"std_error{seller}"] + 1e-5
        if exact[f"gain{seller}"] is not None:
            gap = row[f"mean_gain{seller}"] - exact[f"gain{seller}"]
            assert abs(gap) <= 4 * row[f"gain_std_error{seller}"] + 1e-3
    return result, row


def reference(name):
    """Figures from separately written exact solvers."""
    with (ROOT / "tests" / "reference" / f"{name}.csv").open() as file:
        return list(csv.DictReader(file))


def empirical(weights):
    return {
        "distribution": "empirical",
        "values": list(range(len(weights))),
        "weights": list(weights),
    }


def poisson(mean):
    return {"distribution": "poisson", "mean": mean}


def normalized(weights):
    return np.array(weights) / sum(weights)


def binomial(trials, chance):
    """Each number of successes with its probability."""
    return [
        (k, math.comb(trials, k) * chance**k * (1 - chance) ** (trials - k))
        for k in range(trials + 1)
    ]


def cli(*arguments):
    return CliRunner().invoke(main, list(map(str, arguments)), catch_exceptions=False)


def cli_rows(*arguments):
    done = cli(*arguments, "--format", "json")
    assert done.exit_code == 0, done.stderr
    return json.loads(done.stdout)


def process(*arguments, **options):
    return subprocess.run(
        [*CALLRM, *map(str, arguments)], capture_output=True, text=True, **options
    )


def start_child(function, *arguments):
    """Starts a process that calls a function of `children.py`. Only its messages are kept."""
    command = [sys.executable, "-m", "tests.children", function, *map(str, arguments)]
    return subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, text=True)


def messages(child):
    """Waits for a child to end, and returns what it wrote to standard error."""
    try:
        return child.communicate(timeout=120)[1]
    finally:
        child.kill()


def csv_rows(text):
    return list(csv.DictReader(io.StringIO(text)))
