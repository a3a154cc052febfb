"""The finished rows of a batch, kept beside its output until the output is written."""

import hashlib
import json
import stat
from collections.abc import Callable
from pathlib import Path
from types import TracebackType
from typing import IO, Self

from callrm.errors import Fault, InputError
from callrm.running.outcomes import Outcome
from callrm.running.task import Task
from callrm.scenario.runs import Scenario, Variant
from callrm.version import __version__


def fingerprint(scenario: Scenario, task: Task, detail: str | None) -> str:
    """Returns a hash of all that a batch's results depend on, and of its `detail` folder."""

    def content(variant: Variant) -> list[object]:
        return [variant.labels, [o[:2] for o in variant.layer], [f.message for f in variant.faults]]

    template = scenario.template
    parts = [
        [__version__, task.samples, task.seed, detail, template.model, template.base.tree],
        [override[:2] for override in template.settings],
        *([content(variant) for variant in axis.variants] for axis in scenario.axes),
    ]
    digest = hashlib.sha256(json.dumps(parts).encode())
    for case in scenario.cases:
        digest.update(json.dumps(content(case)).encode())
    return digest.hexdigest()


def changed(path: Path) -> InputError:
    """Returns the error for a journal that was written for other inputs."""
    message = (
        "the scenario or the options have changed since this was written; run without --resume"
    )
    return InputError(Fault(str(path), "", message))


def journal_path(output: Path) -> Path:
    return output.with_name(output.name + ".partial")


class Journal:
    """A line of JSON for the fingerprint, then one for each run, written as soon as it ends."""

    def __init__(self, output: Path, fingerprint: str, opener: Callable[[str, int], int]) -> None:
        self.path, self._opener = journal_path(output), opener
        self._header = json.dumps({"fingerprint": fingerprint}).encode() + b"\n"
        self._sound_bytes = 0
        self._file: IO[bytes]

    def recover(self) -> dict[int, Outcome]:
        """Returns the outcomes of an interrupted batch by number, up to any cut-off line."""
        outcomes: dict[int, Outcome] = {}
        with self.path.open("rb") as file:
            header = file.readline()
            if not header.endswith(b"\n"):
                return outcomes
            if header != self._header:
                raise changed(self.path)
            self._sound_bytes = len(header)
            for line in file:
                try:
                    number, row, cautions = json.loads(line if line.endswith(b"\n") else b"")
                except (ValueError, TypeError):
                    break
                outcomes[number] = Outcome(row, cautions)
                self._sound_bytes += len(line)
        return outcomes

    def __enter__(self) -> Self:
        self._file = open(self.path, "ab", buffering=0, opener=self._opener)
        # It may have the mode of a read-only output, but must be written again to resume.
        self.path.chmod(self.path.stat().st_mode | stat.S_IWUSR)
        self._file.truncate(self._sound_bytes)
        if not self._sound_bytes:
            self._write(self._header)
        return self

    def add(self, number: int, outcome: Outcome) -> None:
        self._write(json.dumps([number, outcome.row, outcome.cautions]).encode() + b"\n")

    def _write(self, line: bytes) -> None:
        while line:  # A disk that fills up takes a part, and refuses only the next write.
            line = line[self._file.write(line) :]

    def __exit__(
        self, kind: type[BaseException] | None, error: BaseException | None, _: TracebackType | None
    ) -> None:
        self._file.close()
