"""The tables of several runs as one DataFrame for each name."""

from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from pandas import DataFrame


def stacked(runs: Iterable[tuple[Mapping[str, Any], Mapping[str, Any]]]) -> dict[str, "DataFrame"]:
    """Stacks the tables of runs, each given with its labels, under those labels."""
    from pandas import DataFrame, concat

    parts: dict[str, list[DataFrame]] = {}
    for labels, tables in runs:
        for name, table in tables.items():
            own = {f"run_{key}" if key in table else key: each for key, each in labels.items()}
            parts.setdefault(name, []).append(DataFrame({**own, **table}))
    return {name: concat(frames, ignore_index=True) for name, frames in sorted(parts.items())}
