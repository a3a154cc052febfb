"""Installs the oldest libraries that pyproject.toml allows, and runs each command once."""

import os
import shlex
import subprocess
import tempfile
import tomllib
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
COMMANDS = """
init callable > flight.yaml
init network-booked > today.yaml
init network > hub.yaml
init hotel-booked > hotel.yaml
init stays > stays.csv
init stays-history > stays.yaml
init bookings > bookings.csv
init bookings-history > history.yaml
validate flight.yaml today.yaml
validate flight.yaml --cases windows.csv
optimize today.yaml --out today.xlsx --detail today --plot today.png
optimize hub.yaml --set policy.premium_buyback=0.5
optimize small.yaml --set method=exact
optimize hotel.yaml --detail sheet
simulate flight.yaml --samples 1000 --format markdown
report flight.yaml --samples 1000 --out report.html
reproduce table2
fit history.yaml --from 2026-01-01 --to 2026-01-07 --out week.yaml --set holidays=PT
fit stays.yaml --to 2026-06-07 --out inn.yaml
backtest stays.yaml --from 2026-05-20 --capacity 30
backtest history.yaml --from 2025-12-01 --out backtest.html
"""
SMALL_NETWORK = """
model: network
resources: {A: {capacity: 3}}
products: {one: {uses: A, fare: 100, demand: {distribution: poisson, mean: 4}}}
"""
ON_A_CLUSTER = """
import callrm, distributed
with distributed.LocalCluster(n_workers=1, processes=False, dashboard_address=None) as cluster:
    callrm.optimize("week.yaml", scheduler=cluster.scheduler_address)
"""
IN_GYMNASIUM = """
import callrm
from gymnasium.utils.env_checker import check_env
check_env(callrm.environment("small.yaml"))
"""

project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
extras = project["optional-dependencies"]
declared = project["dependencies"] + extras["cluster"] + extras["gym"]
floors = [each.replace(">=", "==") for each in declared]

with tempfile.TemporaryDirectory() as folder:
    venv.create(Path(folder, "venv"), with_pip=True)
    python = str(Path(folder, "venv", "Scripts" if os.name == "nt" else "bin", "python"))
    subprocess.run([python, "-m", "pip", "install", "--quiet", *floors, ROOT], check=True)
    Path(folder, "windows.csv").write_text("flight,capacity\nŁódź,90\n", "cp1250")
    Path(folder, "small.yaml").write_text(SMALL_NETWORK)
    for line in COMMANDS.strip().splitlines():
        command, _, out = line.partition(" > ")
        words = [python, "-m", "callrm", *shlex.split(command)]
        done = subprocess.run(words, cwd=folder, capture_output=True)
        if done.returncode:
            raise SystemExit(f"callrm {line}\n{done.stderr.decode()}")
        if out:
            Path(folder, out).write_bytes(done.stdout)
    for program in (ON_A_CLUSTER, IN_GYMNASIUM):
        subprocess.run([python, "-W", "ignore", "-c", program], cwd=folder, check=True)
print("Every command runs with the oldest declared libraries.")
