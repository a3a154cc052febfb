"""Whether a log's bookings fit into the capacity that its description states."""

import numpy as np

from callrm.estimation.history.closures import spans_text
from callrm.estimation.history.departures import Flights
from callrm.estimation.history.schedule import about_flights, warn_of_flights
from callrm.estimation.history.sheet import Sheet
from callrm.probability import Integers

_RARE_DATES = 2


def doubt_capacity(sheet: Sheet, flights: Flights) -> None:
    """Finds the flights whose bookings exceed the capacity often, and by much."""
    words = sheet.words
    described = sheet.described
    hint = ". Another doubt above may explain that" if sheet.is_in_doubt else ""
    for name, departures in flights.items():
        sold, capacity = departures.committed, departures.capacity
        if not (is_over := sold > capacity).any():
            continue
        evidence = (
            f"bookings exceed the capacity on {is_over.sum():,} of {len(sold):,} dates "
            f"({spans_text(departures.days[is_over])}), and reach {sold[is_over].max():,} "
            f"{words.seat}s"
        )
        if described.keys.confirmed.capacity or _is_overbooking(sold, capacity):
            warn_of_flights([name], evidence, words)
            continue
        key = f"capacity.{name}" if isinstance(described.keys.capacity, dict) else "capacity"
        larger = described.answer(f"there are as many {words.seat}s", key, int(sold.max()))
        confirm = described.answer("both figures are right", "confirmed.capacity", True)
        answers = [confirm] if sheet.has("capacity") or described.keys.rooms else [larger, confirm]
        sheet.doubt("capacity", str(about_flights([name], evidence + hint, words)), *answers)


def _is_overbooking(sold: Integers, capacity: Integers) -> bool:
    """Returns whether an excess is slight or rare enough to be guests who were walked."""
    is_notable, is_large = sold > 1.05 * capacity, sold > np.maximum(1.2 * capacity, capacity + 1)
    return all(
        over.sum() <= max(share * len(sold), _RARE_DATES)
        for over, share in ((is_notable, 0.1), (is_large, 0.02))
    )
