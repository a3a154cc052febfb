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


class KernelCache(FunctionCache):  # type: ignore[misc]
    """Its files carry the sources' digest in their names. A bad file costs only a compilation."""

    def _use_current_files(self) -> str:
        digest = source_digest(self._py_func.__module__)
        name = f"{self._stem}-{digest}.py{sys.version_info.major}{sys.version_info.minor}"
        self._cache_file = IndexDataCacheFile(self._cache_path, name, digest)
        return digest

    @property
    def _stem(self) -> str:
        return f"{self._py_func.__module__.rpartition('.')[2]}.{self._py_func.__name__}"

    def load_overload(self, signature: Any, context: Any) -> Any:
        self._use_current_files()
        try:
            return super().load_overload(signature, context)
        except Exception:  # Unpickling a damaged file can raise anything.
            with suppress(OSError):
                self.flush()
            return None

    def save_overload(self, signature: Any, compiled: Any) -> None:
        digest = self._use_current_files()
        with suppress(Exception):
            super().save_overload(signature, compiled)
            for path in Path(self._cache_path).glob(f"{self._stem}-*.nb[ic]"):
                if digest not in path.name:
                    path.unlink()


def kernel_cache(function: Callable[..., Any]) -> KernelCache | None:
    """Beside the package, or else in the user's cache folder, or else in a temporary one."""
    with suppress(RuntimeError):
        return KernelCache(function)
    numba.config.CACHE_DIR = _private_folder()
    with suppress(RuntimeError):
        return KernelCache(function)
    return None


@cache
def source_digest(module_name: str) -> str:
    """Of a module and of all that it takes from its own package, directly or not."""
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
    """A cache holds code, so nobody else may be able to write it."""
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
