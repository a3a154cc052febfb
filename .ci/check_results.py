"""Fails unless results/ is what the code now produces, up to the last digits."""

import csv
import math
import subprocess
import sys
import tempfile
from pathlib import Path

STORED = Path(__file__).parent.parent / "results"


def same(stored: str, fresh: str) -> bool:
    try:
        return math.isclose(float(stored), float(fresh), abs_tol=1e-3)
    except ValueError:
        return stored == fresh


def rows(path: Path) -> list[list[str]]:
    return list(csv.reader(path.read_text(encoding="utf-8").splitlines()))


def differences(folder: Path) -> list[str]:
    names = [{path.name for path in each.iterdir()} for each in (STORED, folder)]
    found = [f"{name} is on one side only" for name in names[0] ^ names[1]]
    # A figure's pixels vary with matplotlib's version; its data is in the CSV beside it.
    for name in sorted(name for name in names[0] & names[1] if name.endswith(".csv")):
        stored, fresh = rows(STORED / name), rows(folder / name)
        if len(stored) != len(fresh):
            found.append(f"{name} has {len(stored)} lines, not {len(fresh)}")
        for line, (old, new) in enumerate(zip(stored, fresh, strict=False), 1):
            if len(old) != len(new) or not all(map(same, old, new)):
                found.append(f"{name}:{line}: {old} is now {new}")
    return found


with tempfile.TemporaryDirectory() as scratch:
    command = [sys.executable, "-m", "callrm", "reproduce", "all", "--jobs", "0"]
    done = subprocess.run([*command, "--out-dir", scratch], stdout=subprocess.PIPE, text=True)
    if done.returncode:
        sys.exit(done.stdout)
    if stale := differences(Path(scratch)):
        sys.exit("\n".join([*stale[:20], "results/ is out of date: run make reproduce"]))
print(f"results/ is current. {done.stdout.splitlines()[-1]}")
