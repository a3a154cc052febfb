"""Writing files so that a reader sees either the old one or the whole new one."""

import os
import shutil
from collections.abc import Collection, Iterable, Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path

from callrm.errors import Cause, Fault, InputError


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
        raise InputError(Fault(str(path), "", Cause(message, "in_use"))) from None
    try:
        yield
    finally:
        # Removed while it is held, so that nobody else can. On Windows the library removes it.
        with suppress(OSError):
            file.unlink()
        lock.release()


def write_files(contents: Mapping[Path, str | bytes]) -> None:
    """No file is replaced until all of them are safely on the disk."""
    drafts: dict[Path, Path] = {}
    named = {path.resolve(): str(path) for path in contents}
    try:
        for path, content in contents.items():
            target = path.resolve()
            drafts[target] = draft = target.with_name(f".{target.name}.{os.getpid()}.tmp")
            try:
                _write(draft, content.encode() if isinstance(content, str) else content)
            except OSError as error:
                raise OSError(error.errno, error.strerror, str(path)) from error
            if target.exists():
                shutil.copymode(target, draft)
        for target, draft in drafts.items():
            try:
                draft.replace(target)
            except OSError as error:
                cause = f"cannot be replaced ({error.strerror}); is it open in another program?"
                raise OSError(error.errno, cause, named[target]) from error
    finally:
        for draft in drafts.values():
            draft.unlink(missing_ok=True)


def _write(path: Path, data: bytes) -> None:
    with path.open("wb") as file:
        file.write(data)
        file.flush()
        os.fsync(file.fileno())
