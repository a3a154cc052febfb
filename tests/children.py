"""Runs callrm in a child process under some hardship: `python -m tests.children NAME ARGUMENTS`."""

import os
import pkgutil
import resource
import signal
import sys
import threading
from unittest.mock import patch

from callrm.cli import main


def command(*arguments):
    # A shell leaves SIGINT ignored in a background job, and children inherit that.
    signal.signal(signal.SIGINT, signal.default_int_handler)
    main(list(arguments))


def impatient(*arguments):
    """callrm soon gives up a cluster without workers."""
    with patch("callrm.running.cluster._LOST_SECONDS", 0.95):
        command(*arguments)


def on_a_full_disk(*arguments):
    resource.setrlimit(resource.RLIMIT_FSIZE, (20_000, 20_000))
    command(*arguments)


def interrupted_in(function, *arguments):
    """Ctrl-C comes a little after the first call of the function with this name."""
    real = pkgutil.resolve_name(function)

    def interrupted(*given):
        threading.Timer(0.4, os.kill, (os.getpid(), signal.SIGINT)).start()
        patched.stop()
        return real(*given)

    (patched := patch(function, interrupted)).start()
    with patch("callrm.numerics.highs.INTEGER_SECONDS", 1e4):
        command(*arguments)


if __name__ == "__main__":
    globals()[sys.argv[1]](*sys.argv[2:])
