"""Fitted properties as a scenario with its spreadsheets, and as a table."""

from typing import Any

import yaml

from callrm.estimation.forecast.pooled import Fitted
from callrm.estimation.hotel.fitting import Property
from callrm.models.exhibits import Listing
from callrm.models.protocol import Row
from callrm.names import slug
from callrm.output.formats import terminal
from callrm.output.formats.tables import to_csv
from callrm.output.histories.estimates import caution_lines, quoted
from callrm.scenario.loading import FORMAT_VERSION

_BOOKING_COLUMNS = ("arrival", "nights", "rooms", "segment", "rate", "callable", "premium")


def scenario_files(
    fitted: Fitted[Property], source: str, stem: str, cautions: list[str]
) -> tuple[str, dict[str, str]]:
    """Returns the scenario, and its sheets by file name. Several properties are its cases."""
    sheets, trees, is_one = {}, {}, len(fitted.flights) == 1
    for number, each in enumerate(fitted.flights, 1):
        tree = dict(each.keys)
        own = stem if is_one else f"{stem}.{number}-{slug(each.label)}"
        for key, rows in (("calendar", _calendar_rows), ("bookings", _booking_rows)):
            if key in tree:
                name = f"{own}.{key}.csv"
                sheets[name], tree[key] = to_csv(rows(tree[key])), name
        trees[each.label] = tree
    origin = f"Estimated from {source}, as of {fitted.flights[0].keys['today']}"
    lines = ["model: hotel", f"version: {FORMAT_VERSION}", f"description: {quoted(origin)}"]
    lines += caution_lines([*cautions, *(f"left out: {fault}" for fault in fitted.left_out)])
    body = next(iter(trees.values())) if is_one else {"cases": trees}
    text = yaml.dump(body, Dumper=_Dumper, sort_keys=False, allow_unicode=True, width=100)
    return "\n".join([*lines, text]), sheets


class _Dumper(yaml.SafeDumper):
    """Curves and shares stand on one line each."""

    def represent_sequence(self, tag: str, sequence: Any, flow_style: Any = None) -> Any:
        return super().represent_sequence(tag, sequence, True)

    def represent_mapping(self, tag: str, mapping: Any, flow_style: Any = None) -> Any:
        is_flat = not any(isinstance(each, dict | list) for each in mapping.values())
        return super().represent_mapping(tag, mapping, is_flat)

    def ignore_aliases(self, data: Any) -> bool:
        return True


def _calendar_rows(calendar: dict[str, Any]) -> list[Row]:
    rows = [
        {
            f"{key}.{name}": value
            for key, own in each.items()
            if isinstance(own, dict)
            for name, value in own.items()
        }
        for each in calendar.values()
    ]
    empty = dict.fromkeys(key for row in rows for key in row)
    totals = {day: e["rooms"] for day, e in calendar.items() if isinstance(e.get("rooms"), int)}
    return [
        {"date": day, "rooms": totals.get(day), "closed": each.get("closed"), **empty, **row}
        | {key: each.get(key) for key in ("demand_scale", "min_nights")}
        for (day, each), row in zip(calendar.items(), rows, strict=True)
    ]


def _booking_rows(bookings: dict[str, Any]) -> list[Row]:
    return [
        {"id": name, **dict.fromkeys(_BOOKING_COLUMNS), **each} for name, each in bookings.items()
    ]


def estimates_table(fitted: Fitted[Property]) -> str:
    forms = {
        "segment": ("Segment", "{}"),
        "mean": ("Requests a date", "{:,.2f}"),
        "rate": ("Rate", "{:,.2f}"),
        "nights": ("Nights", "{:.2f}"),
        "party": ("Rooms", "{:.2f}"),
        "cancel_share": ("Cancel", "{:.0%}"),
        "refused_share": ("Were refused", "{:.0%}"),
        "rooms_on_hand": ("Rooms on hand", "{:,}"),
    }
    parts = []
    for each in fitted.flights:
        table = {
            title: [form.format(row[n]) for row in each.estimates]
            for n, (title, form) in forms.items()
        }
        dates = f"arrivals from {each.keys['today']} to {each.keys['last_arrival']}"
        types = each.keys["rooms"] if isinstance(each.keys["rooms"], dict) else {}
        rooms = sum(own["count"] for own in types.values()) or each.keys["rooms"]
        parts.append(terminal.paragraphs([f"{each.label}, {rooms:,} rooms, {dates}:"]))
        parts.append(terminal.listing(Listing("", table)))
        if len(types) > 1:
            parts.append(terminal.listing(_types_table(each)))
    key = (
        "Each channel is divided by how many days ahead its guests book. Requests and rates are "
        "averages over the open dates of the next year. Requests include those that will cancel, "
        "and those that the hotel refused in the past because it was full."
    )
    return "".join(parts) + terminal.paragraphs([key])


def _types_table(fitted: Property) -> Listing:
    types, segments = fitted.keys["rooms"], fitted.keys["segments"].values()
    asked = [sum(e["demand"]["mean"] * e["room"][name] for e in segments) for name in types]
    table = {
        "Room type": list(types),
        "Rooms": [f"{each['count']:,}" for each in types.values()],
        "Share of requests": [f"{each / sum(asked):.0%}" for each in asked],
        "Rate factor": [f"{each['rate_factor']:.2f}" for each in types.values()],
    }
    return Listing("", table)
