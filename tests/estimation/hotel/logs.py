"""The sample log, as a frame that a test can change."""

import warnings
from functools import cache
from pathlib import Path

import pandas as pd

import callrm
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
