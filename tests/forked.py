"""What the tests' child processes run. Their server imports this once, for them all."""

import os
import pkgutil
import resource
import signal
import sys
import threading
from unittest.mock import patch

from dask import config
from distributed.cli import dask_scheduler, dask_worker
from numba.core.registry import cpu_target

import callrm.cli
import callrm.commands.fitting
import callrm.numerics.highs
import callrm.running.cluster
import callrm.running.processes
from callrm import models

for name in models.NAMES:
    models.find(name)
cpu_target.target_context.refresh()


def dask(role, *arguments):
    for stream in (sys.stdout, sys.stderr):
        os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())
    # By default the scheduler goes on calling a dead worker for half a minute.
    with config.set({"distributed.comm.timeouts.connect": "5s"}):
        {"scheduler": dask_scheduler, "worker": dask_worker}[role].main(list(arguments))


def command(*arguments):
    """callrm, with its messages in `errors.txt`."""
    os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    os.dup2(os.open("errors.txt", os.O_WRONLY | os.O_CREAT), sys.stderr.fileno())
    # A shell leaves SIGINT ignored in a background job, and children inherit that.
    signal.signal(signal.SIGINT, signal.default_int_handler)
    callrm.cli.main(list(arguments))


def impatient(*arguments):
    """It soon gives up a cluster without workers."""
    callrm.running.cluster._LOST_SECONDS = 0.95
    command(*arguments)


def on_a_full_disk(*arguments):
    resource.setrlimit(resource.RLIMIT_FSIZE, (20_000, 20_000))
    command(*arguments)


def interrupted_in(function, *arguments):
    """Ctrl-C comes a little after the first call of the function with this name."""
    callrm.numerics.highs.INTEGER_SECONDS = 1e4
    real = pkgutil.resolve_name(function)

    def interrupted(*given):
        threading.Timer(0.4, os.kill, (os.getpid(), signal.SIGINT)).start()
        patched.stop()
        return real(*given)

    (patched := patch(function, interrupted)).start()
    command(*arguments)
