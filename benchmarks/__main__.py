import sys
from importlib import import_module

from threadpoolctl import threadpool_limits

NAMES = ("callable", "flexible", "extensions", "duopoly", "reset", "batches")
NAMES += ("network", "network_quality", "unusual_networks", "hotel", "hotel_quality", "history")
NAMES += ("hotel_history",)

verdicts: list[bool] = []
for name in sys.argv[1:] or NAMES:
    print(f"\n{name}", flush=True)
    module = import_module(f"benchmarks.{name}")
    with threadpool_limits(1):
        verdicts += module.run()
print(f"\n{sum(verdicts)} of {len(verdicts)} targets met")
sys.exit(not all(verdicts))
