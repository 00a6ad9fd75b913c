"""Between its halves, an ant may swap the tails of two trucks where it has cut them. Twin of `cross.cuh`.

No run of insertions does that to long routes. A swap with an empty truck splits a route in two.
"""

from cpu_fallback.native import device
from cpu_fallback.rebuilding.desk import (
    BANNED,
    CHANGE,
    FAR,
    FULL,
    TOUCHED,
    WORK,
    Desk,
    World,
    dice,
    drive,
    empty_truck,
    take_truck,
    toll_from,
    touch,
)

CROSSINGS = 4  # one ant in so many
SPLITS = 8  # one crossing in so many


@device
def _joins(w: World, d: Desk, front: int, keeps: int, back: int, drops: int) -> bool:
    """Whether the start of one truck might go on with the rest of another."""
    if not keeps or drops == d.size[back]:
        return True
    outer, inner = d.seats[front * d.stride + 2 * keeps - 2], d.seats[back * d.stride + 2 * drops]
    return keeps + d.size[back] - drops <= w.job.width and toll_from(d, outer, inner) <= FAR


@device
def cross(w: World, d: Desk) -> bool:
    """Returns whether the trucks still keep the rules. If not, the ant must be taken back."""
    if dice(d, CROSSINGS):
        return True
    a = d.touched[0] + 0
    splits = not dice(d, SPLITS) or d.tally[TOUCHED] < 2
    b = empty_truck(d) if splits else d.touched[2] + 0
    at_a, at_b = min(d.leads[a], d.size[a]), 0 if splits else min(d.leads[b], d.size[b])
    tail_a, tail_b = d.size[a] - at_a, d.size[b] - at_b
    if not (at_a + at_b and tail_a + tail_b and _joins(w, d, a, at_a, b, at_b) and _joins(w, d, b, at_b, a, at_a)):
        return True
    touch(d, b)
    row_a, row_b = a * d.stride + 2 * at_a, b * d.stride + 2 * at_b
    for seat in range(max(tail_a, tail_b)):
        order = d.seats[row_a + 2 * seat] if seat < tail_a else 0
        if seat < tail_b:
            d.seats[row_a + 2 * seat] = d.seats[row_b + 2 * seat]
        if seat < tail_a:
            d.seats[row_b + 2 * seat] = order
    sound = True
    for side in range(2):
        t, size = (b, at_b + tail_a) if side else (a, at_a + tail_b)
        if d.size[t]:
            d.tally[CHANGE] -= d.rig[t].cost
            take_truck(d, d.rig[t].counted, -1)
        d.size[t], d.load[t] = size if sound else 0, FULL
        if d.size[t]:
            d.tally[WORK] += 8 * size
            sound = drive(w, d, t, d.tally[BANNED], False) and d.rig[t].roads != 0
            take_truck(d, d.rig[t].counted, 1)
            d.tally[CHANGE] += d.rig[t].cost if sound else 0
    return sound
