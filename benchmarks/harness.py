"""Timing helpers. Every claim is a ratio of two times taken in one run."""

import os
import subprocess
import sys
import time
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import NamedTuple

from callrm.resources import starters

CALLRM = [sys.executable, "-m", "callrm"]


class Usage(NamedTuple):
    seconds: float
    megabytes: float


def seconds(work: Callable[[], object], repeats: int = 5) -> float:
    """The best of several times, which is the one least disturbed by the rest of the machine."""
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return min(times)


def process(command: Sequence[str | Path], repeats: int = 5) -> Usage:
    """The best wall time and the peak memory of a whole process."""
    # A child starts with its parent's peak memory, so a small process in between measures it.
    measured = [sys.executable, "-S", "-c", _MEASURE, *map(os.fspath, command)]
    runs = [subprocess.check_output(measured).split() for _ in range(repeats)]
    unit = 2**20 if sys.platform == "darwin" else 2**10
    return Usage(min(float(wall) for wall, _ in runs), max(float(peak) for _, peak in runs) / unit)


_MEASURE = """
import resource, subprocess, sys, time
start = time.perf_counter()
subprocess.run(sys.argv[1:], check=True, stdout=subprocess.DEVNULL)
print(time.perf_counter() - start, resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)
"""


def optimize(scenario: str | Path, *settings: str, repeats: int = 5) -> Usage:
    """`callrm optimize` on a starter's name or a path, with `--set` for each of `settings`."""
    path = starters()[scenario] if isinstance(scenario, str) else scenario
    options = [word for setting in settings for word in ("--set", setting)]
    return process([*CALLRM, "optimize", path, *options], repeats)


def at_most(claim: str, measured: float, target: float, basis: str = "") -> bool:
    return _report(claim, measured, f"<= {target:g}", measured <= target, basis)


def at_least(claim: str, measured: float, target: float, basis: str = "") -> bool:
    return _report(claim, measured, f">= {target:g}", measured >= target, basis)


def _report(claim: str, measured: float, target: str, met: bool, basis: str) -> bool:
    verdict = "ok  " if met else "MISS"
    print(f"{verdict} {claim:<62} {measured:9.4g} {target:<9} {basis}", flush=True)
    return met
