"""A group's quote in sentences and tables."""

from datetime import date, timedelta
from typing import Any

from callrm.errors import counted
from callrm.models.exhibits import Listing, capitalized
from callrm.models.hotel.planning.groups import Group
from callrm.output.formats import terminal


def quote_text(hotel: str, group: Group, rows: list[dict[str, Any]]) -> str:
    """Returns the answer for the group's own dates, and the table of the nearby arrivals."""
    (own,) = (row for row in rows if row["arrival"] == str(group.arrival))
    rooms = counted(group.rooms, f"{group.room} room" if group.room else "room")
    stay = f"{rooms} for {counted(group.nights, 'night')} from {_day(group.arrival)}"
    stay, parts = f"{hotel}: {stay}" if hotel else capitalized(stay), []
    if own["break_even_rate"] is None:
        sentences = [f"{stay}: too few rooms are open then, beside the guests in house."]
    else:
        sentences = [
            f"{stay}: the hotel breaks even at {own['break_even_rate']:,.2f} a room and night, "
            f"after any commission (standard error {own['rate_error']:,.2f}).",
            f"That is a floor, and not the price to ask: other guests usually pay "
            f"{own['usual_rate']:,.0f} then.",
            f"The group displaces {own['displaced_rooms']:z,.1f} room nights, and "
            f"{own['displaced_revenue']:z,.0f} of revenue.",
        ]
        if own["rooms_left"] < group.rooms:
            left = counted(max(own["rooms_left"], 0), "room")
            sentences.append(f"Its fullest night has only {left} unbooked now.")
        if own["min_nights"] > group.nights:
            sentences.append(f"The stay is below your minimum of {own['min_nights']} nights.")
        if own["more_walks"] >= 0.5:
            walks = f"{own['more_walks']:,.1f} more rooms must then be walked"
            sentences.append(f"About {walks}. The rate pays for that.")
        parts.append(terminal.listing(_nights(group, own)))
    return "\n".join([terminal.paragraphs(sentences), *parts, terminal.listing(_arrivals(rows))])


def _day(day: date) -> str:
    return f"{day:%a} {day}"


def _nights(group: Group, row: dict[str, Any]) -> Listing:
    nights = range(group.nights)
    table = {"Night": [*(_day(group.arrival + timedelta(n)) for n in nights), "Other nights"]}
    for name, form in (("rooms", "z,.1f"), ("revenue", "z,.0f")):
        values = [row[f"{name}_night_{n + 1}"] for n in nights]
        values.append(row[f"displaced_{name}"] - sum(values))
        table[f"Displaced {name}"] = [format(each, form) for each in values]
    return Listing("", table, "Other nights lose the rest of the stays that no longer fit.")


def _arrivals(rows: list[dict[str, Any]]) -> Listing:
    forms = {
        "break_even_rate": ("Break-even rate", "z,.2f"),
        "rate_error": ("Standard error", "z,.2f"),
        "displaced_rooms": ("Displaced rooms", "z,.1f"),
        "displaced_revenue": ("Displaced revenue", "z,.0f"),
        "more_walks": ("More walks", "z,.1f"),
    }
    table = {"Arrival": [_day(date.fromisoformat(row["arrival"])) for row in rows]}
    for name, (title, form) in forms.items():
        table[title] = ["" if row[name] is None else format(row[name], form) for row in rows]
    table["Break-even rate"] = [each or "does not fit" for each in table["Break-even rate"]]
    return Listing("", table)
