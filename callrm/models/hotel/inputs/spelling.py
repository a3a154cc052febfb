"""The segments that a calendar or a booking names in another case, as `BUSINESS` for `business`."""

from collections import Counter
from typing import Any

from callrm.models.hotel.inputs.sections import BY_SEGMENT


def with_segments_respelt(scenario: Any) -> Any:
    """A copy of a hotel's unchecked keys, in which each segment is spelt as under `segments`."""
    if not isinstance(scenario, dict) or not isinstance(segments := scenario.get("segments"), dict):
        return scenario
    counts = Counter(str(name).casefold() for name in segments)
    spellings = {
        str(name).casefold(): name for name in segments if counts[str(name).casefold()] == 1
    }

    def spelt(name: Any) -> Any:
        return spellings.get(name.casefold(), name) if isinstance(name, str) else name

    def respelt(key: str, value: Any) -> Any:
        if key == "segment":
            return spelt(value)
        if key not in BY_SEGMENT or not isinstance(value, dict):
            return value
        # Two spellings of one segment are left as they are, for the check to refuse.
        by_segment = {spelt(name): each for name, each in value.items()}
        return by_segment if len(by_segment) == len(value) else value

    def respelt_row(row: Any) -> Any:
        return (
            {key: respelt(key, each) for key, each in row.items()} if isinstance(row, dict) else row
        )

    return scenario | {
        key: {name: respelt_row(row) for name, row in rows.items()}
        for key in ("calendar", "bookings")
        if isinstance(rows := scenario.get(key), dict)
    }
