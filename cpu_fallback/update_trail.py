"""One arc's local update (46) for each ant that took it, then the global update (47)."""

from cpu_fallback.bundles import LEVEL_BITS, LOG_BITS, SHARE_BITS, Tables, Trail, Updating
from cpu_fallback.fixed_point import ONE, log_of
from cpu_fallback.native import device

TAU0 = 1 << LEVEL_BITS
MAX_LEVEL = float(1 << 42)  # times a share, it still fits 64 bits


@device
def update_trail(arc: int, tables: Tables, trail: Trail, job: Updating) -> None:
    uses, marked = trail.uses[arc], trail.marked[arc]
    if not uses and not marked:
        return
    level = TAU0 + (((trail.level[arc] - TAU0) * job.decay[min(uses, job.decays - 1)]) >> SHARE_BITS)
    if marked:
        reward = int(min(job.reward / max(1, job.best[0]), MAX_LEVEL))
        level = max(1, (level * (ONE - job.rho) + reward * job.rho) >> SHARE_BITS)
    alpha = job.alpha_next
    if arc < 2 * trail.options:
        alpha = job.alpha_road if arc < trail.options else job.alpha_first
    trail.level[arc] = level
    trail.weight[arc] = (alpha * (log_of(tables, level) - (LEVEL_BITS << LOG_BITS))) >> 8
    trail.uses[arc] = trail.marked[arc] = 0
