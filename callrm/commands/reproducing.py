"""Running a reproduction, on the same code as `callrm optimize`."""

from collections.abc import Callable, Iterable
from importlib import import_module
from pathlib import Path
from typing import Any

from callrm.commands.request import Request
from callrm.errors import Fault, InputError, SolveError, holding_warnings, unknown
from callrm.models.protocol import Row
from callrm.output.formats.files import make_folder, write_files
from callrm.output.papers.reproductions import result_files
from callrm.papers import REPRODUCTIONS
from callrm.papers.checks import Reproduction
from callrm.resources import CONFIGS


def check_names(names: Iterable[str], others: Iterable[str] = ()) -> None:
    choices = [*REPRODUCTIONS, *others]
    if strays := [name for name in names if name not in choices]:
        raise InputError(*(Fault.of("", name, unknown("table", name, choices)) for name in strays))


def reproduce(
    name: str, folder: Path | None, jobs: int, scheduler: str | None
) -> tuple[Reproduction, list[Path]]:
    """Recomputes a published table, and returns it with the files that it was written to."""

    def optimize(scenario: str, inspect: Callable[[Any, Any], Row] | None = None) -> list[Row]:
        request = Request(CONFIGS / "papers" / f"{scenario}.yaml", jobs=jobs, scheduler=scheduler)
        task = request.task(inspect=inspect, reservations=False)
        # Cautions are for those who write scenarios; a reproduction has its own notes.
        with holding_warnings():
            batch = request.run(task)
        if batch.errors:
            raise SolveError(f"{name}: {batch.errors[0]}")
        return batch.rows

    if folder:
        make_folder(folder)
    module, function = REPRODUCTIONS[name][0].split(":")
    compute = getattr(import_module(f"callrm.papers.{module}"), function)
    reproduction: Reproduction = compute(optimize)
    contents = result_files(name, reproduction, folder) if folder else {}
    if folder and _is_drawn(folder / name, contents):
        del contents[folder / f"{name}.png"]
    write_files(contents)
    return reproduction, list(contents)


def _is_drawn(stem: Path, contents: dict[Path, str | bytes]) -> bool:
    """Returns whether a figure of the same data is there. Drawn again, its pixels would differ."""
    figure, table = stem.with_suffix(".png"), stem.with_suffix(".csv")
    is_there = figure in contents and figure.exists() and table.exists()
    return is_there and table.read_bytes() == str(contents[table]).encode()
