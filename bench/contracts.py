"""Outside prices, bases and lateness."""

from bench.measure import Bench
from bench.targets import Target, measure_targets


def measure(bench: Bench) -> str:
    targets = [
        Target("bundle-445", None, 5, 0, 0),
        Target("bundle-2000", None, 30, 0, 1),
        Target("contract-1000", None, 30, 0),
    ]
    return measure_targets(bench, targets) if bench.cases else ""
