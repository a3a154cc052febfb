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


def by_date(done, column="demand"):
    """From the fitted calendar, the rooms asked for by date, or their mean of another column."""
    calendar = pd.read_csv(done.scenario["calendar"], index_col="date", parse_dates=True)
    demand = calendar.filter(like="demand.") * done.estimates.party.to_numpy()
    if column == "demand":
        return demand.sum(axis=1)
    return (demand * calendar.filter(like=f"{column}.").to_numpy()).sum(axis=1) / demand.sum(axis=1)


def share_of_truth(done, inn, first=1, last=92):
    """The forecast rooms for the arrivals of these days after the export, over the true ones."""
    days = np.arange(first, last + 1)
    return by_date(done)[inns.dated(days)].sum() / inn.demand(days).sum()
