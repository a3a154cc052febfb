"""The calendar of occupancy and hurdle rates, and the hotel's figures with callables or not."""

import math
from datetime import date, timedelta

import numpy as np

from callrm.models.exhibits import (
    MONEY,
    Chart,
    Listing,
    Mark,
    Series,
    Table,
    interval_series,
    money,
)
from callrm.models.hotel.booking.estimates import ALTERNATIVES
from callrm.models.hotel.explain.sheet import TodaysSheet
from callrm.models.hotel.inputs.problem import HotelProblem
from callrm.models.hotel.planning.premiums import grid, try_premiums
from callrm.models.hotel.settings import Settings
from callrm.models.hotel.solver import HotelResult

_WEEKDAYS = ("Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday")
_FIGURES = {
    "load_factor": ("Occupancy", "{:z.2%}"),
    "average_rate": ("Average rate", "{:z,.2f}"),
    "revpar": ("Revenue per available room", "{:z,.2f}"),
    "calls": ("Rooms called", "{:z,.1f}"),
    "walks": ("Rooms walked", "{:z,.1f}"),
    "revenue": ("Revenue", "{:z,.0f}"),
}


def exhibits(problem: HotelProblem, result: HotelResult) -> list[Chart | Listing]:
    table = TodaysSheet(result.workings.hotel, result.advised).nights()
    first, last = np.array(problem.arrivals, "M8[D]")[[0, -1]]
    dates = np.asarray(table["date"])
    is_shown = (first <= dates) & (dates <= last)
    nights = {name: np.asarray(column)[is_shown].tolist() for name, column in table.items()}
    return [_figures(result), _calendar(nights), *_by_night(nights)]


def _figures(result: HotelResult) -> Listing:
    means, names = result.workings.means, [name for name, _ in _FIGURES.values()]

    def column(prefix: str, part: str = "value") -> list[str]:
        return [form.format(getattr(means[prefix + n], part)) for n, (_, form) in _FIGURES.items()]

    table = {"": names, "Without callables": column("base_")}
    if result.workings.policy is result.workings.base:
        table["Standard error"] = column("base_", "error")
    else:
        table |= {"With callables": column(""), "Change": column("more_")}
        table["Its standard error"] = column("more_", "error")
    caption = (
        "Revenue, and revenue per available room, are net of premiums and of the cost of walks. "
        "Both policies overbook, and both are simulated on the same guests."
    )
    return Listing("The hotel's figures", table, caption)


def _calendar(nights: Table) -> Listing:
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
        "Calendar of occupancy and hurdle rates",
        {"Week of": list(map(str, mondays))} | table,
        caption,
        [[shade for _, shade in week] for week in weeks],
    )


def _by_night(nights: Table) -> list[Chart]:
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
        Chart("Occupancy by night", "Night", "Rooms", series),
        Chart("Today's hurdle rates", "Night", f"Hurdle rate ({MONEY})", rates),
    ]


def premium_charts(problem: HotelProblem, result: HotelResult) -> list[Chart | Listing]:
    hotel, _, base, _ = result.workings
    samples, charts = Settings.in_use.alternative.samples(hotel.work), list[Chart | Listing]()
    for name, chosen in result.premium.items():
        if chosen is None or len(points := np.union1d(grid(hotel, name), [chosen])) < 2:
            continue
        tried = try_premiums(hotel, base, result.premium, name, points, samples, ALTERNATIVES)
        mark = Mark(f"Chosen: {100 * chosen:.6g}%", 100 * chosen, tried.gains[points == chosen][0])
        caption = (
            "A higher premium wins more callable guests, but each call costs more. Standard "
            f"errors are at most {money(tried.errors.max())}."
        )
        series = [Series("Gain", 100 * points, tried.gains)]
        title = f'The gain of "{name}" by premium'
        charts.append(Chart(title, "Premium (%)", f"Gain ({MONEY})", series, [mark], caption))
    return charts
