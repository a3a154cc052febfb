"""Runs in a pool of local processes."""

import multiprocessing
import os
import signal
import sys
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import FIRST_COMPLETED, BrokenExecutor, ProcessPoolExecutor, wait
from contextlib import contextmanager
from itertools import islice

from callrm.errors import WorkerError
from callrm.running.chunks import Numbered, Outcomes, perform_chunk
from callrm.running.task import Task

_MOST_ON_WINDOWS = 61
"""The largest pool that Python allows on Windows."""


def perform_in_processes(task: Task, chunks: list[Numbered], jobs: int) -> Outcomes:
    """Yields each run's number and outcome, as one of `jobs` processes finishes it."""
    with process_pool(jobs, follow_parent) as pool:
        # Only a few chunks are in flight, so that finished ones do not pile up in memory.
        submissions = (pool.submit(perform_chunk, task, chunk) for chunk in chunks)
        running = set(islice(submissions, 2 * jobs))
        while running:
            finished, running = wait(running, return_when=FIRST_COMPLETED)
            for future in finished:
                yield from future.result()
            running |= set(islice(submissions, len(finished)))


@contextmanager
def process_pool(jobs: int, start: Callable[[], None]) -> Iterator[ProcessPoolExecutor]:
    """Yields a pool whose workers call `start` first. An error or Ctrl-C ends them all."""
    others = set(multiprocessing.active_children())
    if sys.platform == "win32":
        jobs = min(jobs, _MOST_ON_WINDOWS)
    pool = ProcessPoolExecutor(jobs, multiprocessing.get_context("spawn"), start)
    try:
        yield pool
    except BaseException as error:
        for worker in set(multiprocessing.active_children()) - others:
            worker.terminate()
        if isinstance(error, BrokenExecutor):
            raise WorkerError("a worker process ended suddenly, perhaps out of memory") from error
        raise
    finally:
        pool.shutdown(cancel_futures=True)


def follow_parent() -> None:
    """Leaves Ctrl-C to the parent, and ends this worker if the parent is killed."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)

    def watch() -> None:
        if parent := multiprocessing.parent_process():
            parent.join()
            os._exit(1)

    threading.Thread(target=watch, daemon=True).start()
