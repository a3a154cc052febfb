"""The calendar of occupancy and hurdle rates, and the hotel's figures with offers or not."""

import math
from datetime import date, timedelta

import numpy as np

from callrm.models.exhibits import (
    MONEY,
    Chart,
    Listing,
    Series,
    Table,
    interval_series,
)
from callrm.models.hotel.explain.advice import products_of
from callrm.models.hotel.inputs.problem import HotelProblem
from callrm.models.hotel.morning.columns import prices
from callrm.models.hotel.morning.house import house, main_type
from callrm.models.hotel.morning.sheet import TodaysSheet
from callrm.models.hotel.solver import HotelResult

_WEEKDAYS = ("Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday")
_FIGURES = {
    "load_factor": ("Occupancy", "{:z.2%}"),
    "average_rate": ("Average rate", "{:z,.2f}"),
    "revpar": ("Revenue per available room", "{:z,.2f}"),
    "calls": ("Rooms called", "{:z,.1f}"),
    "walks": ("Rooms walked", "{:z,.1f}"),
    "upgrades": ("Rooms upgraded", "{:z,.1f}"),
    "flexible": ("Flexible rooms", "{:z,.1f}"),
    "revenue": ("Revenue", "{:z,.0f}"),
}


def exhibits(problem: HotelProblem, result: HotelResult) -> list[Chart | Listing]:
    table, types = result.sheet.nights(), list(problem.room_types)
    first, last = np.array(problem.arrivals, "M8[D]")[[0, -1]]
    dates, found = np.asarray(table["date"]), [_figures(result)]
    charts: list[Chart | Listing] = []
    by_type: dict[str, Table] = {}
    for number, name in enumerate(types):
        rows = np.flatnonzero((first <= dates) & (dates <= last))[number :: len(types)]
        nights = {key: np.asarray(column)[rows].tolist() for key, column in table.items()}
        of_type = f": {name}" if types[1:] else ""
        found += [_calendar(nights, of_type)] if of_type else []
        charts += _by_night(nights, of_type)
        by_type[name] = nights
    if types[1:]:
        found.insert(1, _by_type(by_type))
    return [*found, *charts]


def _by_type(by_type: dict[str, Table]) -> Listing:
    """Returns a row for each type, which sums up its nights."""

    def row(name: str, nights: Table) -> list[str]:
        rooms, occupied = sum(nights["rooms"]), sum(nights["expected_occupancy"])
        hurdles = [each for each in nights["hurdle_rate"] if each is not None]
        extremes = [f"{end(hurdles):,.0f}" if hurdles else "sold out" for end in (min, max)]
        return [name, f"{max(nights['rooms']):,}", f"{occupied / max(rooms, 1):.1%}", *extremes]

    headings = "Type", "Rooms", "Occupancy", "Lowest hurdle rate", "Highest hurdle rate"
    columns = zip(*(row(*each) for each in by_type.items()), strict=True)
    caption = "A guest counts under the type in which she sleeps. The hurdle rates are today's."
    return Listing("By room type", dict(zip(headings, columns, strict=True)), caption)


def _figures(result: HotelResult) -> Listing:
    """Returns a table of the hotel's mean figures, with and without any new products."""
    means, products = result.workings.means, products_of(result)
    shown = {
        name: each
        for name, each in _FIGURES.items()
        if name not in ("calls", "upgrades", "flexible") or means[name].value
    }

    def column(prefix: str, part: str = "value") -> list[str]:
        return [form.format(getattr(means[prefix + n], part)) for n, (_, form) in shown.items()]

    plain = f"Without {products}" if result.premium else "Expected"
    table = {"": [title for title, _ in shown.values()], plain: column("base_")}
    if result.workings.policy is result.workings.base:
        table["Standard error"] = column("base_", "error")
    else:
        table |= {f"With {products}": column(""), "Change": column("more_")}
        table["Its standard error"] = column("more_", "error")
    caption = (
        "Revenue is net of commissions, costs, premiums and walks, and includes fees. Revenue per "
        "available room is what guests pay, less premiums and walks."
    )
    if "Change" in table:
        caption += " Both policies are simulated on the same guests."
    return Listing("The hotel's figures", table, caption)


def house_calendar(sheet: TodaysSheet) -> Listing:
    """Returns the calendar of the whole hotel, with the hurdle rates of its main type."""
    nights, names = house(sheet), sheet.hotel.pools.types.names
    table: Table = {
        "date": [each.date for each in nights],
        "rooms": [each.rooms for each in nights],
        "expected_occupancy": [each.expected for each in nights],
        "hurdle_rate": prices(np.array([each.hurdle for each in nights])),
    }
    return _calendar(
        table, f" (the whole hotel, at the rates of {names[main_type(sheet)]})" if names[1:] else ""
    )


def _calendar(nights: Table, of_type: str) -> Listing:
    cells: dict[date, tuple[str, float]] = {}
    columns = ("date", "rooms", "expected_occupancy", "hurdle_rate")
    for day, rooms, occupied, hurdle in zip(*(nights[name] for name in columns), strict=True):
        price = "sold out" if hurdle is None else f"{hurdle:,.0f}"
        full = occupied / max(rooms, 1)
        cells[day] = f"{full:.0%} \N{MIDDLE DOT} {price}" if rooms else "closed", full**4
    mondays = list(dict.fromkeys(day - timedelta(day.weekday()) for day in cells))
    weeks = [[cells.get(monday + timedelta(n), ("", 0.0)) for n in range(7)] for monday in mondays]
    table = {name: [week[n][0] for week in weeks] for n, name in enumerate(_WEEKDAYS)}
    caption = (
        "Each night shows its expected occupancy and its hurdle rate today, which is the least "
        "that one room must bring on that night. Fuller nights are darker."
    )
    return Listing(
        f"Calendar of occupancy and hurdle rates{of_type}",
        {"Week of": list(map(str, mondays))} | table,
        caption,
        [[shade for _, shade in week] for week in weeks],
    )


def _by_night(nights: Table, of_type: str) -> list[Chart]:
    dates = list(map(str, nights["date"]))
    series = [
        Series("Expected", dates, nights["expected_occupancy"]),
        interval_series(dates, nights["occupancy_low"], nights["occupancy_high"]),
        Series("Rooms", dates, nights["rooms"]),
    ]
    if any(nights["on_the_books"]):
        series.append(Series("On the books", dates, nights["on_the_books"]))
    hurdles = [math.nan if each is None else each for each in nights["hurdle_rate"]]
    rates = [Series("Hurdle rate", dates, hurdles)]
    return [
        Chart(f"Occupancy by night{of_type}", "Night", "Rooms", series),
        Chart(f"Today's hurdle rates{of_type}", "Night", f"Hurdle rate ({MONEY})", rates),
    ]
