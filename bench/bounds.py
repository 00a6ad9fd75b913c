"""The gap that a run reports, on days whose routes cannot all be listed."""

from bench.measure import Bench
from bench.targets import Target, measure_targets

TARGETS = (
    Target("shipper-100", (100, "shipper"), 10, gap=5),
    Target("shipper-500", (500, "shipper"), 30),
    Target("shipper-2000", (2000, "shipper"), 120, gap=2),
    Target("groupage-1000", (1000, "groupage"), 120, gap=6),
    *(Target(name, None, 120, gap=6) for name in ("docks-1000", "maker-4635", "factory-1000", "contract-1000")),
)


def measure(bench: Bench) -> str:
    return measure_targets(bench, TARGETS)
