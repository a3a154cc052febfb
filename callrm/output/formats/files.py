"""Writing files so that a reader sees either the old one or the whole new one."""

import hashlib
import os
from collections.abc import Collection, Iterable, Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path

from callrm.errors import Fault, InputError
from callrm.output.formats.access import as_private_as
from callrm.output.formats.replacing import beside, replace_together

Content = str | bytes | Path | None
"""A file's text, its bytes, another file to copy them from, or None to remove it."""


def check_destination(path: Path, suffixes: Collection[str], inputs: Iterable[Path]) -> None:
    """Refuses, before any work is done, a file that could not or should not be written."""
    message = None
    if path.suffix.lower() not in suffixes:
        message = f"the name must end in {', '.join(suffixes)}"
    elif path.is_dir():
        message = "is a folder; name a file"
    elif path.exists() and any(source.exists() and path.samefile(source) for source in inputs):
        message = "is an input of this run and would be lost; choose another name"
    if message:
        raise InputError(Fault(str(path), "", message))
    make_folder(path.parent)


def make_folder(folder: Path) -> None:
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(Fault(str(folder), "", f"cannot be a folder: {error.strerror}")) from None
    if not os.access(folder, os.W_OK):
        raise InputError(Fault(str(folder), "", "is not writable; choose another folder"))


@contextmanager
def claimed(path: Path) -> Iterator[None]:
    """Keeps any other callrm from writing this file or folder. The claim ends with the process."""
    from filelock import FileLock, Timeout

    target = path.resolve()
    file = target / ".callrm.lock" if target.is_dir() else target.with_name(f".{target.name}.lock")
    lock = FileLock(file, blocking=False)
    try:
        lock.acquire()
    except Timeout:
        message = "another callrm is writing here; wait for it, or choose another name"
        raise InputError(Fault(str(path), "", message, kind="in_use")) from None
    try:
        yield
    finally:
        # Removed while it is held, so that nobody else can. On Windows the library removes it.
        with suppress(OSError):
            file.unlink()
        lock.release()


def digest(data: bytes) -> str:
    """Returns a short checksum, by which to tell whether a file is still as it was written."""
    return hashlib.sha256(data).hexdigest()[:16]


def write_files(
    contents: Mapping[Path, Content], owners: Mapping[Path, Path] | None = None
) -> None:
    """Replaces all of the files or none, once all are safely on the disk.

    Nobody may read a file who may not read the one that it replaces, or the one that `owners`
    says it belongs to.
    """
    drafts: dict[Path, Path | None] = {}
    try:
        for path, content in contents.items():
            if content is None:
                drafts[path] = None
                continue
            target = path.resolve() if path.is_symlink() else path
            drafts[target] = draft = beside(target, "tmp")
            try:
                _write(draft, content, target, (owners or {}).get(path, target))
            except OSError as error:
                raise OSError(error.errno, error.strerror, str(path)) from error
        replace_together(drafts)
    finally:
        for draft in filter(None, drafts.values()):
            draft.unlink(missing_ok=True)


def _write(draft: Path, content: str | bytes | Path, target: Path, owner: Path) -> None:
    """Writes content to disk as a `draft`, no more widely readable than `target` or `owner`."""
    data = content.read_bytes() if isinstance(content, Path) else content
    with open(draft, "wb", opener=as_private_as(target, owner)) as file:
        file.write(data.encode() if isinstance(data, str) else data)
        file.flush()
        os.fsync(file.fileno())
