"""Which of a history's headers is which of callrm's columns."""

import re
from collections.abc import Iterator

from callrm.errors import (
    Cause,
    Fault,
    InputError,
    counted,
    listed,
    missing,
    misspelt,
    nearest,
    routine,
    warn,
)
from callrm.estimation.history.description import (
    COLUMNS,
    DEPARTURE_COLUMNS,
    LOG_COLUMNS,
    MAPPED_ONLY,
    Described,
)
from callrm.reading.cells import Recognizer, squashed
from callrm.reading.document import KeyPath
from callrm.reading.sheets import Table

Layout = dict[str, list[int]]
"""By name, the columns of a table that make it up.

Those of a rule are `low.<header>` and so on. One that only looks like a column of a log, and serves
to check it for signs of a misread, is `like.<name>`.
"""

_OWN = [name for name in COLUMNS if name not in MAPPED_ONLY]
_NAMES = {squashed(name): name for name in _OWN} | {"canceled": "cancelled"}
_OTHER_WORDS = {
    "flight": "flightno flightnr flightnumber flightid flightcode hotel property hotelname",
    "cancelled": "iscancelled iscanceled status bookingstatus reservationstatus",
    "seats": "rooms passengers pax quantity qty tickets numberofrooms noofrooms",
    "nights": "lengthofstay los stay duration numberofnights noofnights",
    "checkout": "checkoutdate departure departuredate enddate dateout",
    "cancelled_on": "cancelledon canceledon cancellationdate canceldate cancelledat canceledat",
}
_LIKE = {
    "id": re.compile(
        r"((reservation|booking|book|confirmation|conf|res|order|folio)(id|no|nr|number|code|ref)"
        r"|(booking|reservation)reference|id|ref|reference|res|pnr|buchungsnummer)"
    ),
    "type": re.compile(r"(transaction|entry|record|row|line)?type|typ|tipo"),
    "currency": re.compile(r"currency(code)?|ccy|valuta|währung|devise|moneda|moeda|waluta"),
    "booked": re.compile(
        r"(booked|created|reserved|purchased)(on|at|date|utc)|created|datebooked|buchungsdatum"
        r"|(booking|reservation|purchase|creation|sale|order)date|dataacquisto|dataprenotazione"
        r"|fechadereserva|datederéservation|datadareserva"
    ),
}
_REQUIRED = ("low_fare", "high_fare", "low_bookings", "high_bookings")
_STAY = ("nights", "checkout")
_OFFER = ("recall_price", "callable_bookings")


def _mapped(described: Described) -> Iterator[tuple[str, KeyPath, str]]:
    """Each header that the description names, after its column's name and its key."""
    for name, headers in described.keys.columns.items():
        yield from ((name, ("columns", name), header) for header in headers or ())
    for rule in ("low", "only", "exclude"):
        for header in getattr(described.keys, rule) or ():
            yield f"{rule}.{header}", (rule, header), header


def _like(header: str) -> str | None:
    bare = squashed(header)
    return next((name for name, pattern in _LIKE.items() if pattern.fullmatch(bare)), None)


def is_watched(header: str) -> bool:
    """Whether a column that is not used should still be kept, to check the others by."""
    return bool(_like(header))


def recognizer(described: Described) -> Recognizer:
    known = {*_NAMES, *(squashed(header) for _, _, header in _mapped(described))}
    return lambda cell: bool(cell) and squashed(cell) in known


def is_log(table: Table, described: Described) -> bool:
    keys = described.keys
    names = {*map(_NAMES.get, map(squashed, table.headers)), *keys.columns}
    return "low_bookings" not in names and bool(
        "fare" in names or keys.low or keys.low_below or keys.model
    )


def find_layout(table: Table, described: Described, as_log: bool) -> Layout:
    """Warns of the columns that are not used, and raises the faults of the headers."""
    place, faults = table.place(table.header_line), list[Fault]()
    layout: Layout = {}
    for name, key, header in _mapped(described):
        indices = [i for i, each in enumerate(table.headers) if each == header] or [
            i for i, each in enumerate(table.headers) if each and squashed(each) == squashed(header)
        ]
        layout.setdefault(name, []).extend(indices)
        if not indices:
            faults.append(described.fault(key, _no_such_header(header, table)))
        elif len(indices) > 1:
            faults.append(Fault(place, header, "repeated column; keep one"))
    wanted = LOG_COLUMNS if as_log else DEPARTURE_COLUMNS
    for name in described.keys.columns.keys() - set(wanted):
        kind = "a log of bookings" if as_log else "a history with a row for each departure"
        faults.append(described.fault(("columns", name), f"is not a column of {kind}; remove it"))
    claimed = {index for name in described.keys.columns for index in layout.get(name, ())}
    # Beside a departure, a column called "cancelled" may as well count cancelled bookings.
    settled_by_user = {*described.keys.columns, *["cancelled"] * (not as_log)}
    unmapped = [name for name in wanted if name not in settled_by_user]
    for index, header in enumerate(table.headers):
        if (own := _NAMES.get(squashed(header), "")) in unmapped and index not in claimed:
            if own in layout:
                faults.append(Fault(place, header, "repeated column; keep one"))
            layout[own] = [index]
    if "nights" in layout:
        layout.pop("checkout", None)
    settled = {*layout, *_STAY * bool(layout.keys() & _STAY)}
    settled |= {name for name in MAPPED_ONLY if name != "cancelled_on" or "cancelled" in layout}
    settled |= {"cancelled"} if "cancelled_on" in layout else set()
    unused = _unused(table, layout)
    guesses = _guesses(unused, [name for name in unmapped if name not in settled])
    needed = ["date", "fare"] if as_log else [*_REQUIRED, *_OFFER * bool(layout.keys() & _OFFER)]
    if not as_log and not layout.keys() & _REQUIRED and not guesses.keys() & _REQUIRED:
        advice = (
            "has neither a fare column, as a log of bookings does, nor low_bookings and "
            'high_bookings; name your own headers as "callrm init bookings-history" shows'
        )
        faults.append(Fault(place, "", Cause(advice, "missing")))
        needed = []
    for name, header in guesses.items():
        remedy = f"set columns.{name} to it, or to null"
        is_flight = name == "flight" and "flight" in squashed(header)
        if name in needed or is_flight or not (as_log or name in ("date", "flight")):
            message = misspelt("column", name, f"Rename it, or {remedy}")
            faults.append(Fault(place, header, message))
        elif as_log or name == "flight":
            text = f'{place}: "{header}" may be the column {name}, but is not used; {remedy}'
            warn(text)
    for name in needed:
        if name not in layout and name not in guesses:
            remedy = f"add this column, or give its header as columns.{name}"
            faults.append(Fault(place, name, missing(remedy)))
    if faults:
        raise InputError(*faults)
    if unused:
        names = listed([f'"{header}"' for header in unused], 3)
        warn(routine(f"{counted(len(unused), 'column')} not used ({names})"))
    for index, header in enumerate(table.headers if as_log else ()):
        if header in unused and (like := _like(header)) and like not in described.keys.columns:
            layout.setdefault(f"like.{like}", [index])
    return layout


def _unused(table: Table, layout: Layout) -> list[str]:
    used = {index for indices in layout.values() for index in indices}
    others = (index for index in range(len(table.headers)) if index not in used)
    return [*filter(None, map(table.column_name, others)), *table.passed_over]


def _guesses(unused: list[str], absent: list[str]) -> dict[str, str]:
    """By name, the header that looks like it. Ignoring one would change the fit without a word."""
    spellings = {squashed(name): name for name in absent if name not in MAPPED_ONLY}
    words = {word: name for name in absent for word in _OTHER_WORDS.get(name, "").split()}
    guesses = {}
    for header in unused:
        close = nearest(squashed(header), spellings, 0.82)
        if name := spellings[close] if close else words.get(squashed(header)):
            guesses[name] = header
    return guesses


def _no_such_header(header: str, table: Table) -> Cause:
    headers = [*filter(None, table.headers), *table.passed_over]
    if guess := nearest(header, headers, 0.6):
        hint = f'did you mean "{guess}"?'
    else:
        hint = f'the nearest is "{nearest(header, headers, 0)}", of {listed(headers, 40)}'
    return Cause(f'{table.place(table.header_line)} has no header "{header}"; {hint}', "unknown")
