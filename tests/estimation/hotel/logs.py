"""Logs as frames that a test can change, and their fits."""

import warnings
from functools import cache
from pathlib import Path

import numpy as np
import pandas as pd

import callrm
from benchmarks import inns
from callrm.resources import CONFIGS

SAMPLES = CONFIGS / "samples"


@cache
def _sample():
    return pd.read_csv(SAMPLES / "stays.csv", skiprows=1, dtype={"Rate": float})


def sample(since="2024"):
    return _sample()[_sample().Arrival >= since].reset_index(drop=True)


def described(log):
    log.to_csv("stays.csv", index=False)
    Path("stays.yaml").write_text((SAMPLES / "stays-history.yaml").read_text())
    return Path("stays.yaml")


def fitted(log, **options):
    """The fit, and its warnings as one text."""
    with warnings.catch_warnings(record=True, action="always") as caught:
        done = callrm.fit(described(log), **{"end": "2026-07-31"} | options)
    return done, "\n".join(str(each.message) for each in caught)


def fitted_inn(log, end="2026-08-31", start=None, **keys):
    """The fit of a log of `benchmarks.inns`, and its warnings as one text."""
    log.to_csv("inn.csv", index=False)
    Path("inn.yaml").write_text(inns.DESCRIPTION)
    with warnings.catch_warnings(record=True, action="always") as caught:
        done = callrm.fit("inn.yaml", start=start, end=end, overrides={"capacity": 60} | keys)
    return done, "\n".join(str(each.message) for each in caught)


def overall(done, column):
    """The mean of a column of the estimates over all requests."""
    return np.average(done.estimates[column], weights=done.estimates["mean"])
