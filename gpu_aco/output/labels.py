"""A planner's words for the parts of a cost."""

_LABELS = {"underfill": "under-fill", "vehicle_cost": "vehicles", "rest_cost": "rests", "outside": "carriers"}


def part_label(part: str) -> str:
    return _LABELS.get(part, part)
