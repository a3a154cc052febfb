import sys
from argparse import ArgumentParser
from importlib import import_module

from threadpoolctl import threadpool_limits

QUICK = ("callable", "flexible", "extensions", "reset", "starters")
NAMES = (*QUICK, "duopoly", "batches", "network", "network_quality", "unusual_networks")
NAMES += ("hotel", "hotel_quality", "hotel_rivals", "hotel_types")
NAMES += ("history", "hotel_history", "hotel_seasons")

parser = ArgumentParser("python -m benchmarks", description="Measures callrm against its targets.")
parser.add_argument("groups", nargs="*", help=f"some of {', '.join(NAMES)}; all by default")
parser.add_argument("--quick", action="store_true", help=f"only {', '.join(QUICK)}")
options = parser.parse_args()
if unknown := set(options.groups) - set(NAMES):
    parser.error(f"unknown group {', '.join(sorted(unknown))}; choose from {', '.join(NAMES)}")

verdicts: list[bool] = []
for name in options.groups or (QUICK if options.quick else NAMES):
    print(f"\n{name}", flush=True)
    module = import_module(f"benchmarks.{name}")
    with threadpool_limits(1):
        verdicts += module.run()
print(f"\n{sum(verdicts)} of {len(verdicts)} targets met")
sys.exit(not all(verdicts))
