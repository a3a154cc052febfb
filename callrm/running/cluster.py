"""Runs on an existing Dask cluster, which repeats the work of any worker that it loses."""

import asyncio
import logging
import time
from collections.abc import Iterator
from concurrent.futures import CancelledError, wait
from contextlib import contextmanager
from functools import partial
from queue import Empty, SimpleQueue
from typing import Any

from callrm.errors import Fault, InputError, WorkerError
from callrm.running.chunks import Numbered, Outcomes, chunked, perform_chunk
from callrm.running.task import Task
from callrm.version import __version__

_CONNECT_SECONDS = 10
_WORKER_SECONDS = 60
_LOST_SECONDS = 20
"""How long a cluster that has lost every worker gets to start another."""


def perform_on_cluster(task: Task, runs: Numbered, address: str) -> Outcomes:
    """Yields each run's number and outcome, as the cluster at `address` finishes it."""
    dask = _dask()
    with _quiet():
        try:
            client = dask.Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
        except (OSError, ValueError) as error:
            message = f"no Dask scheduler answers ({error}); check the address"
            raise InputError(Fault("--scheduler", address, message)) from error
        with client:
            _check_workers(client, address)
            try:
                yield from _perform(client, task, runs, address)
            except dask.KilledWorker as error:
                message = f"the workers at {address} die on some runs, perhaps out of memory"
                raise WorkerError(message) from error
            except (CancelledError, OSError, dask.client.ClosedClientError) as error:
                raise _scheduler_lost(address) from error


def _perform(client: Any, task: Task, runs: Numbered, address: str) -> Outcomes:
    """Submits the runs in chunks, and yields their outcomes as they finish."""
    size = min(max(len(runs) // (16 * max(sum(client.nthreads().values()), 1)), 1), 200)
    # Bound in a partial, the runs are not searched for Dask's own objects.
    work = (partial(perform_chunk, task, chunk) for chunk in chunked(runs, size))
    pending = {client.submit(each, pure=False) for each in work}
    finished: SimpleQueue[Any] = SimpleQueue()
    for future in pending:
        future.add_done_callback(finished.put)
    staffed = time.monotonic()
    while pending:
        try:
            future = finished.get(timeout=1)
            outcomes = _result(client, future, address)
        except Empty:
            staffed = _last_staffed(client, staffed, address)
            continue
        pending.remove(future)
        yield from outcomes
        staffed = time.monotonic()


def _result(client: Any, future: Any, address: str) -> Any:
    """Waits for a future's result. Dask computes a lost one again, if any worker is left."""
    fetching = asyncio.run_coroutine_threadsafe(_awaited(future), client.loop.asyncio_loop)
    staffed = time.monotonic()
    while not wait([fetching], timeout=1).done:
        staffed = _last_staffed(client, staffed, address)
    return fetching.result()


async def _awaited(future: Any) -> Any:
    return await future


def _last_staffed(client: Any, before: float, address: str) -> float:
    """Returns when the cluster last had a worker, or raises if that is too long ago."""
    if client.status != "running":
        raise _scheduler_lost(address)
    if client.nthreads(callback_timeout=_LOST_SECONDS):
        return time.monotonic()
    if time.monotonic() - before > _LOST_SECONDS:
        raise WorkerError(f"the cluster at {address} has lost all its workers")
    return before


def _scheduler_lost(address: str) -> WorkerError:
    return WorkerError(f"the scheduler at {address} no longer answers")


def _dask() -> Any:
    try:
        import distributed
    except ImportError:
        message = "needs Dask; install callrm with its extra, callrm[cluster]"
        raise InputError(Fault("--scheduler", "", message)) from None
    return distributed


@contextmanager
def _quiet() -> Iterator[None]:
    """Silences Dask's log. What Dask cannot repair arrives as an exception anyway."""
    names = ("distributed", "distributed.client", "tornado", "tornado.application", "asyncio")
    levels = {logger: logger.level for logger in map(logging.getLogger, names)}
    for logger in levels:
        logger.setLevel(logging.CRITICAL + 1)
    try:
        yield
    finally:
        for logger, level in levels.items():
            logger.setLevel(level)


def _version() -> str:
    return __version__


def _check_workers(client: Any, address: str) -> None:
    """Raises a `WorkerError` unless the cluster has workers with this version of callrm."""
    try:
        client.wait_for_workers(1, timeout=_WORKER_SECONDS)
        versions = set(client.run(_version).values())
    except TimeoutError:
        raise WorkerError(f"the cluster at {address} has no workers") from None
    except Exception as error:
        raise WorkerError(f"the workers at {address} cannot run callrm: {error}") from error
    if versions != {_version()}:
        raise WorkerError(f"the workers at {address} need callrm {_version()}, not {versions}")
