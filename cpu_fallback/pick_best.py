"""The ant of a launch that beats the best plan so far, if any. Ties go to the earliest."""

from cpu_fallback.bundles import Ants
from cpu_fallback.native import device


@device
def pick_best(_item: int, job: Ants) -> None:
    job.best[1] = -1
    for ant in range(job.ants):
        if job.cost[ant] < job.best[0]:
            job.best[0], job.best[1] = job.cost[ant], ant
