"""Days of many small orders."""

from bench.measure import Bench
from bench.targets import Target, measure_targets

_DAYS = {
    "shipper-500": (500, "shipper"),
    "shipper-2000": (2000, "shipper"),
    "groupage-1000": (1000, "groupage"),
    "docks-1000": None,
}


def measure(bench: Bench) -> str:
    targets = [Target("shipper-100", (100, "shipper"), 3, above=0)]
    for name, stand_in in _DAYS.items():
        targets += [
            Target(name, stand_in, 10 if "groupage" in name else 3, above=3),
            Target(name, stand_in, 30, above=0),
        ]
    return measure_targets(
        bench, targets + [Target(name, None, 30, above=0) for name in ("maker-4635", "factory-1000")]
    )
