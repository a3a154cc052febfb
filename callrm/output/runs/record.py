"""What is needed to make a result again."""

import hashlib
import platform
from collections.abc import Iterable
from functools import cache
from importlib.metadata import version
from pathlib import Path
from typing import Any

from callrm.scenario.export import resolved
from callrm.scenario.runs import Scenario
from callrm.version import __version__

_version = cache(version)


def versions() -> dict[str, str]:
    libraries = {name: _version(name) for name in ("numpy", "scipy", "pydantic")}
    return {"callrm": __version__, "python": platform.python_version(), **libraries}


def checksums(paths: Iterable[Path]) -> dict[str, str]:
    found = {}
    for path in paths:
        with path.open("rb") as file:
            found[f"SHA-256 of {path.name}"] = hashlib.file_digest(file, "sha256").hexdigest()
    return found


def record_path(output: Path) -> Path:
    return output.with_name(output.name + ".run.json")


def run_record(
    scenario: Scenario, samples: int | None, seed: int, command: str, fingerprint: str, failed: int
) -> dict[str, Any]:
    """Returns what is stored beside a result so that the run can be repeated."""
    return {
        "callrm_version": __version__,
        "versions": versions(),
        "command": command,
        "samples": samples,
        "seed": None if samples is None else seed,
        "runs": len(scenario),
        "failed_runs": failed,
        "fingerprint": fingerprint,
        "scenario": resolved(scenario),
    }
