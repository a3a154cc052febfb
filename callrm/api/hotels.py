"""A hotel's daily decisions."""

from collections.abc import Mapping
from datetime import date
from typing import TYPE_CHECKING, Any

from callrm.api.arguments import (
    DateLike,
    PathLike,
    ScenarioLike,
    as_date,
    as_frame,
    as_history,
    as_path,
    as_whole,
    expect,
)
from callrm.api.stacking import stacked

if TYPE_CHECKING:
    from pandas import DataFrame


def today(
    source: ScenarioLike,
    out: PathLike | None = None,
    *,
    start: DateLike | None = None,
    end: DateLike | None = None,
    overrides: Mapping[str, Any] | None = None,
) -> dict[str, "DataFrame"]:
    """A hotel's tables for this morning, by name, which are also written to any folder `out`.

    `source` is the description of a hotel's export, or a hotel scenario. `start` is today, and
    `end` the last arrival date. The tables of several hotels are stacked, under their labels.
    """
    from callrm.commands import morning

    given = source if isinstance(source, Mapping) else as_history(source, overrides)
    dates = as_date("start", start), as_date("end", end)
    briefings = morning.today(given, as_path("out", out), overrides, *dates).briefings
    return stacked((each.labels, each.tables) for each in briefings)


def quote(
    source: ScenarioLike,
    arrival: DateLike,
    nights: int,
    rooms: int,
    *,
    room: str | None = None,
    start: DateLike | None = None,
    overrides: Mapping[str, Any] | None = None,
) -> "DataFrame":
    """The rate at which a group breaks even, with a row for its arrival and for those nearby.

    `source` is the description of a hotel's export, or a hotel scenario. `start` is today.
    """
    from callrm.commands.quoting import quote_group
    from callrm.models.hotel.planning.groups import Group

    given = source if isinstance(source, Mapping) else as_history(source, overrides)
    expect("arrival", arrival, str | date, "a date")
    day = as_date("arrival", arrival) or date.min
    group = Group(day, as_whole("nights", nights, 1), as_whole("rooms", rooms, 1), room)
    return as_frame(quote_group(given, group, overrides, as_date("start", start)).rows)
