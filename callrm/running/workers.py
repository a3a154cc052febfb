"""Spreading runs over this process, local processes or a Dask cluster."""

import os
import time
from dataclasses import dataclass

from callrm.running.chunks import Numbered, Outcomes, chunked
from callrm.running.task import Task, one_thread

_PROBE_SECONDS = 0.25
_WORTH_WORKERS_SECONDS = 2.0


@dataclass(frozen=True)
class Workers:
    """Where runs are performed: in `jobs` processes, or on the cluster of a `scheduler`."""

    jobs: int = 1
    """The most processes to use, or 0 for one on each core."""
    scheduler: str | None = None

    def perform(self, task: Task, runs: Numbered) -> Outcomes:
        """Yields each run's outcome under its number, in no particular order."""
        if self.scheduler:
            from callrm.running.cluster import perform_on_cluster

            yield from perform_on_cluster(task, runs, self.scheduler)
            return
        jobs, start = self.jobs or cores(), time.perf_counter()
        with one_thread():
            for done, (number, run) in enumerate(runs, 1):
                yield number, task.perform(number, run)
                # Workers start only once the pace shows that they will repay their start-up.
                spent, left = time.perf_counter() - start, len(runs) - done
                is_long = spent > _PROBE_SECONDS and spent / done * left > _WORTH_WORKERS_SECONDS
                if is_long and min(jobs, left) > 1:
                    break
            else:
                return
        from callrm.running.processes import perform_in_processes

        size = max(min(int(done * 2 * _PROBE_SECONDS / spent), left // (4 * jobs)), 1)
        yield from perform_in_processes(task, chunked(runs[done:], size), min(jobs, left))


def cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
