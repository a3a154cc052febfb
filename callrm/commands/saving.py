"""A batch whose results go to files, and which can be resumed."""

import json
import os
import re
from contextlib import ExitStack, nullcontext, suppress
from dataclasses import dataclass
from pathlib import Path

from callrm import models
from callrm.commands.request import Request, Tell
from callrm.errors import WorkerError
from callrm.output.formats import files, tables
from callrm.output.formats.access import as_private_as
from callrm.output.formats.selection import Selection
from callrm.output.runs.details import DetailFolder
from callrm.output.runs.overview import rendered
from callrm.output.runs.record import record_path, run_record
from callrm.running.journal import Journal, changed, fingerprint, journal_path
from callrm.running.outcomes import Batch, Outcome
from callrm.running.task import Task
from callrm.scenario.runs import Run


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
        """Returns how many runs failed if the batch to resume has finished, or else None."""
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
        """Performs the batch and writes its files, keeping a journal so that it can be resumed."""
        if not (self.out or self.detail):
            return self.request.run(self.task)
        with ExitStack() as claims:
            for path in filter(None, (self.out, self.detail)):
                claims.enter_context(files.claimed(path))
            mark, scenario = self._fingerprint(self.out or Path()), self.request.scenario
            folder = DetailFolder(self.detail, mark, scenario.files) if self.detail else None
            journal = None
            if self.out and len(scenario) > 1:
                journal = Journal(self.out, mark, as_private_as(self.out, journal_path(self.out)))
            try:
                batch = self._compute(journal, folder)
                self._write(batch, folder, mark)
                if self.out:
                    journal_path(self.out).unlink(missing_ok=True)
                return batch
            except (OSError, KeyboardInterrupt, WorkerError) as error:
                if journal and journal.path.exists():
                    error.add_note("The finished runs are kept: repeat the command with --resume.")
                raise
            finally:
                if folder and not (journal and journal.path.exists()):
                    folder.discard()

    def _columns(self) -> list[list[str]]:
        return [list(pair) for pair in (self.chosen or {}).items()]

    def _fingerprint(self, out: Path) -> str:
        folder = str(self.detail.resolve()) if self.detail else None
        # Seen from the output, the folder stays the same if both are moved together.
        with suppress(ValueError):
            folder = folder and os.path.relpath(folder, out.resolve().parent)
        return fingerprint(self.request.scenario, self.task, folder)

    def _compute(self, journal: Journal | None, folder: DetailFolder | None) -> Batch:
        """Performs the runs that are left, and saves each outcome as it arrives."""
        count, finished = len(self.request.scenario), self._finished(journal, folder)
        notes = models.find(self.task.template.model).workbook

        def keep(number: int, run: Run, outcome: Outcome) -> None:
            if folder and outcome.details:
                folder.add(_folder_name(number, run, count), outcome.details, notes)
            if journal:
                journal.add(number, outcome)

        if folder:
            folder.start(resume=bool(finished))
        with journal or nullcontext():
            return self.request.run(self.task, finished, keep)

    def _finished(self, journal: Journal | None, folder: DetailFolder | None) -> dict[int, Outcome]:
        """Returns the runs of an interrupted batch whose rows and tables are still there."""
        if not (journal and journal.path.exists()):
            return {}
        if not self.resume:
            self.tell("starting an interrupted batch over, since --resume was not given")
            return {}
        runs = list(self.request.scenario.runs())
        finished = {
            number: outcome
            for number, outcome in journal.recover().items()
            if not folder or folder.has(_folder_name(number, runs[number], len(runs)))
        }
        self.tell(f"resuming: {len(finished):,} of {len(runs):,} runs are done")
        return finished

    def _write(self, batch: Batch, folder: DetailFolder | None, mark: str) -> None:
        """Replaces the output, its record and the detail tables together."""
        out = self.out
        if out and not batch.problem and out.exists():
            self.tell(f"{out} is left as it was, since no run succeeded")
            return
        results = self._results(out, batch, mark) if out else {}
        with ExitStack() as stack:
            details = stack.enter_context(folder.changes()) if folder and batch.problem else {}
            files.write_files(details | results, {record_path(out): out} if out else None)
        if out:
            self.tell(f"wrote {out}")

    def _results(self, out: Path, batch: Batch, mark: str) -> dict[Path, files.Content]:
        """Returns the contents of the output file and of its record, by path."""
        scenario, task = self.request.scenario, self.task
        counts = {row.get(scenario.column("samples")) for row in batch.rows} - {None}
        samples = task.samples or (int(counts.pop() or 0) if len(counts) == 1 else task.samples)
        form = tables.FORMAT_BY_SUFFIX[out.suffix.lower()]
        record = run_record(scenario, samples, task.seed, self.command, mark, len(batch.errors))
        record |= {"columns": self._columns()} if self.chosen else {}
        return {
            out: rendered(scenario, batch, form, self.chosen),
            record_path(out): json.dumps(record, indent=1, ensure_ascii=False) + "\n",
        }


def _folder_name(number: int, run: Run, count: int) -> str:
    """Returns a run's folder: its row's number and its labels, or "" for an only run."""
    labels = re.sub(r"[^\w.]+", "-", " ".join(map(str, run.labels.values())))[:40]
    return f"{number + 1:0{len(str(count))}}-{labels}".rstrip("-.") if count > 1 else ""
