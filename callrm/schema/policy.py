"""Checks on a `policy` whose keys end in the names of flights, classes or airlines."""

from collections.abc import Collection, Mapping

from callrm.errors import unknown
from callrm.schema.section import Faults


def stray_decisions(policy: Mapping[str, object], decisions: Collection[str]) -> Faults:
    """Yields a fault for each key of the policy that is not among the `decisions`."""
    for key in policy:
        if key not in decisions:
            yield ("policy", key), unknown("key", key, decisions)


def limit_faults(policy: Mapping[str, float], most: Mapping[str, int]) -> Faults:
    """Yields a fault for each limit that is not a whole number up to its bound in `most`."""
    for key, limit in policy.items():
        if key in most and (limit != int(limit) or limit > most[key]):
            yield ("policy", key), f"must be a whole number from 0 to {most[key]}, got {limit:g}"
