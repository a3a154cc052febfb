"""A hotel's backtest in sentences and tables."""

from typing import Any

from callrm.estimation.hotel.backtest import LEVELS, Replayed
from callrm.estimation.hotel.occupancy import AHEAD
from callrm.models.exhibits import MONEY, Listing, capitalized
from callrm.models.hotel.explain.advice import notice_text
from callrm.output.formats import terminal

NO_VERDICT = (
    "This is no verdict on the controls. The log holds only the bookings that fitted into the real "
    "rooms, so with as many rooms no policy can earn more than the hotel really did. First come, "
    "first served can earn less, because it never overbooks. To judge the controls, replay with "
    "fewer rooms, such as 80%."
)


def verdicts(tried: Replayed) -> list[str]:
    """Returns sentences on what better controls earn, and on what each offer adds."""
    row: dict[str, Any] = tried.summary
    plain, better = row["first_come_revenue"], row["base_revenue"] - row["first_come_revenue"]
    share = f" ({abs(better) / plain:.1%})" if plain else ""
    controls = (
        f"hurdle rates and overbooking would have earned {abs(better):,.0f}{share} "
        f"{'less' if better < 0 else 'more'} than first come, first served, after paying for "
        f"{row['base_walks']:,.0f} walks."
    )
    if (row["opportunity"] or 0) > 0:
        controls += f" That is {row['opportunity']:.0%} of what perfect hindsight would add."
    steps = [
        controls,
        _of_published_controls(tried),
        *(_of_types(tried) if tried.terms.flexible else ()),
    ]
    sentences = *steps, _of_callables(tried), _of_the_real_hotel(tried)
    return [f"{tried.label}: {each}" if tried.name else capitalized(each) for each in sentences]


def _of_published_controls(tried: Replayed) -> str:
    """Returns what a hotel earns that has only each morning's tables and sell limits."""
    row: dict[str, Any] = tried.summary
    lead, texts = row["base_revenue"] - row["first_come_revenue"], []
    for table in ("hurdle_rates", "restrictions"):
        own = row[f"{table}_revenue"] - row["first_come_revenue"]
        share = f" ({own / lead:.0%} of that lead)" if lead > 0 and own > 0 else ""
        texts.append(f"{abs(own):,.0f} {'less' if own < 0 else 'more'}{share}")
    levels = "the given rate levels" if tried.has_levels else f"{LEVELS} levels from past rates"
    return (
        f"a hotel that followed only each morning's hurdle rates and sell limits would have earned "
        f"{texts[0]} than first come, first served. With restrictions for {levels} in place of "
        f"the hurdle rates, it would have earned {texts[1]}."
    )


def _of_types(tried: Replayed) -> list[str]:
    """Returns what free upgrades earn under first come, and what flexible rooms add."""
    row: dict[str, Any] = tried.summary
    upgrades = row["first_come_revenue"] - row["no_upgrades_revenue"]
    first = (
        f"first come, first served already {'earns' if upgrades >= 0 else 'loses'} "
        f"{abs(upgrades):,.0f} by its free upgrades."
    )
    if row["discount"] is None:
        return [first, "flexible rooms were forecast to gain nothing, and not offered."]
    lower, upper = row["flexible_gain_lower"], row["flexible_gain_upper"]
    doubt = ", so the gain is doubtful" if lower <= 0 <= upper else ""
    return [
        first,
        f"flexible rooms, at a discount of {100 * row['discount']:.6g}%, would have added "
        f"{row['flexible_gain']:z,.0f}. Its 95% interval is {lower:z,.0f} to {upper:z,.0f}{doubt}.",
    ]


def _of_the_real_hotel(tried: Replayed) -> str:
    took = f"took {tried.logged_revenue:,.0f} for these arrivals"
    if tried.is_roomy:
        return f"the real hotel {took}."
    rooms = max(float(row["rooms"] or 0) for row in tried.rows)
    return (
        f"these figures are for a smaller hotel of {rooms:,.0f} rooms, and are not "
        f"money that was missed. The real one has {tried.real_rooms:,} rooms, and {took}."
    )


def _of_callables(tried: Replayed) -> str:
    """Returns what callable rooms would have added, as text that starts in lower case."""
    row: dict[str, Any] = tried.summary
    if tried.terms.premium is None:
        return "callable rooms were forecast to gain nothing, and not offered."
    notice = notice_text(tried.terms.notice)
    terms = f"at a premium of {100 * tried.terms.premium:.6g}% and called {notice}"
    share = f" ({row['gain'] / row['base_revenue']:z.2%})" if row["base_revenue"] > 0 else ""
    doubt = ", so the gain is doubtful" if row["gain_lower"] <= 0 <= row["gain_upper"] else ""
    added = f"callable rooms, {terms}, would have added {row['gain']:z,.0f}{share}"
    if not row["calls"]:
        why = "so any difference comes from the extra requests that were accepted"
        return f"{added}. Nobody was called, {why}."
    return (
        f"{added}, with {row['calls']:,.0f} calls and {row['walks']:,.0f} walks. That depends on "
        f"which guests agree: its 95% interval is {row['gain_lower']:z,.0f} to "
        f"{row['gain_upper']:z,.0f}{doubt}."
    )


def policies(tried: Replayed) -> Listing:
    row: dict[str, Any] = tried.summary
    lines = {
        "First come, without upgrades": ("no_upgrades_", 0, 0),
        "First come, first served": ("first_come_", 0, 0),
        "Hurdle rates and overbooking": ("base_", row["base_walks"], 0),
        "The same with flexible rooms": ("flexible_", row["flexible_walks"], 0),
        "The same with callable rooms": ("", row["walks"], row["calls"]),
        "Each morning's hurdle rates": ("hurdle_rates_", row["hurdle_rates_walks"], 0),
        "Each morning's restrictions": ("restrictions_", row["restrictions_walks"], 0),
        "Perfect hindsight": ("hindsight_", 0, 0),
    }
    if not tried.terms.flexible:
        del lines["First come, without upgrades"], lines["The same with flexible rooms"]
    names, walks, calls = zip(*lines.values(), strict=True)
    revenues = [row[f"{each}revenue"] for each in names]
    table = {
        "Policy": list(lines),
        "Revenue": [f"{each:,.0f}" for each in revenues],
        "Over first come": [f"{each - row['first_come_revenue']:z,.0f}" for each in revenues],
        "Rooms walked": [f"{each:,.0f}" for each in walks],
        "Rooms called": [f"{each:,.0f}" for each in calls],
    }
    return Listing(f"Revenue, net of walks and calls ({MONEY})", table)


def forecasts(tried: Replayed) -> Listing:
    def cells(name: str, form: str) -> list[str]:
        values = (tried.summary[f"{name}_{days}"] for days in AHEAD)
        return ["" if value is None else format(value, form) for value in values]

    table = {
        "Days ahead": list(map(str, AHEAD)),
        "Forecast error": cells("error", ".1f"),
        "Pickup error": cells("pickup_error", ".1f"),
        "90% intervals held": cells("held", ".0%"),
        "Last year's error": cells("last_year_error", ".1f"),
        "Rate error": cells("rate_error", ".1%"),
        "Last year's rate error": cells("last_year_rate_error", ".1%"),
    }
    caption = (
        "Errors are in rooms occupied on an average night. Pickup is the industry's usual "
        "forecast: the rooms on the books, plus what like nights still gained. Rate errors are "
        "those of the average rate that a week's arrivals paid, if they booked after the forecast."
    )
    return Listing("The forecasts of occupancy and rates", table, caption)


def printout(properties: list[Replayed]) -> str:
    parts = [terminal.paragraphs([NO_VERDICT])] if any(each.is_roomy for each in properties) else []
    for each in properties:
        tables = terminal.listing(policies(each)) + terminal.listing(forecasts(each))
        parts.append(f"{terminal.paragraphs(verdicts(each))}\n{tables}")
    return "\n".join(parts)
