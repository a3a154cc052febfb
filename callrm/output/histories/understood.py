"""What was read from a history, for its owner to check."""

from typing import Any

from callrm.errors import listed
from callrm.estimation.history.understood import History, Understood, Year
from callrm.models.exhibits import Listing
from callrm.output.formats import terminal
from callrm.output.formats.words import OF_A_HISTORY, Words

_MOST_FLIGHTS = 6
"""The years of more flights than this are added up."""
_MOST_YEARS = 5


def words_for(history: History) -> Words:
    names = [*history.flights, *map(history.label, history.flights), history.name]
    return Words(OF_A_HISTORY, names) if history.understood.is_hotel else Words()


def sentences(understood: Understood, say: Words) -> list[str]:
    columns = (
        f"{name} = {' + '.join(map(_quoted, headers))}"
        for name, headers in understood.columns.items()
    )
    found = [f"Columns taken: {', '.join(columns)}."]
    if kept := [f"{_quoted(text)} ({count:,})" for text, count in understood.statuses.items()]:
        found.append(f"Statuses counted as booked: {listed(kept, 12)}.")
    counted = understood.counted
    more = [f"And {len(counted) - 12:,} more flights."] if len(counted) > 12 else []
    return found + list(map(say, counted[:12] + more))


def _quoted(text: str) -> str:
    return f'"{text}"'


def by_year(understood: Understood, say: Words) -> Listing:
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
        say("Flight"): [each.flight for each in shown],
        "Year": [each.year for each in shown],
        "Bookings": [f"{each.bookings:,}" for each in shown],
        "Cancelled": [_ratio(e.cancelled, e.bookings + (e.cancelled or 0), ".1%") for e in shown],
        "Average stay": [_ratio(e.nights if has_stays else None, e.bookings, ".2f") for e in shown],
        say("Average fare"): [_ratio(each.revenue, each.priced, ",.2f") for each in shown],
        "Occupancy" if understood.is_hotel else "Load factor": [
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


def printout(understood: Understood, say: Words) -> str:
    table = terminal.listing(by_year(understood, say))
    return f"{terminal.paragraphs(sentences(understood, say))}\n{table}"
