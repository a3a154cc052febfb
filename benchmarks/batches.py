"""A schedule of synthetic flights from a CSV file."""

import io
import subprocess
import tarfile
import tempfile
from contextlib import chdir
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks import harness
from callrm.models.callable import solve
from callrm.resources import starters
from callrm.scenario.loading import load

FLIGHTS = 10_000
RELEASE = "4be143c"


def write_schedule(path: Path, flights: int) -> None:
    rng = np.random.default_rng(0)
    lines = ["flight,capacity,high.fare,low.demand.mean,high.demand.mean"]
    for number in range(flights):
        seats = rng.integers(100, 301)
        low, high = seats * rng.uniform(0.6, 1.3), seats * rng.uniform(0.2, 0.6)
        lines.append(f"F{number},{seats},{rng.integers(250, 500)},{low:.1f},{high:.1f}")
    path.write_text("\n".join(lines))


def against_release(cases: Path, folder: Path) -> list[bool]:
    """The first release is taken from git, and runs with the same libraries."""
    archive = subprocess.check_output(["git", "archive", RELEASE], cwd=Path(__file__).parent.parent)
    with tarfile.open(fileobj=io.BytesIO(archive)) as files:
        files.extractall(folder / "released", filter="data")

    def timed(place: Path, *options: str | Path) -> float:
        with chdir(place):  # python -m finds the package of its working folder first.
            return harness.process([*harness.CALLRM, "optimize", *options], 1).seconds

    places, flight = (folder, folder / "released"), starters()["callable"]
    batch = flight, "--cases", cases, "--out", "policy.csv"
    ours, theirs = np.median([[timed(p, *batch) for p in places] for _ in range(3)], axis=0)
    starts = np.min([[timed(place, flight) for place in places] for _ in range(9)], axis=0)
    new, old = (pd.read_csv(place / "policy.csv", index_col=0) for place in places)
    apart = (new[old.columns] - old).abs().max()
    # Either search finds a price to within two millionths of its range, which is at most 350.
    agrees = not apart.booking_limit and apart.expected_revenue < 1e-6 and apart.max() < 4e-6 * 350
    figures = (
        f"limits {apart.booking_limit:g}, revenues {apart.expected_revenue:.1g} and "
        f"prices {apart.recall_price:.1g} apart, and no column more than {apart.max():.1g}"
    )
    return [
        harness.faster("10,000 flights, against callrm 0.1.0", ours, theirs, 2.5),
        harness.verdict(agrees, "Their results", figures),
        harness.within("One flight, against callrm 0.1.0", *starts, 1.0),
    ]


def run() -> list[bool]:
    with tempfile.TemporaryDirectory() as folder:
        cases, out = Path(folder, "flights.csv"), Path(folder, "policy.csv")
        command = [
            *harness.CALLRM,
            "optimize",
            starters()["callable"],
            "--cases",
            cases,
            "--out",
            out,
        ]
        write_schedule(cases, FLIGHTS)
        scenario = load(starters()["callable"], cases=cases)
        problems = [scenario.template.problem(run) for run in scenario.runs()]
        # A machine's speed drifts over minutes, so the three take turns and their medians count.
        rounds = [
            [
                harness.seconds(lambda: list(map(solve, problems)), 1),
                *(harness.process([*command, "--jobs", jobs], 1).seconds for jobs in "12"),
            ]
            for _ in range(3)
        ]
        bare, one, two = np.median(rounds, axis=0)
        compared = against_release(cases, Path(folder))
        write_schedule(cases, 10 * FLIGHTS)
        large = harness.process([*command, "--jobs", "2"], 1)
    return [
        *compared,
        harness.within("10,000 flights, against their bare solves", one, bare, 1.5),
        harness.faster("Two jobs, against one", two, one, 1.6),
        harness.within("100,000 flights, against 10,000, both on two jobs", large.seconds, two, 11),
        harness.memory("100,000 flights, in the largest process", large, 1000),
    ]
