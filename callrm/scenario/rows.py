"""What names each row of a collection's spreadsheet: a name, a date, or only its line."""

from collections.abc import Iterable

from callrm.errors import Cause, Fault, InputError
from callrm.reading.cells import cell_text, squashed
from callrm.reading.dates import UnclearOrderError, read_dates
from callrm.reading.sheets import Table


def name_column(table: Table, row_names: Iterable[str]) -> int | None:
    titles = list(map(squashed, table.headers))
    return next((titles.index(name) for name in row_names if name and name in titles), None)


def iso_dates(table: Table, columns: Iterable[int]) -> dict[str, str]:
    """The texts of these columns that are dates, each as YYYY-MM-DD."""
    texts = {cell_text(row.cells[index]): index for index in columns for row in table.rows}
    texts.pop("", None)
    try:
        return {text: day.isoformat() for text, day in read_dates(texts).items()}
    except UnclearOrderError as error:
        text, cause = error.args
        row = next(row for row in table.rows if cell_text(row.cells[texts[text]]) == text)
        message = Cause(f"{cause}; write the dates as YYYY-MM-DD", "ambiguous")
        header = table.headers[texts[text]]
        raise InputError(Fault(table.place(row.number), header, message)) from None
