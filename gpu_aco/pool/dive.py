"""A plan from the relaxation: fix the routes that it likes best, reprice the rest, and repeat."""

from collections.abc import Callable

from cpu_fallback.bundles import ONE, Diving, Links, Prices
from gpu_aco.backends.base import Backend, Launch
from gpu_aco.pool.pool import Pool
from gpu_aco.pool.pricing import Pricer

_UNCLAIMED = 1 << 62


def dive(
    backend: Backend, pool: Pool, prices: Prices, pricer: Pricer, plan: Links, rounds: int, steps: int,
    tick: Callable[[], None],
) -> None:  # fmt: skip
    """Uses up the pool and the prices. `plan` starts with lone orders only."""
    claim, fixed = backend.space("claim", pool.orders, "int64"), backend.space("fixed", pool.orders, "int32")
    backend.fill(fixed, 0)
    quota = max(1, pool.orders // (3 * rounds))
    while pool.count:
        tick()
        keys, keep = (backend.space(name, pool.count, "int64") for name in ("keys", "keep"))
        job = Diving(keys, claim, fixed, keep, quota, sure=ONE * 9 // 10)
        backend.fill(claim, _UNCLAIMED)
        backend.launch("key_flows", pool.count, pool.routes, job)
        backend.sort(keys)
        backend.repeat(
            1,
            Launch("claim_orders", pool.count, (pool.routes, job)),
            Launch("fix_routes", pool.count, (pool.routes, plan, job)),
            Launch("flag_open", pool.count, (pool.routes, job)),
        )
        pool.keep_only(keep)
        pricer.run(pool, prices, steps, tick)
