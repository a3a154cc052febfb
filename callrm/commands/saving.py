"""A batch whose results go to files, and which can be resumed."""

import json
import os
import re
from collections.abc import Iterator
from contextlib import ExitStack, nullcontext, suppress
from dataclasses import dataclass
from pathlib import Path

from callrm import models
from callrm.commands.request import Request, Tell
from callrm.errors import WorkerError
from callrm.output.formats import files, tables
from callrm.output.formats.selection import Selection
from callrm.output.runs.record import record_path, run_record
from callrm.running.journal import Journal, changed, fingerprint, journal_path
from callrm.running.outcomes import Batch, Outcome
from callrm.running.task import Task
from callrm.scenario.runs import Run

_WORKBOOK = "today.xlsx"


@dataclass(frozen=True)
class Saving:
    request: Request
    task: Task
    out: Path | None
    detail: Path | None
    resume: bool
    command: str
    tell: Tell
    chosen: Selection | None = None

    def check(self) -> None:
        """Refuses, before any work is done, what could not or should not be written."""
        inputs = self.request.scenario.files
        if self.out:
            files.check_destination(self.out, tables.FORMAT_BY_SUFFIX, inputs)
            for beside in (record_path(self.out), journal_path(self.out)):
                files.check_destination(beside, [beside.suffix], inputs)
        if self.detail:
            files.make_folder(self.detail)

    def earlier_failures(self) -> int | None:
        """How many runs failed, if the batch to resume has already finished."""
        if not (self.resume and self.out) or journal_path(self.out).exists():
            return None
        with suppress(OSError, json.JSONDecodeError, KeyError):
            record = json.loads(record_path(self.out).read_bytes())
            if record["fingerprint"] != self._fingerprint(self.out):
                raise changed(self.out)
            if self.out.exists() and record.get("columns", []) == self._columns():
                return int(record["failed_runs"])
        return None

    def run(self) -> Batch:
        with ExitStack() as claims:
            for path in filter(None, (self.out, self.detail)):
                claims.enter_context(files.claimed(path))
            if not self.out:
                return self._compute(None)
            mark = self._fingerprint(self.out)
            journal = Journal(self.out, mark)
            try:
                batch = self._compute(journal if len(self.request.scenario) > 1 else None)
                self._write(self.out, batch, mark)
            except (OSError, KeyboardInterrupt, WorkerError) as error:
                if journal.path.exists():
                    error.add_note("The finished runs are kept: repeat the command with --resume.")
                raise
            journal.path.unlink(missing_ok=True)
            return batch

    def _columns(self) -> list[list[str]]:
        return [list(pair) for pair in (self.chosen or {}).items()]

    def _fingerprint(self, out: Path) -> str:
        folder = str(self.detail.resolve()) if self.detail else None
        # Seen from the output, the folder stays the same if both are moved together.
        with suppress(ValueError):
            folder = folder and os.path.relpath(folder, out.resolve().parent)
        return fingerprint(self.request.scenario, self.task, folder)

    def _compute(self, journal: Journal | None) -> Batch:
        count, finished = len(self.request.scenario), {}
        if journal and journal.path.exists():
            if self.resume:
                finished = journal.recover()
                self.tell(f"resuming: {len(finished):,} of {count:,} runs are done")
            else:
                self.tell("starting an interrupted batch over, since --resume was not given")

        def keep(number: int, run: Run, outcome: Outcome) -> None:
            if self.detail and outcome.details:
                folder = self.detail / _folder_name(number, run, count)
                for path, text in self._detail_files(folder, outcome):
                    files.write_files({path: text})
            if journal:
                journal.add(number, outcome)

        with journal or nullcontext():
            return self.request.run(self.task, finished, keep)

    def _detail_files(self, folder: Path, outcome: Outcome) -> Iterator[tuple[Path, str | bytes]]:
        paths = [folder / f"{name}.csv" for name in outcome.details]
        for path in paths:
            files.check_destination(path, [".csv"], self.request.scenario.files)
        for path, table in zip(paths, outcome.details.values(), strict=True):
            yield path, tables.table_to_csv(table)
        if notes := models.find(self.task.template.model).workbook:
            files.check_destination(folder / _WORKBOOK, [".xlsx"], self.request.scenario.files)
            yield folder / _WORKBOOK, tables.to_workbook(outcome.details, notes)

    def _write(self, out: Path, batch: Batch, mark: str) -> None:
        if not batch.problem and out.exists():
            self.tell(f"{out} is left as it was, since no run succeeded")
            return
        scenario, task = self.request.scenario, self.task
        counts = {row.get("samples") for row in batch.rows} - {None}
        samples = task.samples or (int(counts.pop() or 0) if len(counts) == 1 else task.samples)
        form = tables.FORMAT_BY_SUFFIX[out.suffix.lower()]
        record = run_record(scenario, samples, task.seed, self.command, mark, len(batch.errors))
        record |= {"columns": self._columns()} if self.chosen else {}
        files.write_files(
            {
                out: tables.render(batch.rows, form, scenario.label_columns, self.chosen),
                record_path(out): json.dumps(record, indent=1, ensure_ascii=False) + "\n",
            }
        )
        self.tell(f"wrote {out}")


def _folder_name(number: int, run: Run, count: int) -> str:
    """Each of several runs gets a folder: its row's number, then its labels."""
    labels = re.sub(r"[^\w.]+", "-", " ".join(map(str, run.labels.values())))[:40]
    return f"{number + 1:0{len(str(count))}}-{labels}".rstrip("-.") if count > 1 else ""
