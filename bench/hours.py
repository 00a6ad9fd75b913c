"""Legal hours."""

from bench.measure import Bench
from bench.targets import Target, measure_targets


def measure(bench: Bench) -> str:
    targets = [Target(f"{law}-500", None, 60, above=-1) for law in ("eu", "us")]
    for orders, seconds in ((1500, 10), (15_000, 120)):
        targets.append(Target(f"es-{orders}", (orders, "paper"), seconds, gap=2, settings={"driver.rules": "eu"}))
    return measure_targets(bench, targets)
