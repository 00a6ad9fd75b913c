"""Hold everything that a run claims about a small day against brute force."""

from collections import Counter
from itertools import accumulate

import gpu_aco
from gpu_aco.backends.cpu.backend import CpuBackend
from tests.colonies.brute_force import least_costs
from tests.colonies.mixed_days import mixed_day
from tests.colonies.test_bounds import bounds_of
from tests.days import solve

MOST_ORDERS = 6  # after splitting; brute force takes too long with more


def judge_day(seed):
    """What came of one day: each false claim under `false ...`, and for the record whether it was proved."""
    try:
        return _judged(seed)
    except gpu_aco.InputError as error:
        if "too large" not in str(error):
            raise
        return Counter({"refused as too large": 1})


def _judged(seed):
    problem, found = mixed_day(seed), Counter(days=1)
    if len(problem.order_ids) > MOST_ORDERS:
        return Counter()
    exact = least_costs(problem)
    fewest, most = min(exact), max(exact)
    # A bound holds for every plan that ships at least as many orders as the one that it comes with.
    least = dict(enumerate(accumulate((exact.get(count, float("inf")) for count in range(most + 1)), min)))
    for algorithm, iterations, region_orders in (("guided", 8, 0), ("acs", 1, 0), ("guided", 1, 3)):
        options = {"algorithm": algorithm, "settings": {"colony.region_orders": region_orders}}
        plan = solve(problem, iterations=iterations, ants=16, seed=seed, **options)
        record, cost = plan.to_dict(), round(100 * plan.total_cost)
        left_out = sum("in use" in reason or "route.min_orders" in reason for reason in plan.unplanned.reason)
        found["false verdict"] += gpu_aco.check(problem, plan).total_cost != plan.total_cost
        found["false cost"] += cost < exact.get(left_out, float("inf"))
        found["false bound"] += round(100 * (plan.lower_bound or 0)) > least[min(left_out, most)]
        found["false proof"] += plan.optimal and (left_out, cost) != (fewest, exact[fewest])
        found["false step that the run itself caught"] += "error of gpu-aco's" in str(record["warnings"])
        if algorithm == "guided" and not region_orders:
            found["with a truck of several orders"] += any(len(route["orders"]) > 1 for route in record["routes"])
            found["shipping"] += record["shipped_orders"] > 0
            found["proved"] += plan.optimal
            found["not the best plan"] += (left_out, cost) != (fewest, exact[fewest])
    if others := bounds_of(problem, CpuBackend(1, print), seed):
        bounds, charge = others
        charged = min(cost + count * charge for count, cost in exact.items()) if charge else exact[0]
        found["false bound"] += bool(bounds.max() > charged)
    return +found


def false_claims(found):
    return [name for name in found if name.startswith("false")]
