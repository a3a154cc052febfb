"""Timing helpers. Every claim is a ratio of two times taken in one run."""

import os
import subprocess
import sys
import time
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any, NamedTuple

from callrm.resources import starters
from callrm.scenario.loading import load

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
    runs = [
        subprocess.check_output(measured, stderr=subprocess.DEVNULL).split() for _ in range(repeats)
    ]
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


def problem(source: Any, overrides: dict[str, Any] | None = None) -> Any:
    """From a starter's name, a path or a dict."""
    scenario = load(starters()[source] if isinstance(source, str) else source, overrides)
    return scenario.template.problem(next(scenario.runs()))


def within(claim: str, ours: float, baseline: float, most: float) -> bool:
    """Whether our time is at most so many times the baseline's."""
    figures = f"{ours / baseline:.2f}x the time, at most {most:g}x ({ours:.3g} s, {baseline:.3g} s)"
    return verdict(ours <= most * baseline, claim, figures)


def faster(claim: str, ours: float, baseline: float, least: float) -> bool:
    figures = (
        f"{baseline / ours:.3g}x as fast, at least {least:g}x ({ours:.3g} s, {baseline:.3g} s)"
    )
    return verdict(baseline >= least * ours, claim, figures)


def memory(claim: str, usage: Usage, most: float) -> bool:
    return verdict(usage.megabytes < most, claim, f"{usage.megabytes:.0f} MB, under {most:g} MB")


def verdict(met: bool, claim: str, figures: str) -> bool:
    print(f"{'ok  ' if met else 'MISS'} {claim}: {figures}", flush=True)
    return met
