"""What was read from a history, for its owner to check."""

from typing import Any

from callrm.errors import listed
from callrm.estimation.history.understood import Understood, Year
from callrm.models.exhibits import Listing
from callrm.output.formats import terminal
from callrm.words import HOTEL

_MOST_FLIGHTS = 6
"""The years of more flights than this are added up."""
_MOST_YEARS = 5


def sentences(understood: Understood) -> list[str]:
    """Returns sentences on the columns and statuses taken, and on what the rows came to."""
    columns = (
        f"{name} = {' + '.join(map(_quoted, headers))}"
        for name, headers in understood.columns.items()
    )
    found = [f"Columns taken: {', '.join(columns)}."]
    if kept := [f"{_quoted(text)} ({count:,})" for text, count in understood.statuses.items()]:
        found.append(f"Statuses counted as booked: {listed(kept, 12)}.")
    counted = understood.counted
    found += counted[:12]
    if len(counted) > 12:
        found.append(f"And {len(counted) - 12:,} more {understood.words.services}.")
    return found


def _quoted(text: str) -> str:
    return f'"{text}"'


def by_year(understood: Understood) -> Listing:
    """Returns the table of bookings, fares and load by flight and year."""
    words = understood.words
    years = understood.years
    latest = sorted({each.year for each in years})[-_MOST_YEARS:]
    caption = "Compare these figures with your own."
    if understood.counted:
        caption += (
            " A booking belongs to the year in which it starts, and those that start after "
            "the history's last date are left out."
        )
    if any(each.cancelled for each in years):
        caption += " Cancelled bookings count only in the cancelled column."
    if len(shown := [each for each in years if each.year in latest]) < len(years):
        caption += f" The years before {latest[0]} are not shown."
    if len({each.flight for each in years}) > _MOST_FLIGHTS:
        shown = [_added([each for each in shown if each.year == year]) for year in latest]
    has_stays = bool(understood.columns.keys() & {"nights", "checkout"})
    table: dict[str, list[str | None]] = {
        words.service.capitalize(): [each.flight for each in shown],
        "Year": [each.year for each in shown],
        "Bookings": [f"{each.bookings:,}" for each in shown],
        "Cancelled": [_ratio(e.cancelled, e.bookings + (e.cancelled or 0), ".1%") for e in shown],
        "Average stay": [_ratio(e.nights if has_stays else None, e.bookings, ".2f") for e in shown],
        f"Average {words.fare}": [_ratio(each.revenue, each.priced, ",.2f") for each in shown],
        "Occupancy" if words == HOTEL else "Load factor": [
            _ratio(each.occupied, each.available, ".1%") for each in shown
        ],
        "Revenue": [f"{each.revenue:,.0f}" for each in shown],
    }
    filled = {name: [c or "" for c in cells] for name, cells in table.items() if any(cells)}
    return Listing("The history by year", filled, caption)


def _added(years: list[Year]) -> Year:
    _, _, *columns = zip(*years, strict=True)
    totals: list[Any] = [None if None in each else sum(each) for each in columns]
    return Year("all", years[0].year, *totals)


def _ratio(part: float | None, whole: float, form: str) -> str | None:
    return None if part is None or not whole else format(part / whole, form)


def printout(understood: Understood) -> str:
    table = terminal.listing(by_year(understood))
    return f"{terminal.paragraphs(sentences(understood))}\n{table}"
