"""Signs of life on standard error, from work that takes a while."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any

_line: ContextVar[Any] = ContextVar("line", default=None)


def _is_worker() -> bool:
    multiprocessing = sys.modules.get("multiprocessing")
    return bool(multiprocessing and multiprocessing.parent_process())


def announce(text: str) -> None:
    """Prints a notice on standard error, unless this process is a worker."""
    if not _is_worker():
        print(text, file=sys.stderr, flush=True)


@contextmanager
def showing_steps() -> Iterator[None]:
    """Shows the latest `step` on a terminal, once the block has run for a second."""
    if not sys.stderr.isatty() or _is_worker() or _line.get() is not None:
        yield
        return
    from tqdm import tqdm

    with tqdm(delay=1, leave=False, miniters=0, bar_format="{elapsed} {desc}") as line:
        token = _line.set(line)
        try:
            yield
        finally:
            _line.reset(token)


def step(text: str) -> None:
    """Names the work in hand on the line of `showing_steps`, if there is one."""
    if (line := _line.get()) is not None:
        line.set_description_str(text, refresh=False)
        line.update()
