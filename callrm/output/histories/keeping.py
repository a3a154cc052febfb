"""Writing a fitted scenario and its spreadsheets without losing anybody's edits."""

import os
import re
from collections.abc import Mapping
from itertools import count
from pathlib import Path

from callrm.output.formats.files import claimed, digest, write_files

_STAMP = "# By these checksums, callrm fit knows which of its files you have edited:"
_STAMP_LINE = re.compile(rf"^{_STAMP}((?: [0-9a-f]{{16}})+)\n".encode(), re.MULTILINE)


def write_fitted(out: Path, scenario: str, sheets: Mapping[Path, str]) -> dict[Path, Path]:
    """Writes the files, and returns where it kept each earlier one that was not as fit wrote it."""
    digests = (digest(text.encode()) for text in (scenario, *sheets.values()))
    texts = {out: f"{scenario}{_STAMP} {' '.join(digests)}\n", **sheets}
    with claimed(out):
        earlier = {path: path.read_bytes() for path in texts if path.exists()}
        stamp = _STAMP_LINE.search(earlier.get(out, b""))
        written = stamp[1].decode().split() if stamp else []
        kept = {
            path: _unused_name(path)
            for path, data in earlier.items()
            if digest(_STAMP_LINE.sub(b"", data, 1)) not in written and data != texts[path].encode()
        }
        copies = {copy: earlier[path] for path, copy in kept.items()}
        owners = dict.fromkeys(sheets, out) | {copy: path for path, copy in kept.items()}
        write_files(copies | texts, owners)
    return kept


def _unused_name(path: Path) -> Path:
    """Returns a new name that ends in `.bak`, as the output of no command may."""
    names = (path.with_name(f"{path.name}.{number}.bak") for number in count(1))
    return next(name for name in names if not os.path.lexists(name))
