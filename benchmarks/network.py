"""The network model: how much it earns, and how fast.

Topaloglu's instances and US25 are other people's data. CALLRM_DATA names a folder that holds them
as `topaloglu.tar.xz`, with the published figures in `topaloglu.csv`, and as `us25/network.yaml`.
"""

import csv
import json
import os
import tarfile
import tempfile
import warnings
from pathlib import Path
from statistics import fmean
from typing import Any

import numpy as np
import yaml

import callrm
from benchmarks import harness, instances
from callrm.models.network import MODEL, NetworkResult, solve
from callrm.resources import starters
from callrm.running.montecarlo import monte_carlo

DATA = Path(os.environ.get("CALLRM_DATA", "no data"))
HARD = Path(__file__).parent.parent / "tests" / "models" / "network" / "hard"


def _revmng(problem: Any, samples: int) -> float:
    """The textbook's bid prices from revmng's linear program, solved five times a sample."""
    from revmng import network as peer

    rng, names = np.random.default_rng(0), list(problem.products)
    legs = [product.uses.split(" + ") for product in problem.products.values()]
    fares = [product.fare for product in problem.products.values()]
    chances = np.array([problem.curves[name] for name in names]).T
    running, revenue = chances.cumsum(axis=1), 0.0
    for _ in range(samples):
        seats = {name: resource.capacity for name, resource in problem.resources.items()}
        for step, draw in enumerate(rng.random(len(chances))):
            if step % (len(chances) // 5) == 0:
                rows = zip(fares, legs, chances[step:].sum(axis=0), strict=True)
                products = [peer.Product(fare, dict.fromkeys(way, 1), d) for fare, way, d in rows]
                prices = peer.bid_prices(products, seats).bid_prices
            if (asked := running[step].searchsorted(draw)) < len(names):
                way = legs[asked]
                if all(seats[leg] for leg in way) and fares[asked] >= sum(map(prices.get, way)):
                    revenue += fares[asked]
                    seats |= {leg: seats[leg] - 1 for leg in way}
    return revenue / samples


def _topaloglu() -> list[bool]:
    with (DATA / "topaloglu.csv").open() as file:
        bounds = {r["instance"]: float(r["best_published_bound"]) for r in csv.DictReader(file)}
    with tarfile.open(DATA / "topaloglu.tar.xz") as archive:
        texts = {Path(m.name).stem: archive.extractfile(m).read() for m in archive if m.isfile()}
    problems = {name: harness.problem(instances.topaloglu(texts[name].decode())) for name in bounds}
    results = [(solve(problems[name]), bound) for name, bound in bounds.items()]
    share = fmean(each.expected_revenue / bound for each, bound in results)
    error = fmean(each.revenue_error / bound for each, bound in results)
    ratios = [each.upper_bound / bound for each, bound in results]
    smallest = problems["rm_200_4_1.0_4.0"]

    def ours() -> None:
        monte_carlo(MODEL.simulator(smallest, solve(smallest)), 10_000, 0)

    # A machine's speed drifts, so the two take turns and their medians count.
    turns = [
        (harness.seconds(ours, 3), harness.seconds(lambda: _revmng(smallest, 1000), 1))
        for _ in range(3)
    ]
    return [
        harness.verdict(
            share >= 0.986,
            "Topaloglu's 48, of the best published bound",
            f"{share:.3%} on average (standard error of each {error:.3%}), at least 98.6%",
        ),
        harness.verdict(
            max(ratios) < 1 and all(map(_is_under_its_bound, (each for each, _ in results))),
            "Their upper bounds, of the same",
            f"{min(ratios):.2%} to {max(ratios):.2%}, {fmean(ratios):.2%} on average",
        ),
        harness.faster(
            "The smallest, against 1,000 samples of revmng",
            *np.median(turns, axis=0),
            20,
        ),
    ]


def _is_under_its_bound(result: NetworkResult) -> bool:
    return result.expected_revenue <= result.upper_bound + 4 * result.revenue_error


def _us25(small: float) -> list[bool]:
    path, off = DATA / "us25" / "network.yaml", "offers.buyback.participation=[[0, 0]]"
    result = solve(harness.problem(path, {"offers.buyback.participation": [[0, 0]]}))
    share, error = (x / result.lp_bound for x in (result.expected_revenue, result.revenue_error))
    plain, priced = harness.optimize(path, off, repeats=1), harness.optimize(path, repeats=1)
    figures = f"{share:.2%} (standard error {error:.2%}), at least 98.85%"
    return [
        harness.verdict(share >= 0.9885, "US25 without offers, of its LP bound", figures),
        harness.within("Its process, against the callable starter's", plain.seconds, small, 40),
        harness.memory("Its process", plain, 2000),
        harness.within("With the best premium", priced.seconds, small, 400),
        harness.memory("With the best premium", priced, 2000),
    ]


def _first_run() -> bool:
    def compiling() -> float:
        with tempfile.TemporaryDirectory() as empty:
            command = ["env", f"NUMBA_CACHE_DIR={empty}", *harness.CALLRM, "optimize"]
            return harness.process([*command, starters()["network"]], 1).seconds

    turns = [(compiling(), harness.optimize("callable").seconds) for _ in range(3)]
    title = "The first run, against the callable starter's"
    return harness.within(title, *np.median(turns, axis=0), 80)


def _growth() -> list[bool]:
    def solving(name: str, overrides: dict[str, Any]) -> float:
        return harness.seconds(lambda: solve(harness.problem(HARD / f"{name}.yaml", overrides)), 1)

    seats = {"demand_scale": 0.1, "resources.A.capacity": 200, "resources.B.capacity": 200}
    offers = {f"products.l{n}.demand.mean": 16 for n in range(5)}
    offers |= {key: None for n in range(5, 50) for key in (f"products.l{n}", f"offers.o{n}")}
    solving("2000-seats", seats)  # The first one loads the kernels.
    return [
        harness.within(f"{name}, against a tenth", solving(name, {}), solving(name, tenth), 12)
        for name, tenth in (("2000-seats", seats), ("50-offers", offers))
    ]


def _choice() -> list[bool]:
    with tempfile.TemporaryDirectory() as folder:
        usages = []
        for choice in (True, False):
            path = Path(folder, f"{choice}.yaml")
            path.write_text(yaml.safe_dump(json.loads(json.dumps(instances.hub(choice)))))
            usages.append(harness.optimize(path, repeats=2))
    title = "100 legs and 1,000 markets"
    return [
        harness.within(f"{title}, against independent demand", *(u.seconds for u in usages), 5),
        harness.memory(title, usages[0], 2000),
    ]


def run() -> list[bool]:
    warnings.simplefilter("ignore", callrm.ScenarioWarning)
    verdicts = [_first_run(), *_growth(), *_choice()]
    if (DATA / "us25").is_dir():
        verdicts += _us25(harness.optimize("callable").seconds)
    if (DATA / "topaloglu.csv").exists():
        verdicts += _topaloglu()
    else:
        print("CALLRM_DATA holds no published instances, so they are left out")
    return verdicts
