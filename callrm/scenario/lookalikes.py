"""Columns that are no key, but that may be meant to change the results."""

import re
from collections.abc import Iterator

from callrm.errors import Answer, Fault, counted, listed
from callrm.reading.cells import cell_text, is_date, is_number, squashed
from callrm.reading.sheets import Table
from callrm.scenario.columns import LABEL, Columns, Headers
from callrm.schema import shapes

_USUAL_WORDS = {
    "capacity": "seats?|rooms|cap|size|units|inventory",
    "rooms": "capacity|seats|units|inventory",
    "fare": "price|rate|tariff",
    "rate": "price|fare|tariff|adr",
    "demand": "forecast|requests",
    "nights": "length of stay|stay length|los|duration",
}
"""The synonyms in any sheet for each word of a key."""
_ENTRY_WORDS = {
    "rooms": "qty|quantity|rms|availability|out of order|ooo|zimmer|camere|chambres|habitaciones",
    "fare": "amount|revenue|yield",
    "rate": "rates?|amount|revenue|value|room rate|room price|preis|prezzo|prix|precio",
    "demand": "demand|pax|passengers",
    "nights": "nights?|nts|stay|days|room nights|nächte|notti|nuits|noches"
    "|check ?out|departure|depart|end|to|until|abreise|partenza|départ|salida",
    "arrival": "check ?in|arrive|start|from",
    "segment": "channel|market|market segment",
    "closed": "open|closure|blocked|blackout|stop ?sell|shut",
    "demand_scale": "scale|factor|multiplier|uplift|(demand|scale) (factor|multiplier|index)",
    "min_nights": "min|minimum|mlos|restrictions?",
    "booked": "bookings|sold|on hand|on the books|otb",
    "uses": "legs?|flights?|resources?|itinerary",
    "curve": "booking curve|profile",
    "upgrades_to": "upgrades?",
}
"""Further headers for each key in a collection, where no column is wanted as a label."""
_FILLERS = re.compile(
    r"\b(number|no|nr|num|count|of(?! (stay|order))|total|available|avail|average|avg|nightly"
    r"|daily|per night|expected|date)\b"
)
_TEXT_KEYS = ("segment", "closed", "uses", "curve", "upgrades_to")

_CANCELLED = (
    r"(cancel+(ed)?|cancel+a[dt][ao]|cxl|storn\w*|an+ul+(é|e|at|ad)\w?|noshow|void(ed)?|deleted"
    r"|inactive|withdrawn)(by\w+)?"
)
_LIVE = (
    "confirmed|conf|reserved|booked|guaranteed|definite|inhouse|checkedin|checkedout|arrived|duein"
    "|dueout|new|modified|amended|paid|ok|active|open|scheduled|yes|true"
)
_HARMLESS = {
    "(booking|reservation|res)?(status|stato|statut|estado)": _LIVE,
    f"(is)?{_CANCELLED}(on|at|date)?|cancell?ation(date)?": "no?|false|0",
    "(is)?(active|enabled|confirmed)": "y|yes|true|1|x",
}
"""The values which say that a row counts, by the pattern of a header that decides it."""
_PROPERTY = "(property|hotel)(name|id|code)?"


def label_doubts(table: Table, headers: Headers, columns: Columns) -> dict[int, Fault]:
    """Returns by column a doubt for each label of numbers that is a synonym of an unset key."""
    given = {column.key for column in columns.keys.values()}
    found = {}
    for index, name in columns.labels.items():
        if not holds_numbers(table, index):
            continue
        for word, pattern in _USUAL_WORDS.items():
            reworded, count = re.subn(rf"\b({pattern})\b", word, _words(name))
            key = count and (headers.key(reworded) or headers.meant(reworded))
            if key and key not in given and not name.endswith(LABEL):
                found[index] = _doubt(table, name, key, "would only label the results")
    return found


def unused_doubts(
    table: Table, headers: Headers, columns: Columns, unused: list[int]
) -> Iterator[Fault]:
    """Yields the doubts about the columns of a collection's sheet that are not read."""
    # A header like `room` usually holds a room's number. A type that is needed is asked for anyway.
    given = {"room", *(column.path[0] for column in columns.keys.values())}
    lacking = {
        k: kind for k, kind in shapes.fields(headers.target.problem).items() if k not in given
    }
    for index in unused:
        name, cells = columns.labels[index], [row.cells[index] for row in table.rows]
        is_measure = holds_numbers(table, index) or any(map(is_date, cells))
        yield from _row_doubts(table, index, name)
        if not any(cells):
            continue
        for key, kind in lacking.items():
            pattern = "|".join(each[key] for each in (_USUAL_WORDS, _ENTRY_WORDS) if key in each)
            # "Total" is nothing but a filler, and stands for the price if anything does.
            words = "amount" if squashed(name) == "total" else _words(name)
            if re.fullmatch(f"{key}|{pattern}", words or "?") and (is_measure or key in _TEXT_KEYS):
                is_by_segment = shapes.entry(kind) and key != "rooms"
                below = ".mean" if shapes.fields(kind) else ".<segment>" if is_by_segment else ""
                yield _doubt(table, name, key + below, "would not be read")
                break


def holds_numbers(table: Table, index: int) -> bool:
    """Returns whether most of the column's filled cells are numbers."""
    cells = [row.cells[index] for row in table.rows if row.cells[index]]
    return 2 * sum(map(is_number, cells)) > len(cells)


def _words(header: str) -> str:
    """Returns a header in lower case, without unit, punctuation or words like "number of"."""
    words = re.findall(r"[^\W_]+", re.sub(r"[(\[].*[)\]]$", "", header.casefold()))
    return " ".join(_FILLERS.sub("", " ".join(words)).split())


def _doubt(table: Table, name: str, key: str, fate: str) -> Fault:
    """Returns the doubt whether the column `name` was meant to set `key`."""
    answers = (
        Answer(f"it should set {key}, give those values under the header", key),
        _label_answer("it should change nothing", name),
    )
    message = f'is not a key and {fate}, but it looks like "{key}", which no column sets'
    return Fault(table.place(table.header_line), name, message, answers)


def _label_answer(condition: str, name: str) -> Answer:
    return Answer(f"{condition}, write its header as", f"{name} {LABEL}")


def _row_doubts(table: Table, index: int, name: str) -> Iterator[Fault]:
    """Yields the doubt about a column which says that some rows do not belong in the sheet."""
    texts = {row.number: cell_text(row.cells[index]) for row in table.rows if row.cells[index]}
    values, header = dict.fromkeys(texts.values()), squashed(name)
    harmless = next((each for form, each in _HARMLESS.items() if re.fullmatch(form, header)), None)
    if harmless:
        odd = {each for each in values if not re.fullmatch(f"{harmless}|", squashed(each))}
    else:
        odd = {each for each in values if re.fullmatch(_CANCELLED, squashed(each))}
    if odd:
        lines = [line for line, text in texts.items() if text in odd]
        words = listed([f'"{each}"' for each in values if each in odd], 3)
        fact = f"says {words} on {counted(len(lines), 'line')} ({listed(lines)})"
        remedy = "delete the rows that should not count"
    elif re.fullmatch(_PROPERTY, header) and len(values) > 1:
        fact = f"names several properties ({listed(list(values), 3)})"
        remedy = "give each property a sheet of its own"
    else:
        return
    message = f"{fact}, but is not read, so every row would count; {remedy}"
    answers = (_label_answer("every row should count", name),)
    yield Fault(table.place(table.header_line), name, message, answers)
