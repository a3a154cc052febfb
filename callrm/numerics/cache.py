"""Keeping compiled kernels on disk, for exactly as long as their sources stay the same.

numba's own cache watches only the file that defines a kernel, and not the functions, constants and
named tuples that the kernel takes from other files.
"""

import getpass
import hashlib
import os
import sys
import tempfile
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from types import ModuleType
from typing import Any

import numba
import numpy as np
from numba.core.caching import FunctionCache, IndexDataCacheFile

from callrm.progress import announce


class KernelCache(FunctionCache):  # type: ignore[misc]
    """Names its files after the digest of the sources. A bad file costs only a compilation."""

    def __init__(self, function: Callable[..., Any]) -> None:
        super().__init__(function)
        self.module = function.__module__
        self.stem = f"{self.module.rpartition('.')[2]}.{function.__name__}"

    def load_overload(self, signature: Any, context: Any) -> Any:
        """Returns the stored kernel, or None, upon which numba compiles it and saves it."""
        # The kernel's module was only partly imported when this cache was made.
        digest = source_digest(self.module)
        name = f"{self.stem}-{digest}.{sys.implementation.cache_tag}"
        self._cache_file = IndexDataCacheFile(self.cache_path, name, digest)
        try:
            if stored := super().load_overload(signature, context):
                return stored
        except Exception:  # Unpickling a damaged file can raise anything.
            with suppress(OSError):
                self.flush()
        _announce_compiling()
        return None

    def save_overload(self, signature: Any, compiled: Any) -> None:
        """Stores the kernel if it can, and deletes those that were made from other sources."""
        with suppress(Exception):
            super().save_overload(signature, compiled)
            for path in Path(self.cache_path).glob(f"{self.stem}-*.nb[ic]"):
                if source_digest(self.module) not in path.name:
                    path.unlink()


@cache
def _announce_compiling() -> None:
    announce("compiling the model for this machine; only the first run waits for that")


def kernel_cache(function: Callable[..., Any]) -> KernelCache | None:
    """Returns a cache beside the package, else in the user's folder, else in a temporary one."""
    with suppress(RuntimeError):
        return KernelCache(function)
    numba.config.CACHE_DIR = _private_folder()
    with suppress(RuntimeError):
        return KernelCache(function)
    return None


@cache
def source_digest(module_name: str) -> str:
    """Returns a hash of a module and of all that it takes from its package, directly or not."""
    digest, package = hashlib.sha256(), module_name.partition(".")[0]
    names = [module_name]
    for name in names:
        module = sys.modules[name]
        if path := getattr(module, "__file__", None):
            digest.update(Path(path).read_bytes())
        for key, value in list(vars(module).items()):
            if isinstance(value, ModuleType):
                # Which modules a package has loaded depends on what ran before.
                home = "" if hasattr(module, "__path__") else value.__name__
            else:
                home = getattr(value, "__module__", None) or ""
            if home.partition(".")[0] == package and home not in names:
                names.append(home)
            elif isinstance(value, int | float | np.dtype):
                # A constant does not know which module it came from.
                digest.update(f"{key}={value!r}".encode())
    return digest.hexdigest()[:16]


def _private_folder() -> str:
    """Returns a temporary folder that nobody else can write, if any: a cache holds code."""
    with suppress(OSError, KeyError):
        owner = os.getuid() if hasattr(os, "getuid") else None
        folder = Path(
            tempfile.gettempdir(), f"callrm-{getpass.getuser() if owner is None else owner}"
        )
        folder.mkdir(mode=0o700, exist_ok=True)
        status = folder.lstat()
        if owner is None or (status.st_uid == owner and not status.st_mode & 0o077):
            return str(folder)
    return ""
