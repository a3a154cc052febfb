"""Which of a history's headers is which of callrm's columns."""

import re
from collections.abc import Iterator

from callrm.errors import (
    Cause,
    Fault,
    InputError,
    RoutineNote,
    counted,
    listed,
    missing,
    nearest,
    warn,
)
from callrm.estimation.history.described import Described
from callrm.estimation.history.description import (
    COLUMNS,
    DEPARTURE_COLUMNS,
    LOG_COLUMNS,
    MAPPED_ONLY,
)
from callrm.estimation.history.resemblance import hinted_columns, is_borne_out
from callrm.reading.cells import Recognizer, squashed
from callrm.reading.document import KeyPath
from callrm.reading.sheets import Table

ColumnPositions = dict[str, list[int]]
"""The positions in a table that make up each of callrm's columns, by its name.

Those of a rule are `low.<header>` and so on. One that only looks like a column of a log, and serves
to check it for signs of a misread, is `like.<name>`.
"""

_OWN = [name for name in COLUMNS if name not in MAPPED_ONLY]
_NAMES = {squashed(name): name for name in _OWN} | {"canceled": "cancelled"}
_LIKE = {
    "date": r"(arrival|checkin|start|travel|flight|stay|departure)(date)?|arrivo|anreise|llegada",
    "fare": r"(room|daily|nightly|ticket)?(rate|price)|adr|amount",
    "flight": r"(flight|flt|flug)(no|nr|number|id|code|nummer)?"
    r"|(hotel|property|resort)(name|id|code)?|struttura"
    r"|haus|hôtel|établissement|establecimiento|propiedad",
    "cancelled": r"iscancell?ed|(booking|reservation|res)?(status|state)|stato|estado|statut",
    "seats": r"(numberof|noof)?(rooms|passengers|pax)|partysize|quantity|qty|tickets"
    r"|camere|habitaciones",
    "nights": r"lengthofstay|los|stay|duration|(numberof|noof|total)nights|nts|notti|noches|nuits"
    r"|nuitées|nächte|noites|nachten|(count|stay|room|num)nights|nightcount",
    "checkout": r"(checkout|departure|end)date|departure|dateout|partenza|abreise|salida|départ"
    r"|datededépart|abreisedatum|datapartenza|fechadesalida",
    "cancelled_on": r"(date)?(cancell?ed|cancell?ation|cancel|cxl|storno)(on|at|date|datum)?"
    r"|data(di)?cancellazione|fechadecancelación|datedannulation",
    "id": r"(reservation|booking|book|confirmation|conf|res|order|folio)(id|no|nr|number|code|ref)"
    r"|(booking|reservation)reference|id|ref|reference|res|pnr|buchungsnummer",
    "block": r"(group|block|allotment|groupblock)(code|id|no|name|ref)?",
    "type": r"(transaction|entry|record|row|line)?type|typ|tipo",
    "currency": r"currency(code)?|ccy|valuta|währung|devise|moneda|moeda|waluta",
    "booked": r"(booked|created|reserved|purchased)(on|at|date|utc)?|datebooked|buchungsdatum"
    r"|(booking|reservation|purchase|creation|sale|order)date|dataacquisto|dataprenotazione"
    r"|(pnr)?create(d)?date|fechadereserva|datederéservation|datadareserva",
}
"""The squashed headers that look like each column."""
_REQUIRED = ("low_fare", "high_fare", "low_bookings", "high_bookings")
_STAY, _BOOKING_DATE = ("nights", "checkout"), ("booked", "lead")
_OFFER = ("recall_price", "callable_bookings")


def _mapped(described: Described) -> Iterator[tuple[str, KeyPath, str]]:
    """Yields the column's name, the key and the header for each header in the description."""
    for name, headers in described.keys.columns.items():
        yield from ((name, ("columns", name), header) for header in headers or ())
    for rule in ("low", "only", "exclude"):
        for header in getattr(described.keys, rule) or ():
            yield f"{rule}.{header}", (rule, header), header


def _looks_like(header: str) -> list[str]:
    """Returns the columns that a header may mean, by another word or by a misspelling."""
    bare = squashed(header)
    close = nearest(bare, _NAMES, 0.82)
    alike = [name for name, pattern in _LIKE.items() if re.fullmatch(pattern, bare)]
    return [*alike, *([_NAMES[close]] if close else [])]


def is_watched(header: str) -> bool:
    """Returns whether a column that is not used should still be kept, to check the others by."""
    return bool(_looks_like(header) or hinted_columns(header))


def recognizer(described: Described) -> Recognizer:
    known = {*_NAMES, *(squashed(header) for _, _, header in _mapped(described))}
    return lambda cell: bool(cell) and squashed(cell) in known


def is_log(table: Table, described: Described, expects_log: bool) -> bool:
    """Returns whether a table has a row for each booking, and not for each departure."""
    keys = described.keys
    names = {*map(_NAMES.get, map(squashed, table.headers)), *keys.columns}
    return "low_bookings" not in names and bool(
        "fare" in names or keys.low or keys.low_below or expects_log
    )


def find_layout(table: Table, described: Described, as_log: bool) -> ColumnPositions:
    """Warns of the columns that are not used, and raises the faults of the headers."""
    place, faults = table.place(table.header_line), list[Fault]()
    layout: ColumnPositions = {}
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
    settled = set(described.keys.columns)
    if not as_log:
        settled.add("cancelled")
    # What the user mapped wins over another column that says the same.
    for rivals in (_STAY, _BOOKING_DATE):
        settled |= {*rivals} if layout.keys() & rivals else set()
    for index, header in enumerate(table.headers):
        own = _NAMES.get(squashed(header), "")
        if own in wanted and own not in settled and index not in claimed:
            if own in layout:
                faults.append(Fault(place, header, "repeated column; keep one"))
            layout[own] = [index]
    unused = unused_headers(table, layout)
    settled |= set(layout)
    if layout.keys() & _STAY:
        settled |= set(_STAY)
    lookalikes = _lookalikes(table, unused, [n for n in (*wanted, "type") if n not in settled])
    if faults := faults + _missing(table, described, as_log, layout, lookalikes):
        raise InputError(*faults)
    if unused:
        names = listed([f'"{header}"' for header in unused], 3)
        warn(RoutineNote(f"{counted(len(unused), 'column')} not used ({names})"))
    return layout | {f"like.{name}": [index] for name, index in lookalikes.items()}


def unused_headers(table: Table, layout: ColumnPositions) -> list[str]:
    used = {index for name in layout if not name.startswith("like.") for index in layout[name]}
    others = (index for index in range(len(table.headers)) if index not in used)
    return [*filter(None, map(table.column_name, others)), *table.passed_over]


def _lookalikes(table: Table, unused: list[str], absent: list[str]) -> dict[str, int]:
    """Returns, for each absent column, the first unused one that looks like it.

    One whose cells look right too is preferred to one that has only the header.
    """
    found: dict[str, int] = {}
    candidates = [(index, header) for index, header in enumerate(table.headers) if header in unused]
    for index, header in candidates:
        for name in hinted_columns(header):
            if name in absent and is_borne_out(name, [row.cells[index] for row in table.rows]):
                found.setdefault(name, index)
    for index, header in candidates:
        if index not in found.values():
            names = [name for name in _looks_like(header) if name in absent and name not in found]
            found |= dict.fromkeys(names[:1], index)
    return found


def _missing(
    table: Table,
    described: Described,
    as_log: bool,
    layout: ColumnPositions,
    lookalikes: dict[str, int],
) -> list[Fault]:
    """Returns a fault for each column that is needed, or that a table of departures misspells."""
    place, faults = table.place(table.header_line), []
    needed = ["date", "fare"] if as_log else list(_REQUIRED)
    if not as_log and layout.keys() & _OFFER:
        needed += _OFFER
    if not as_log and not {*layout, *lookalikes} & {*_REQUIRED}:
        advice = (
            "has neither a fare column, as a log of bookings does, nor low_bookings and "
            'high_bookings; name your own headers as "callrm init bookings-history" shows'
        )
        return [Fault(place, "", advice, kind="missing")]
    for name, index in lookalikes.items():
        header, key = table.headers[index], f"columns.{name}"
        answers = [described.answer(f"it is the column {name}", key, header)]
        if name in needed:
            faults.append(Fault(place, header, f"may be the missing column {name}", (*answers,)))
        elif not as_log and name not in ("date", "flight", "type"):
            answers.append(described.answer("it is something else", key, None))
            faults.append(Fault(place, header, f"may be the column {name}", (*answers,)))
    for name in needed:
        if name not in layout and name not in lookalikes:
            remedy = f"add this column, or give its header as columns.{name}"
            faults.append(Fault.of(place, name, missing(remedy)))
    return faults


def _no_such_header(header: str, table: Table) -> Cause:
    headers = [*filter(None, table.headers), *table.passed_over]
    if guess := nearest(header, headers, 0.6):
        hint = f'did you mean "{guess}"?'
    else:
        hint = f'the nearest is "{nearest(header, headers, 0)}", of {listed(headers, 40)}'
    return Cause(f'{table.place(table.header_line)} has no header "{header}"; {hint}', "unknown")
