"""Time stamps in another zone, whose date is not the local one."""

from collections import Counter
from datetime import date, datetime
from zoneinfo import ZoneInfo, available_timezones

from callrm.errors import Fault, RoutineNote, warn
from callrm.estimation.history.described import Described
from callrm.reading.dates import time_stamp

_EARLIEST_MIDNIGHT = 10
"""The first hour in UTC at which some zone is already on the next date."""


def local_dates(dates: dict[str, date], header: str, zone: str | None) -> dict[str, date]:
    """Turns each text's date as it is written into its date in the `zone`, if there is one."""
    if not zone:
        return dates
    stamps, local = _stamps(dates, header), ZoneInfo(zone)
    return dates | {text: stamp.astimezone(local).date() for text, stamp in stamps.items()}


def _stamps(dates: dict[str, date], header: str) -> dict[str, datetime]:
    is_utc = "utc" in header.casefold()
    found = ((text, time_stamp(text, day, is_utc)) for text, day in dates.items() if ":" in text)
    return {text: stamp for text, stamp in found if stamp}


def zone_doubts(dates: dict[str, date], header: str, described: Described) -> list[Fault]:
    """Finds local midnight, which shows as one late time in UTC, or as two with summer time."""
    stamps = [stamp for stamp in _stamps(dates, header).values() if not stamp.utcoffset()]
    times = Counter(stamp.time() for stamp in stamps if stamp.hour or stamp.minute)
    if described.keys.timezone or not times:
        return []
    common = times.most_common(2)
    if sum(count for clock, count in common if clock.hour >= _EARLIEST_MIDNIGHT) < len(stamps) / 3:
        warn(RoutineNote(f'the dates of "{header}" are in UTC, unless timezone is set'))
        return []
    evidence = (
        f"has times such as {common[0][0]:%H:%M} UTC. If that is local midnight, every date is a "
        "day early"
    )
    answers = (
        described.answer("it is midnight in a zone such as this", "timezone", _zone_of(stamps)),
        described.answer("the dates are right as they are written", "timezone", "UTC"),
    )
    return [Fault(str(described.sheet), header, evidence, answers)]


def _zone_of(stamps: list[datetime]) -> str:
    """Returns a zone in which most of these moments are midnight, in winter or in summer."""
    sample = stamps[:: len(stamps) // 20 + 1]

    def midnights(zone: str) -> int:
        return sum(stamp.astimezone(ZoneInfo(zone)).hour <= 1 for stamp in sample)

    return max(["Europe/Berlin", *sorted(available_timezones())], key=midnights)
