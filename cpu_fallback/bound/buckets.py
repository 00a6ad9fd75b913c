"""The labels of all walks that have one outermost order and one level of load. Twin of `buckets.cuh`.

A label is a row of words: its cost, what it has used up, the neighbours that it has visited, and where it
came from. Whatever is done here for lack of room only makes a label cheaper or freer.
"""

from typing import Any

from cpu_fallback.bundles import MOST_WALKS, NO_WALK, WALK_WORDS, DayArrays, Order, Walking
from cpu_fallback.native import BIG, copy_vector, device, each_at_most
from cpu_fallback.route.link import Link, gaps_of, visits_saved
from cpu_fallback.route.rules import rests_for

# Of each, less is better. LATE is minus the latest start of the collection, FREE the earliest end of the
# distribution, and SPAN the least time between the two, rests apart.
COST, LATE, FREE, SPAN, PICK_DRIVE, DROP_DRIVE, DRIVING, VISITS, SIZE, ORDERS, MEMORY, PARENT = range(12)
COMPARED = (1 << MEMORY) - 1
NEW = (MOST_WALKS + 1) * WALK_WORDS  # where the label in the making lies
BLANK = NEW + WALK_WORDS  # and the least that any walk from this order uses up
STATE = BLANK + WALK_WORDS
COUNT, THRESHOLD = STATE, STATE + 1  # no label at the threshold or above it is needed
WORDS = STATE + WALK_WORDS


@device
def begin_bucket(day: DayArrays, own: Any, k: Order) -> None:
    for word in range(NEW, WORDS):
        own[word] = 0
    own[BLANK + LATE], own[BLANK + FREE] = -k.pick_late, k.drop_early + k.drop_time
    own[BLANK + SPAN] = k.pick_time + day.setup + k.haul_floor + k.drop_time
    own[BLANK + PICK_DRIVE], own[BLANK + DROP_DRIVE] = k.pick_drive, k.drop_drive
    own[BLANK + DRIVING], own[BLANK + VISITS] = k.pick_drive + k.drop_drive + k.haul_floor, k.visits
    own[BLANK + SIZE], own[BLANK + ORDERS], own[THRESHOLD] = k.size, 1, NO_WALK // 2
    copy_vector(own, NEW, own, BLANK)


@device
def innermost_label(day: DayArrays, own: Any, k: Order) -> None:
    own[NEW + SPAN] += k.haul_s - k.haul_floor
    own[NEW + DRIVING] += k.haul_s - k.haul_floor
    span = own[NEW + SPAN] + rests_for(day, own[NEW + DRIVING] + 0) * day.daily_rest
    own[NEW + FREE] = max(own[NEW + FREE], k.pick_early + span)
    own[NEW + LATE] = max(own[NEW + LATE], span - k.drop_time - k.drop_late)


@device
def wrapped_label(day: DayArrays, own: Any, o: Order, link: Link, labels: Any, at: int) -> bool:
    """What a label uses up with one more order around it. Returns whether that may be part of a route."""
    pick, drop = gaps_of(day, link)
    picking, dropping = (
        labels[at + PICK_DRIVE] + link.pick_s + o.pick_drive,
        labels[at + DROP_DRIVE] + link.drop_s + o.drop_drive,
    )
    driving = labels[at + DRIVING] + link.pick_s + link.drop_s + o.pick_drive + o.drop_drive
    visits, size = labels[at + VISITS] + o.visits - visits_saved(link), labels[at + SIZE] + o.size
    out, inner = o.pick_time + pick, labels[at + SPAN] + rests_for(day, driving) * day.daily_rest
    arrival = max(labels[at + FREE], o.pick_early + out + inner) + drop
    if (
        (o.pick_early + out > -labels[at + LATE]) | (arrival > o.drop_late) | (max(picking, dropping) > day.daily_drive)
        | (visits > day.max_visits) | (size > o.room) | (labels[at + ORDERS] >= day.max_orders)
    ):  # fmt: skip
        return False
    own[NEW + LATE] = max(-o.pick_late, max(labels[at + LATE], drop + inner - o.drop_late) + out)
    own[NEW + FREE], own[NEW + SPAN] = (
        max(arrival, o.drop_early) + o.drop_time,
        out + labels[at + SPAN] + drop + o.drop_time,
    )
    own[NEW + PICK_DRIVE], own[NEW + DROP_DRIVE], own[NEW + DRIVING] = picking, dropping, driving
    own[NEW + VISITS], own[NEW + SIZE], own[NEW + ORDERS] = visits, size, labels[at + ORDERS] + 1
    return True


@device
def _covers(own: Any, a: int, b: int) -> bool:
    return (each_at_most(own, a, b) & COMPARED == COMPARED) & (own[a + MEMORY] & ~own[b + MEMORY] == 0)


@device
def _lower_threshold(own: Any, at: int) -> None:
    if (each_at_most(own, at, BLANK) | 1) & COMPARED == COMPARED and not own[at + MEMORY]:
        own[THRESHOLD] = min(own[THRESHOLD], own[at + COST])


@device
def _merge_nearest(job: Walking, own: Any) -> None:
    """Of the labels that follow one another by cost, the two that differ least become one. Cheap ones are spared."""
    end, chosen, least = job.room * WALK_WORDS, 0, BIG
    for at in range(0, end, WALK_WORDS):
        forgets = own[at + MEMORY] & ~own[at + WALK_WORDS + MEMORY] != 0
        loss = (own[at + WALK_WORDS + COST] - own[at + COST] + (job.fear if forgets else 0) + 8) * (
            4 + ((end - at) >> 4)
        )
        if loss < least:
            chosen, least = at, loss
    for word in range(chosen + LATE, chosen + MEMORY):
        own[word] = min(own[word], own[word + WALK_WORDS])
    own[chosen + MEMORY] &= own[chosen + WALK_WORDS + MEMORY]
    _lower_threshold(own, chosen)
    for at in range(chosen + WALK_WORDS, end, WALK_WORDS):
        copy_vector(own, at, own, at + WALK_WORDS)


@device
def admit_label(job: Walking, own: Any) -> None:
    end = own[COUNT] * WALK_WORDS
    place = 0
    while place < end and own[place + COST] <= own[NEW + COST]:
        if _covers(own, place, NEW):
            return
        place += WALK_WORDS
    kept = place
    for at in range(place, end, WALK_WORDS):
        if not _covers(own, NEW, at):
            copy_vector(own, kept, own, at)
            kept += WALK_WORDS
    for at in range(kept, place, -WALK_WORDS):
        copy_vector(own, at, own, at - WALK_WORDS)
    copy_vector(own, place, own, NEW)
    _lower_threshold(own, NEW)
    if kept == job.room * WALK_WORDS:
        _merge_nearest(job, own)
        kept -= WALK_WORDS
    own[COUNT] = (kept >> 4) + 1
