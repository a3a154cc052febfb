"""Who may read a file that callrm writes."""

import os
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

Opener = Callable[[str, int], int]

_OWNER, _GROUP = 0o700, 0o070


def as_private_as(*models: Path) -> Opener:
    """Returns an `opener` for `open`, whose file is at no time more readable than any model.

    Models that do not exist are ignored. With none, the file gets the usual mode.
    """
    known = [model.stat() for model in models if model.exists()]

    def opener(name: str, flags: int) -> int:
        descriptor = os.open(name, flags, 0o600 if known else 0o666)
        if known:
            mode, group = known[0].st_mode & 0o777, _join(name, known[0].st_gid)
            for each in known:
                mode &= (each.st_mode | _OWNER) & ~(0 if each.st_gid == group else _GROUP)
            # A disk without modes, such as a memory stick, may refuse them.
            with suppress(PermissionError):
                Path(name).chmod(mode)
        return descriptor

    return opener


def _join(name: str, group: int) -> int:
    """Gives a file to this group if the user may, and returns the group that it then has."""
    if Path(name).stat().st_gid != group:
        with suppress(OSError):
            os.chown(name, -1, group)
    return Path(name).stat().st_gid
