"""Whole processes of the hotel model, on a synthetic hotel with five segments."""

import json
from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks.harness import Usage, memory, optimize, within
from benchmarks.hotels import city_hotel

_FIXED = "policy.premium_buyback=0.3"


def _usage(rooms: int, nights: int, *settings: str) -> Usage:
    with TemporaryDirectory() as folder:
        path = Path(folder, "hotel.yaml")
        path.write_text(json.dumps(city_hotel(rooms, nights)))
        return optimize(path, *settings, repeats=1)


def run() -> list[bool]:
    baseline = optimize("callable").seconds
    fixed, best = _usage(226, 365, _FIXED), _usage(226, 365)
    against = "against the callable starter's process"
    short, long = (_usage(100, nights, _FIXED).seconds for nights in (73, 730))
    small, large = (_usage(rooms, 120, _FIXED).seconds for rooms in (100, 1000))
    return [
        within(f"365 nights of 226 rooms, {against}", fixed.seconds, baseline, 60),
        within("The same with the best premium", best.seconds, baseline, 400),
        memory("The same with the best premium", best, 2000),
        within("730 nights of 100 rooms, against 73", long, short, 12),
        within("120 nights of 1,000 rooms, against 100", large, small, 12),
    ]
