"""What names each row of a collection's spreadsheet: a name, a date, or only its line."""

from collections.abc import Iterable

from callrm.errors import Fault, InputError
from callrm.names import normalized
from callrm.reading.cells import cell_text, squashed
from callrm.reading.dates import UnclearOrderError, range_ends, read_dates
from callrm.reading.sheets import Table
from callrm.schema import Section


def naming_columns(table: Table, section: type[Section]) -> list[int]:
    """The column of the names, if there is one, and after it any that ends a range of dates."""
    titles = list(map(squashed, table.headers))
    first, last = (
        [titles.index(name) for name in names if name and name in titles][:1]
        for names in (section.row_names, section.range_ends)
    )
    return first and first + last


def row_names(table: Table, naming: list[int], section: type[Section]) -> list[str]:
    """Returns each row's name, or "" if it has none. Dates become "A" or "A to B" in ISO form."""
    texts = [[cell_text(row.cells[index]) for index in naming] for row in table.rows]
    if not section.range_ends:
        unnamed = "line {}" if "" in section.row_names else ""
        return [
            normalized("".join(own)) or unnamed.format(row.number)
            for own, row in zip(texts, table.rows, strict=True)
        ]
    dates = iso_dates(table, naming)

    def name(cells: list[str]) -> str:
        ends = [dates.get(end, end) for cell in cells if cell for end in range_ends(cell)]
        return " to ".join(dict.fromkeys(ends)) if cells[0] else ""

    return list(map(name, texts))


def iso_dates(table: Table, columns: Iterable[int]) -> dict[str, str]:
    """Returns the dates in these columns, alone or as the ends of a range, each as YYYY-MM-DD."""
    cells = {
        text: (row.number, table.headers[index])
        for index in columns
        for row in table.rows
        for text in range_ends(cell_text(row.cells[index]))
    }
    try:
        return {text: day.isoformat() for text, day in read_dates(cells).items()}
    except UnclearOrderError as error:
        text, cause = error.args
        line, header = cells[text]
        message = f"{cause}; write the dates as YYYY-MM-DD"
        raise InputError(Fault(table.place(line), header, message, kind="ambiguous")) from None
