"""The reset model."""

from benchmarks import harness


def run() -> list[bool]:
    times = (harness.optimize(name).seconds for name in ("reset", "callable"))
    return [harness.within("reset, against callable", *times, 2)]
