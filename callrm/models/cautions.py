"""What the user should hear about input that is valid."""

from collections.abc import Iterator
from dataclasses import dataclass
from types import NoneType
from typing import Any

from callrm.errors import listed
from callrm.schema import Section
from callrm.schema.distributions import Demand

_NOTABLE, _GRAVE = 0.01, 0.1


@dataclass(frozen=True)
class Caution:
    """A warning about one run."""

    text: str
    topic: str = ""
    """A batch counts the cautions of one topic together. The text serves, unless it has figures."""
    lead: str | None = None
    """A short sentence to stand before the advice, if the caution undermines the answer."""


def raised_means(means: dict[str, tuple[float, float]]) -> list[Caution]:
    """Returns a warning if counting negative demand as 0 notably raises some mean.

    `means` holds each demand's mean as given, and its mean with negatives counted as 0.
    """
    growth = {
        key: (true - given) / max(given, 1.0)
        for key, (given, true) in means.items()
        if true - given > max(_NOTABLE * given, 0.05)
    }
    if not growth:
        return []
    ranked = sorted(growth, key=growth.__getitem__, reverse=True)
    moves = {key: f"from {means[key][0]:g} to {means[key][1]:,.2f}" for key in ranked}
    changes, worst = [f"{key} {move}" for key, move in moves.items()], ranked[0]
    text = (
        "negative values of a normal demand count as 0, which raises the mean of "
        f"{listed(changes, 8)}; to avoid this, give a smaller spread or another distribution"
    )
    lead = f"Check the inputs: negative demand counts as 0, so one mean rises {moves[worst]}."
    return [Caution(text, "cut off", lead if growth[worst] > _GRAVE else None)]


def like_names(problem: Section) -> list[Caution]:
    """Returns a warning for each collection with names that differ only in case."""
    cautions: list[Caution] = []
    for key, entries in vars(problem).items():
        names = list(entries) if isinstance(entries, dict) else []
        if isinstance(entries, tuple):
            names = [each.name for each in entries if hasattr(each, "name")]
        first: dict[str, str] = {}
        pairs = [
            f'"{other}" and "{name}"'
            for name in map(str, names)
            if (other := first.setdefault(name.casefold(), name)) != name
        ]
        if pairs:
            text = f"{key}: {listed(pairs, 3)} differ only in case, but are treated as different"
            cautions.append(Caution(text, f"like {key}"))
    return cautions


def cut_off_normals(problem: Section) -> list[Caution]:
    """Returns a warning if a problem's normal demands are often negative."""
    means = {}
    for key, demand, share in _normals(problem, ""):
        if (demand.sd or 0) > (given := demand.mean_at(share)) / 3:
            means[key] = given, demand.counts(share).average()
    return raised_means(means)


def _normals(value: Any, key: str) -> Iterator[tuple[str, Demand, float]]:
    """Yields each normal demand with its owner's key, and the share of its market that buys."""
    if isinstance(value, Section):
        value = vars(value)
        demand, fare = value.get("demand"), value.get("fare")
        if isinstance(demand, Demand):
            if demand.distribution == "normal" and (demand.mean is not None or fare != "auto"):
                prices = value.get("reservation_price")
                share = prices.prices().above(fare) if prices and demand.mean is None else 1
                yield key or "demand", demand, float(share)
            if (away := value.get("no_shows")) and away.distribution == "normal":
                yield "no_shows", away, 1.0
            return
    elif isinstance(value, tuple) and value and isinstance(value[0], Section):
        value = {item.name: item for item in value}
    for name, entry in value.items() if isinstance(value, dict) else ():
        if type(entry) not in (int, float, str, NoneType):
            yield from _normals(entry, f"{key}.{name}".lstrip("."))
