"""Cases from a spreadsheet: a row each, under headers that are dotted keys or labels."""

import re
from pathlib import Path
from typing import Any, NamedTuple

from callrm.errors import Fault, InputError, nearest, warn
from callrm.scenario import keys
from callrm.scenario.document import KeyPath
from callrm.scenario.overrides import Override, Target
from callrm.scenario.runs import Variant
from callrm.scenario.sheets import Sheet, cell_text, read_sheet, squashed
from callrm.scenario.workbook import Cells
from callrm.scenario.yaml_reader import is_text_key, read_yaml
from callrm.schema import shapes

# These end a key, but are far more often meant as labels.
_LIKELY_LABELS = ("name", "time")


class _KeyColumn(NamedTuple):
    key: str
    path: KeyPath
    is_whole: bool
    is_text: bool


class _Headers:
    """Tells keys, misspelt keys and labels apart."""

    def __init__(self, target: Target) -> None:
        self._target = target
        self._keys = {squashed(key): key for key in keys.all_keys(target.problem, target.tree)}

    def key(self, header: str) -> str | None:
        if squashed(header) in self._keys:
            return self._keys[squashed(header)]
        if policy := re.fullmatch(r"policy[. _]+([a-z]+)[ _]?(.*)", header, re.IGNORECASE):
            header = "_".join(filter(None, (f"policy.{policy[1].lower()}", policy[2])))
        try:
            self._target.resolve(header)
        except keys.UnknownKeyError:
            return None
        return header if "." in header else None

    def meant(self, header: str) -> str | None:
        """The key that a header which is none looks like."""
        words = re.findall(r"[^\W_]+", header.casefold())
        if not words or header.casefold() in _LIKELY_LABELS:
            return None
        for key in sorted(self._keys.values(), key=lambda key: key.endswith("distribution")):
            remaining = iter(re.findall(r"[^\W_]+", key.casefold()))
            is_part = all(word in remaining for word in words)
            if is_part and (len(words) > 1 or key.endswith(f".{words[0]}")):
                return key
        top = header.casefold().partition(".")[0]
        is_dotted = "." in header and nearest(top, shapes.fields(self._target.problem), 0.75)
        close = nearest(squashed(header), self._keys, 0.0 if is_dotted else 0.82)
        return self._keys[close] if close else None


def read_cases(path: Path, target: Target, faults: list[Fault]) -> list[Variant]:
    """The file's cases. What is wrong with its headers is added to `faults`."""
    headers = _Headers(target)
    sheet = read_sheet(path, lambda cell: bool(headers.key(cell)))
    columns, labels = _sort_columns(sheet, headers, target, faults)
    number = sheet.number_reader(index for index, column in columns.items() if not column.is_text)

    def value(cells: Cells, index: int, place: str) -> Any:
        column, text = columns[index], cell_text(cells[index])
        if text.lower() == "null":
            return None
        if column.is_text:
            return text
        if (found := number(cells, index, column.is_whole)) is not None:
            return found
        if text.startswith("="):
            raise ValueError(
                f"{text} has no saved result; open the file in a spreadsheet and save it"
            )
        if text.startswith(("[", "{")):
            document = read_yaml(text, place)
            if document.faults:
                raise InputError(*document.faults)
            return document.tree
        return text.lower().replace(" ", "_") if re.fullmatch("[A-Za-z_ ]+", text) else text

    def case(position: int, line: int, cells: Cells) -> Variant:
        place, own = sheet.place(line), sheet.overflow(line, cells)
        layer: list[Override] = []
        for index, column in columns.items():
            try:
                given = value(cells, index, place) if cells[index] else ""
            except ValueError as error:
                cause = error.faults[0].message if isinstance(error, InputError) else str(error)
                own.append(Fault(place, column.key, cause))
                continue
            if isinstance(given, dict):
                layer += target.layer({column.key: given}, lambda _: place, own)
            elif given != "":
                layer.append(Override(column.path, given, place))
        names = {name: cell_text(cells[index]) for index, name in labels.items()}
        return Variant({**names} or {"case": str(position)}, tuple(layer), place, tuple(own))

    cases = [case(position, *row) for position, row in enumerate(sheet.rows, 1)]
    if (
        columns
        and sum(map(bool, sheet.rows[-1][1])) == 1
        and not (cases[-1].layer or cases[-1].faults)
    ):
        message = f"{cases[-1].place}: this last row changes nothing; if it is a note, remove it"
        warn(message)
    return cases


def _sort_columns(
    sheet: Sheet, headers: _Headers, target: Target, faults: list[Fault]
) -> tuple[dict[int, _KeyColumn], dict[int, str]]:
    columns: dict[int, _KeyColumn] = {}
    labels: dict[int, str] = {}
    seen, place = set(), sheet.place(sheet.header_line)
    for index, header in enumerate(sheet.headers):
        if not header and not any(cells[index] for _, cells in sheet.rows):
            continue
        key = headers.key(header)
        if (key or header) in seen:
            faults.append(Fault(place, header, "repeated column; keep one"))
        elif key:
            path, kind = target.resolve(key)
            columns[index] = _KeyColumn(key, path, shapes.bare(kind) is int, is_text_key(path))
        elif meant := headers.meant(header):
            message = f'unknown key; did you mean "{meant}"? To keep it as a label, rename it'
            faults.append(Fault(place, header, message))
        else:
            if labels and all(
                re.fullmatch(r"[1-9][\d.,]*", cell_text(r[index])) for _, r in sheet.rows
            ):
                message = f'{place}: "{header}" holds numbers but is no key, so it is only a label'
                warn(message)
            labels[index] = header or f"column_{index + 1}"
        seen.add(key or labels.get(index))
    if not columns and not faults:
        example = next(keys.all_keys(target.problem, target.tree))
        faults.append(Fault(place, "", f'no header is a dotted key, such as "{example}"'))
    return columns, labels
