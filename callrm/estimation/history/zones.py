"""Time stamps in another zone, whose date is not the local one."""

from collections import Counter
from datetime import date, datetime
from zoneinfo import ZoneInfo

from callrm.errors import routine, warn
from callrm.estimation.history.description import Described
from callrm.reading.dates import time_stamp

_EARLIEST_MIDNIGHT = 10
"""The first hour in UTC at which some zone is already on the next date."""


def local_dates(
    dates: dict[str, date], header: str, described: Described, warns: bool
) -> dict[str, date]:
    """From each text's date as it is written to its date in the description's `timezone`."""
    zone, is_utc = described.keys.timezone, "utc" in header.casefold()
    if not (zone or warns):
        return dates
    found = ((text, time_stamp(text, day, is_utc)) for text, day in dates.items() if ":" in text)
    stamps = {text: stamp for text, stamp in found if stamp}
    if not zone:
        _warn_of_utc([stamp for stamp in stamps.values() if not stamp.utcoffset()], header)
        return dates
    if warns and not stamps:
        message = f'changes no date, as "{header}" has no time with a zone'
        warn(str(described.fault(("timezone",), message)))
    local = ZoneInfo(zone)
    return dates | {text: stamp.astimezone(local).date() for text, stamp in stamps.items()}


def _warn_of_utc(stamps: list[datetime], header: str) -> None:
    """Local midnight shows as one time of day in UTC, or as two with summer time."""
    times = Counter(stamp.time() for stamp in stamps if stamp.hour or stamp.minute)
    if not times:
        return
    common = times.most_common(2)
    late = sum(count for time, count in common if time.hour >= _EARLIEST_MIDNIGHT)
    if late < len(stamps) / 3:
        warn(routine(f'the dates of "{header}" are in UTC, unless timezone is set'))
        return
    text = (
        f'"{header}" has times such as {common[0][0]:%H:%M} UTC. If that is local midnight, every '
        'date is read a day early; name the local zone, as in "timezone: Europe/Berlin"'
    )
    warn(text)
