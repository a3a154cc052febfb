"""Putting finished drafts in the place of several files, so that all change or none does."""

import os
import signal
from collections.abc import Iterator, Mapping
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path


def beside(target: Path, ending: str) -> Path:
    """Returns a hidden name in the target's folder that only this process uses."""
    return target.with_name(f".{target.name}.{os.getpid()}.{ending}")


def replace_together(drafts: Mapping[Path, Path | None]) -> None:
    """Moves each draft onto its target, and removes a target without one. An error undoes it."""
    with _uninterrupted(), ExitStack() as undo:
        for target, draft in drafts.items():
            try:
                _replace(target, draft, undo)
            except OSError as error:
                cause = f"cannot be replaced ({error.strerror}); is it open in another program?"
                raise OSError(error.errno, cause, str(target)) from error
        undo.pop_all()
        for target in drafts:
            beside(target, "old").unlink(missing_ok=True)


def _replace(target: Path, draft: Path | None, undo: ExitStack) -> None:
    """Puts a draft in the target's place, or removes the target, and adds the `undo` steps."""
    if target.exists():
        old = beside(target, "old")
        try:
            # With a second name for the old file, a reader never finds the target missing.
            old.hardlink_to(target)
        except OSError:
            target.replace(old)
        undo.callback(_restore, old, target)
    else:
        undo.callback(target.unlink, missing_ok=True)
    if draft:
        draft.replace(target)
    else:
        target.unlink(missing_ok=True)


def _restore(old: Path, target: Path) -> None:
    """Puts the `old` file back in the target's place."""
    if target.exists() and target.samefile(old):
        with suppress(OSError):
            old.unlink()
    else:
        old.replace(target)


@contextmanager
def _uninterrupted() -> Iterator[None]:
    """Makes Ctrl-C, and a request to terminate, wait until the block has ended."""
    with ExitStack() as afterwards, ExitStack() as handlers:

        def postpone(number: int, _: object) -> None:
            afterwards.callback(signal.raise_signal, number)

        # Only the main thread may set a handler, and only it is interrupted.
        with suppress(ValueError):
            for number in (signal.SIGINT, signal.SIGTERM):
                usual = signal.signal(number, postpone)
                handlers.callback(signal.signal, number, usual or signal.SIG_DFL)
        yield
