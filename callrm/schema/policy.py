"""Checks on a `policy` whose keys end in the names of flights, classes or airlines."""

from collections.abc import Collection, Mapping

from callrm.errors import unknown
from callrm.schema.section import Faults


def stray_decisions(policy: Mapping[str, object], decisions: Collection[str]) -> Faults:
    for key in policy:
        if key not in decisions:
            yield ("policy", key), unknown("key", key, decisions)


def limit_faults(policy: Mapping[str, float], most: Mapping[str, int]) -> Faults:
    """Limits are whole numbers of seats, each up to its own bound in `most`."""
    for key, limit in policy.items():
        if key in most and (limit != int(limit) or limit > most[key]):
            yield ("policy", key), f"must be a whole number from 0 to {most[key]}, got {limit:g}"
