"""How a frozen subproblem and an ant's drafts are read. Twin of `frozen.cuh`."""

from typing import Any, NamedTuple

from cpu_fallback.intrinsics import device, view
from cpu_fallback.structs.tours import NEW_TOUR, Tour, TourSubproblem, TourWave, TourWorkspace

NO_BID = 1 << 62  # of an ant that has no move
ANY_TYPE = -1


class TourView(NamedTuple):
    """A frozen tour or a draft, so that one function serves both."""

    tour: Tour
    steps: Any  # its own


@device
def frozen_view(job: TourWave, sub: TourSubproblem, number: int) -> TourView:
    stride = job.most_nodes + 2
    return TourView(sub.tours[number], view(sub.steps, number * stride, stride))


@device
def draft_view(job: TourWave, own: TourWorkspace, draft: int) -> TourView:
    stride = job.most_nodes + 2
    return TourView(own.drafts[draft], view(own.steps, draft * stride, stride))


@device
def trucks_taken(sub: TourSubproblem, drafts: Any, count: int, truck_type: int) -> int:
    """By so many drafts, beyond those of the tours that they replace: of one type, or of ANY_TYPE."""
    taken = 0
    for number in range(count):
        draft = drafts[number]
        if draft.size and (truck_type == ANY_TYPE or draft.type == truck_type):
            taken += 1
        if draft.origin != NEW_TOUR and (truck_type == ANY_TYPE or sub.tours[draft.origin].type == truck_type):
            taken -= 1
    return taken
