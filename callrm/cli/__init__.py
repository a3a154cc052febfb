"""The command line. It parses, calls and prints; a command imports only what it needs."""

import atexit
import gc
import os

import click

from callrm.cli.backtest import backtest
from callrm.cli.fit import fit
from callrm.cli.optimize import optimize, simulate
from callrm.cli.options import debug_option
from callrm.cli.quote import quote
from callrm.cli.report import report
from callrm.cli.reproduce import reproduce
from callrm.cli.scenarios import init, validate
from callrm.cli.today import today
from callrm.version import __version__


@click.group(
    commands=[optimize, simulate, report, reproduce, fit, backtest, today, quote, init, validate],
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
)
@click.version_option(__version__, prog_name="callrm")
@debug_option
def main() -> None:
    """Revenue management with callable and flexible products, for flights and hotels.

    The seller may buy a callable ticket back at an agreed price, and chooses the flight of a
    flexible one. callrm finds the best policy for such products, and what they gain.

    \b
    To start:
      callrm init callable > flight.yaml
      callrm optimize flight.yaml

    The exit status is 0 on success, 1 if a run failed or a table did not match its paper, and 2 if
    the input is invalid.
    """
    # Solvers use one thread, and starting more would only slow down the import of numpy.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # Imports and scenarios make many objects and little garbage; nor need any be collected on exit.
    gc.set_threshold(50_000)
    atexit.register(gc.freeze)
