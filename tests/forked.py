"""What the tests' child processes run. Their server imports this once, for them all."""

import os
import sys

from dask import config
from distributed.cli import dask_scheduler, dask_worker

import callrm.cli
import callrm.commands.fitting
import callrm.running.cluster
import callrm.running.processes
from callrm import models

for name in models.NAMES:
    models.find(name)


def dask(role, *arguments):
    for stream in (sys.stdout, sys.stderr):
        os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())
    # By default the scheduler goes on calling a dead worker for half a minute.
    with config.set({"distributed.comm.timeouts.connect": "5s"}):
        {"scheduler": dask_scheduler, "worker": dask_worker}[role].main(list(arguments))


def impatient(errors, *arguments):
    """callrm, which soon gives up a cluster without workers. Its messages go to a file."""
    os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    os.dup2(os.open(errors, os.O_WRONLY | os.O_CREAT), sys.stderr.fileno())
    callrm.running.cluster._LOST_SECONDS = 1.5
    callrm.cli.main(list(map(str, arguments)))
