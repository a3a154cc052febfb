"""What differs between the tables of two mornings."""

from collections.abc import Mapping

import numpy as np

from callrm.models.exhibits import Column, Table, values_of

Setting = tuple[str, str, str, float | str | None]
"""A date, a room type, what is set for them, and its value."""
_OF_A_NIGHT = ("on_the_books", "rooms_to_sell", "hurdle_rate")
_NOTABLE = 0.1
"""The share of a hurdle rate, or of the usual rate if that is higher, by which it must move."""


def settings_of(tables: Mapping[str, Table]) -> list[Setting]:
    """Returns what a later morning needs of these tables, which names no guest."""

    def settings(table: Table, date: str, names: Column, values: str) -> list[Setting]:
        days = np.asarray(table[date]).astype(str).tolist()
        types = table.get("room_type", [""] * len(days))
        return list(zip(days, types, names, values_of(table[values]), strict=True))

    nights = tables["nights"]
    found = [e for n in _OF_A_NIGHT for e in settings(nights, "date", [n] * len(nights["date"]), n)]
    if table := tables.get("restrictions"):
        found += settings(table, "arrival", [f"pattern of {e}" for e in table["level"]], "pattern")
    return found


def changes(earlier: list[Setting], now: list[Setting], usual_rate: float) -> Table:
    """Returns the changes of the books and the controls, on the dates that both mornings have."""
    before, rows = {(day, kind, what): value for day, kind, what, value in earlier}, []
    for day, kind, what, value in now:
        if _is_notable(what, old := before.get((day, kind, what), value), value, usual_rate):
            rows.append((day, what, old, value, kind))
    rows.sort(key=lambda row: row[0])
    names = ("date", "what", "before", "now", *(["room_type"] if now[0][1] else []))
    table: dict[str, Column] = {name: [row[n] for row in rows] for n, name in enumerate(names)}
    return table | {"date": np.array(table["date"], "M8[D]")}


def _is_notable(what: str, old: float | str | None, new: float | str | None, usual: float) -> bool:
    if what == "rooms_to_sell":
        return bool(old) != bool(new)
    if what == "hurdle_rate" and isinstance(old, float) and isinstance(new, float):
        return abs(new - old) > _NOTABLE * max(old, new, usual)
    return old != new
