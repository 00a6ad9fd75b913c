"""An order's cells: how late in its pickup window a truck is, by how early in its delivery window it must be.

Twin of `cells.cuh`.
"""

from cpu_fallback.bundles import GRADES, UNITS, Order
from cpu_fallback.native import device, quotient


@device
def _grade(used: int, window: int) -> int:
    grade = 0
    for step in range(1, GRADES):
        grade += used >= quotient(window * step, GRADES)
    return grade


@device
def cell_of(order: int, k: Order, ready: int, closes: int) -> int:
    """Where the floors begin, one for each amount of room, of a truck with these times and that order innermost."""
    late = _grade(ready - k.pick_time - k.pick_early, k.pick_late - k.pick_early)
    early = _grade(k.drop_late - closes, k.drop_late - k.drop_early)
    return ((order * GRADES + late) * GRADES + early) * (UNITS + 1)


@device
def freest_times(k: Order, late: int, early: int) -> tuple[int, int]:
    """No truck in that cell is ready sooner, or closes later."""
    return (
        k.pick_early + k.pick_time + quotient((k.pick_late - k.pick_early) * late, GRADES),
        k.drop_late - quotient((k.drop_late - k.drop_early) * early, GRADES),
    )
