"""The morning's page for a hotel's manager, and the page that gathers several hotels."""

from itertools import groupby
from typing import NamedTuple

from callrm.models.hotel.morning.attention import is_protected
from callrm.models.hotel.morning.house import Night
from callrm.output.mornings import briefing as texts
from callrm.output.mornings.briefing import ALL_IS_WELL, Briefing
from callrm.output.pages.templates import TEMPLATES

_FIRST_MONTHS = 3
"""The months of the calendar that stand before the pickup. The others end the page."""


class Cell(NamedTuple):
    """A night in the calendar."""

    day: int
    column: int
    state: str
    """Its class in the style sheet."""
    shade: float
    occupancy: str
    price: str
    min_nights: int = 1


def hotel_page(briefing: Briefing, cautions: list[str]) -> str:
    by_month = groupby(briefing.nights, lambda night: f"{night.date:%B %Y}")
    months = [(name, list(map(_cell, nights))) for name, nights in by_month]
    # A closed month takes one line, so it does not count.
    is_open = [any(each.state != "closed" for each in cells) for _, cells in months]
    first = sum(sum(is_open[:n]) < _FIRST_MONTHS for n in range(len(months)))
    return TEMPLATES.get_template("today.html").render(
        title=briefing.title,
        today=briefing.today,
        alerts=briefing.alerts,
        all_is_well=ALL_IS_WELL,
        main_type=briefing.main_type,
        months=months[:first],
        later_months=months[first:],
        has_minimum_stays=any(each.min_nights > 1 for each in briefing.nights),
        news=texts.news(briefing),
        changes=texts.largest_changes(briefing),
        pickup=texts.pickup_by_month(briefing),
        cautions=cautions,
    )


def _cell(night: Night) -> Cell:
    day, column = night.date.day, night.date.isoweekday()
    if not (night.rooms or night.books):
        return Cell(day, column, "closed", 0, "", "closed")
    state, price = "protect" if is_protected(night) else "", texts.price(night.hurdle)
    if night.oversold or night.is_sold_out:
        state, price = ("oversold", "over") if night.oversold else ("sold-out", "full")
    return Cell(
        day,
        column,
        state,
        0.75 * night.occupancy**4,
        f"{night.occupancy:.0%}",
        price,
        night.min_nights,
    )


def overview_page(briefings: list[Briefing], left_out: list[str], page: str) -> str:
    """Returns the page that links to each hotel's `page`, with those that are oversold first."""
    return TEMPLATES.get_template("hotels.html").render(
        today=briefings[0].today,
        hotels=sorted(briefings, key=lambda e: not any(a.kind == "oversold" for a in e.alerts)),
        all_is_well=ALL_IS_WELL,
        left_out=left_out,
        page=page,
    )
