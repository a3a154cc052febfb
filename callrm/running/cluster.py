"""Runs on an existing Dask cluster, which repeats the work of any worker that it loses."""

import logging
from concurrent.futures import CancelledError
from functools import partial
from typing import Any

import callrm
from callrm.errors import Fault, InputError, WorkerError
from callrm.running.task import Task
from callrm.running.workers import Numbered, Outcomes, chunked, perform_chunk

_CONNECT_SECONDS = 10
_WORKER_SECONDS = 60


def perform_on_cluster(task: Task, runs: Numbered, address: str) -> Outcomes:
    dask = _dask()
    logging.getLogger("distributed.client").addFilter(_needs_attention)
    try:
        client = dask.Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        message = f"no Dask scheduler answers ({error}); check the address"
        raise InputError(Fault("--scheduler", address, message)) from error
    with client:
        _check_workers(client, address)
        size = min(max(len(runs) // (16 * sum(client.nthreads().values())), 1), 200)
        work = partial(perform_chunk, task)
        futures = dask.as_completed(loop=client.loop)
        for chunk in chunked(runs, size):
            # Bound in a partial, the runs are not searched for Dask's own objects.
            futures.add(client.submit(partial(work, chunk), pure=False))
        try:
            for future in futures:
                yield from future.result()
        except (CancelledError, dask.KilledWorker, dask.comm.CommClosedError) as error:
            raise WorkerError(f"the cluster at {address} lost the work: {error}") from error


def _dask() -> Any:
    try:
        import distributed
    except ImportError:
        message = "needs Dask; install callrm with its extra, callrm[cluster]"
        raise InputError(Fault("--scheduler", "", message)) from None
    return distributed


def _needs_attention(record: logging.LogRecord) -> bool:
    """Dask warns of a result that was lost with its worker, though it computes it again."""
    return not record.getMessage().startswith("Couldn't gather")


def _version() -> str:
    return callrm.__version__


def _check_workers(client: Any, address: str) -> None:
    try:
        client.wait_for_workers(1, timeout=_WORKER_SECONDS)
        versions = set(client.run(_version).values())
    except TimeoutError:
        raise WorkerError(f"the cluster at {address} has no workers") from None
    except Exception as error:
        raise WorkerError(f"the workers at {address} cannot run callrm: {error}") from error
    if versions != {_version()}:
        raise WorkerError(f"the workers at {address} need callrm {_version()}, not {versions}")
