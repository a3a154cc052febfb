"""The folder of `--detail`, whose tables are replaced together when the whole batch has ended."""

import json
import shutil
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path

from callrm.models.exhibits import Table
from callrm.output.formats import files, tables

_WORKBOOK = "today.xlsx"
_INDEX = ".callrm.tables"
"""The file that lists the last batch's tables, to tell them from the user's own files."""


class DetailFolder:
    """The folder of `--detail`. New tables wait in a hidden one named by the `fingerprint`."""

    def __init__(self, path: Path, fingerprint: str, inputs: Sequence[Path]) -> None:
        self._path, self._inputs = path, inputs
        self._waiting = path / f".callrm.{fingerprint[:16]}.partial"

    def start(self, resume: bool) -> None:
        """Discards what interrupted batches left, except for the one to resume."""
        for left in self._path.glob(".callrm.*.partial"):
            if not (resume and left == self._waiting):
                shutil.rmtree(left)
        self._waiting.mkdir(mode=0o700, exist_ok=True)

    def has(self, run: str) -> bool:
        return (self._waiting / run).is_dir()

    def add(self, run: str, details: Mapping[str, Table], notes: Mapping[str, str]) -> None:
        """Holds the tables of the folder `run`. Those with `notes` also go into a workbook."""
        (folder := self._waiting / run).mkdir(exist_ok=True)
        for name, table in details.items():
            (folder / f"{name}.csv").write_bytes(tables.table_to_csv(table).encode())
        if notes:
            from callrm.output.formats import workbooks

            (folder / _WORKBOOK).write_bytes(workbooks.of_tables(details, notes))

    def add_text(self, run: str, name: str, text: str) -> None:
        (self._waiting / run / name).write_bytes(text.encode())

    @contextmanager
    def changes(self) -> Iterator[dict[Path, files.Content]]:
        """Yields what `write_files` must write and remove. Folders that end up empty then go."""
        found = sorted(path for path in self._waiting.rglob("*") if path.is_file())
        new = {path.relative_to(self._waiting).as_posix(): path for path in found}
        index = {name: files.digest(path.read_bytes()) for name, path in new.items()}
        contents: dict[Path, files.Content] = dict.fromkeys(self._outdated(index))
        contents |= {self._path / name: path for name, path in new.items()}
        try:
            for name, path in new.items():
                files.check_destination(self._path / name, [path.suffix], self._inputs)
            yield contents | {self._path / _INDEX: json.dumps(index, indent=1)}
        finally:
            for folder in {path.parent for path in contents} - {self._path}:
                with suppress(OSError):
                    folder.rmdir()

    def discard(self) -> None:
        shutil.rmtree(self._waiting, ignore_errors=True)

    def _outdated(self, index: Mapping[str, str]) -> list[Path]:
        """Returns the last batch's tables that this one lacks, unless they are edited or in use."""
        try:
            earlier = dict(json.loads((self._path / _INDEX).read_bytes()))
        except (OSError, ValueError, TypeError):
            return []
        inputs, root = {path.resolve() for path in self._inputs}, self._path.resolve()
        return [
            path
            for name in earlier.keys() - index.keys()
            if (path := self._path / name).is_file()
            and path.resolve().is_relative_to(root)
            and path.resolve() not in inputs
            and files.digest(path.read_bytes()) == earlier[name]
        ]
