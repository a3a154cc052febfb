"""Which worksheets of a workbook hold the table that is wanted."""

from collections.abc import Mapping
from typing import NamedTuple

from callrm.errors import Answer, Fault, InputError, listed, unknown, warn
from callrm.reading.cells import Line, Recognizer, cell_text, is_title, squashed
from callrm.reading.layout import best_header, known_columns
from callrm.reading.workbook import Worksheet

_TELLING = 3
"""The number of known headers in common that makes two worksheets one table."""
_MOSTLY = 2 / 3


class _Headers(NamedTuple):
    known: set[str]
    others: set[str]


def chosen_worksheets(
    sheets: list[Worksheet], title: str | None, name: str, recognizes: Recognizer
) -> list[Worksheet]:
    """Returns the worksheet with that title, or else all visible ones with the best headers."""
    if title is not None:
        for sheet in sheets:
            if sheet.title.strip().casefold() == title.strip().casefold():
                return [sheet]
        raise InputError(Fault.of(name, title, unknown("sheet", title, (s.title for s in sheets))))
    if not (sheets := [sheet for sheet in sheets if sheet.lines]):
        return []
    best = max(sheets, key=lambda each: (each.is_visible, best_header(each.lines, recognizes)[0]))
    wanted, chosen, others = _headers(best, recognizes), [], []
    for sheet in sheets:
        own = _headers(sheet, recognizes)
        is_alike = own == wanted or (own.known == wanted.known and len(own.known) >= _TELLING)
        shared = len(own.known & wanted.known)
        if sheet is best or (sheet.is_visible and is_alike):
            chosen.append(sheet)
        elif sheet.is_visible and shared >= max(_TELLING, _MOSTLY * len(wanted.known)):
            message = (
                f'the sheet "{sheet.title}" has most of the headers of "{best.title}", but not '
                "all. If its rows count too, give both sheets the same headers"
            )
            answer = Answer("they do not, name the file as", f"{name}#{best.title}")
            raise InputError(Fault(name, "", message, (answer,)))
        elif not all(is_title(line.cells) for line in sheet.lines):
            others.append(sheet)
    if others:
        read = listed([f'"{sheet.title}"' for sheet in chosen], 12)
        titles = [
            f'"{each.title}"' if each.is_visible else f'"{each.title}" (hidden)' for each in others
        ]
        warn(
            f"{name}: only the {f'sheets {read} are' if chosen[1:] else f'sheet {read} is'} read, "
            f'not {listed(titles, 12)}; to choose a sheet, write "{name}#{others[0].title}"'
        )
    return chosen


def _headers(sheet: Worksheet, recognizes: Recognizer) -> _Headers:
    cells = sheet.lines[best_header(sheet.lines, recognizes)[1]].cells
    names = [squashed(cell_text(cell)) for cell in cells]
    known = {names[index] for index in known_columns(cells, recognizes)}
    return _Headers(known, set(names) - known - {""})


def warn_of_hidden(
    sheet: Worksheet, name: str, rows: list[Line], headers: Mapping[int, str]
) -> None:
    """Warns of a table's hidden rows and columns. The `headers` are by position."""
    lines = [row.number for row in rows if row.number in sheet.hidden_rows]
    columns = [
        f'"{header}"'
        for index, header in headers.items()
        if header and any(index in span for span in sheet.hidden_columns)
    ]
    for what, found in (("row", lines), ("column", columns)):
        if found:
            number = f"{len(found):,} hidden {what}{'s are' if len(found) > 1 else ' is'}"
            warn(
                f"{name}: {number} read like the others ({listed(found, 8)}); "
                "delete what should not count"
            )
