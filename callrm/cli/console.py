"""Printing, and turning whatever goes wrong into a message and an exit status."""

import _thread
import functools
import os
import shlex
import sys
import threading
import warnings
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any

import click

from callrm.cli.options import debug_option, is_debugging
from callrm.errors import Fault, InputError, ScenarioWarning, SolveError, WorkerError
from callrm.output.formats.lines import one_line

FAILED, BAD_INPUT, INTERRUPTED = 1, 2, 130
_MOST_MESSAGES = 100


def show(content: str | bytes) -> None:
    """Results go out as UTF-8 on every system, so that a redirected file is always the same."""
    data = memoryview(content.encode() if isinstance(content, str) else content)
    try:
        while data:  # An unbuffered file that fills up takes a part, and refuses only the next.
            data = data[sys.stdout.buffer.write(data) or 0 :]
        sys.stdout.buffer.flush()
    except OSError as error:
        # Or Python would try the rest again on exit, and complain.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        raise type(error)(error.errno, error.strerror, "standard output") from error


def tell(message: object) -> None:
    # A label may hold anything, but a message is one line and never a terminal's command.
    click.echo(one_line(str(message)), err=True)


def tell_all(messages: Sequence[object]) -> None:
    """Prints the first several messages on standard error, and how many more there are."""
    for message in messages[:_MOST_MESSAGES]:
        for line in message.lines() if isinstance(message, Fault) else [message]:
            tell(line)
    if len(messages) > _MOST_MESSAGES:
        tell(f"... and {len(messages) - _MOST_MESSAGES:,} more")


def command_line() -> str:
    return shlex.join(["callrm", *sys.argv[1:]])


def guarded(command: Callable[..., int | None]) -> Callable[..., None]:
    """Gives a command `--debug`, plain warnings and errors, and the exit status it returns."""

    @debug_option
    @functools.wraps(command)
    def run(**options: Any) -> None:
        with warnings.catch_warnings(), _repeating_lost_interrupts():
            warnings.simplefilter("always", ScenarioWarning)
            warnings.showwarning = lambda message, *_, **__: tell(f"warning: {message}")
            try:
                status = command(**options)
            except (click.ClickException, click.exceptions.Exit):
                raise
            except (Exception, KeyboardInterrupt) as error:
                if is_debugging():
                    raise
                status = _explain(error)
                tell_all(getattr(error, "__notes__", []))
        sys.exit(status or 0)

    return run


@contextmanager
def _repeating_lost_interrupts() -> Iterator[None]:
    """Sends a Ctrl-C again if Python drops it, as it does within a compiler's callback."""

    def hear(lost: Any) -> None:
        if lost.exc_type is KeyboardInterrupt:
            threading.Timer(0.05, _thread.interrupt_main).start()
        else:
            usual(lost)

    usual, sys.unraisablehook = sys.unraisablehook, hear
    try:
        yield
    finally:
        sys.unraisablehook = usual


def _explain(error: BaseException) -> int:
    """Prints an error for the user, and returns the exit status that it calls for."""
    match error:
        case InputError():
            tell_all(error.faults)
            return BAD_INPUT
        case KeyboardInterrupt():
            tell("interrupted")
            return INTERRUPTED
        case BrokenPipeError():
            pass  # The reader, such as head, has had enough.
        case OSError():
            tell(
                ": ".join(
                    map(str, filter(None, ("error", error.filename, error.strerror or error)))
                )
            )
        case SolveError() | WorkerError():
            tell(f"error: {error}")
        case _:
            tell(f"error: {error!r}; run again with --debug for the traceback")
    return FAILED
