"""One hotel's morning, with its changes and its pickup in a few lines."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date, timedelta
from itertools import groupby
from typing import Any

import numpy as np

from callrm.errors import counted
from callrm.models.exhibits import Listing, Table, rows_of
from callrm.models.hotel.morning.attention import Alert
from callrm.models.hotel.morning.house import Night
from callrm.models.hotel.morning.phrases import day_text
from callrm.models.protocol import Row
from callrm.output.formats import terminal

ALL_IS_WELL = "No night needs a decision today. The controls only have to be loaded."
_MOST_CHANGES = 8
_ARROW = "\N{RIGHTWARDS ARROW}"


@dataclass(frozen=True)
class Briefing:
    labels: Row
    title: str
    folder: str
    """That of its files, or "" if it is the only hotel."""
    today: date
    since: date | None
    """The earlier morning from which its `changes` are counted."""
    main_type: str
    """The type whose prices its `nights` show, or "" if there is only one."""
    alerts: list[Alert]
    nights: list[Night]
    tables: dict[str, Table]
    undated_cancellations: int

    def rows(self, name: str) -> list[dict[str, Any]]:
        """Returns the rows of a table, or none if there is no such table."""
        return rows_of(self.tables.get(name, {}))


def printout(briefings: list[Briefing]) -> str:
    parts = []
    for each in briefings:
        lines = [f"{alert.heading}. {alert.text}" for alert in each.alerts] or [ALL_IS_WELL]
        heading = f"{each.title}, {day_text(each.today)} {each.today.year}"
        parts += [[heading], *([line] for line in lines), news(each)]
    return "\n".join(terminal.paragraphs(lines) for lines in parts if lines)


def news(briefing: Briefing) -> list[str]:
    """Returns sentences on the pickup, and on the controls that differ from the last morning's."""
    nights, changes, texts = briefing.rows("nights"), briefing.rows("changes"), []
    if "pickup_1" in nights[0]:
        day, week, then = (
            _total(nights, n) for n in ("pickup_1", "pickup_7", "pickup_7_last_year")
        )
        end = f"{day_text(nights[-1]['date'])} {nights[-1]['date'].year}"
        texts.append(f"Yesterday the books up to {end} {_gained(day or 0)}.")
        last_year = "" if then is None else f", against {then:,} in that week last year"
        texts.append(f"In the last seven days they {_gained(week or 0)}{last_year}.")
        if count := briefing.undated_cancellations:
            texts.append(
                f"The export has no date for {counted(count, 'cancellation')}, so pickup does not "
                "subtract those, and last year's books are estimates."
            )
    if briefing.since:
        texts.append(f"Since {day_text(briefing.since)}, {_changed(changes, not texts)}.")
    return texts


def _total(rows: Iterable[dict[str, Any]], name: str) -> float | None:
    values = [row[name] for row in rows]
    return None if None in values else sum(values)


def _gained(rooms: float) -> str:
    return f"{'lost' if rooms < 0 else 'gained'} {counted(round(abs(rooms)), 'room night')}"


def _changed(changes: list[dict[str, Any]], with_books: bool) -> str:
    """Returns the clauses that count the dates of each kind of change."""
    dates = Counter(clause for clause, _ in {(_clause(row), row["date"]) for row in changes})
    clauses = [text.format(counted(count, "date")) for text, count in sorted(dates.items()) if text]
    books = [row["now"] - row["before"] for row in changes if row["what"] == "on_the_books"]
    clauses = clauses or ["no control has moved much"]
    return ", ".join([*([f"the books {_gained(sum(books))}"] if with_books else []), *clauses])


def _clause(change: dict[str, Any]) -> str:
    what, before, now = (change[name] for name in ("what", "before", "now"))
    if what == "hurdle_rate":
        has_risen = now is None or (before is not None and before < now)
        return f"hurdle rates {'rose' if has_risen else 'fell'} on {{}}"
    if what == "rooms_to_sell":
        return f"sales {'reopened' if now else 'reached their limit'} on {{}}"
    return "" if what == "on_the_books" else "restrictions changed on {}"


def largest_changes(briefing: Briefing) -> Listing | None:
    """Returns the nights whose hurdle rates, or else whose books, have moved most."""
    nights, found = {each.date: each for each in briefing.nights}, []
    for day, group in groupby(briefing.rows("changes"), lambda row: row["date"]):
        rows = list(group)
        own = [row for row in rows if row.get("room_type", "") == briefing.main_type]
        sold = sum(row["now"] - row["before"] for row in rows if row["what"] == "on_the_books")
        hurdles = [(row["before"], row["now"]) for row in own if row["what"] == "hurdle_rate"]
        moved = max((abs((now or 0) - (before or 0)) for before, now in hurdles), default=0)
        if day in nights and (sold or hurdles):
            found.append((moved, abs(sold), day, sold, hurdles[0] if hurdles else ()))
    shown = sorted(sorted(found, reverse=True)[:_MOST_CHANGES], key=lambda each: each[2])
    table = {
        "Night": [day_text(day) for _, _, day, _, _ in shown],
        "Rooms booked": [f"{nights[day].books:,} ({sold:+,})" for _, _, day, sold, _ in shown],
        "Hurdle rate": [
            f" {_ARROW} ".join(map(price, hurdle or [nights[day].hurdle]))
            for _, _, day, _, hurdle in shown
        ],
    }
    caption = "The worksheet changes has all of them, for each type and rate level."
    return Listing("The largest changes", table, caption) if shown else None


def price(amount: float | None) -> str:
    return "closed" if amount in (None, np.inf) else f"{amount:,.0f}"


def pickup_by_month(briefing: Briefing) -> Listing | None:
    """Returns each month's books and pickup, beside those of the same time last year."""
    rows = briefing.rows("nights")
    if "pickup_1" not in rows[0]:
        return None
    months = {name: list(own) for name, own in groupby(rows, lambda row: f"{row['date']:%b %Y}")}
    months = {name: own for name, own in months.items() if _total(own, "rooms")}

    labels, last = list(months), rows[-1]["date"]
    if f"{last:%b %Y}" in months and (last + timedelta(1)).day > 1:
        labels[-1] = f"To {last.day} {labels[-1]}"

    def column(name: str, form: str) -> list[str]:
        totals = (_total(own, name) for own in months.values())
        return ["" if each is None else format(each, form) for each in totals]

    table = {
        "Month": labels,
        "Room nights": column("on_the_books", ","),
        "Last year": column("books_last_year", ","),
        "Pickup, 1 day": column("pickup_1", "+,"),
        "Pickup, 7 days": column("pickup_7", "+,"),
        "Last year's 7 days": column("pickup_7_last_year", "+,"),
        "Revenue": column("revenue_on_the_books", ",.0f"),
        "Last year's revenue": column("revenue_last_year", ",.0f"),
    }
    caption = (
        "These are the books from tonight on. Pickup is new bookings less cancellations. Last year "
        "is 52 weeks ago, as far ahead of its nights as today is."
    )
    filled = {heading: cells for heading, cells in table.items() if any(cells)}
    return Listing("", filled, caption) if months else None
