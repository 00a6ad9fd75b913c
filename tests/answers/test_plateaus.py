"""Days of equal orders, on which no single small move shows the way to the best plan."""

import random

import pytest

from tests.answers.days import checked_cost, day, order
from tests.days import solve

HAUL = {"PQ": (480, 7)}


@pytest.mark.parametrize("seed", range(3))
def test_trucks_that_beat_the_carrier_only_when_nearly_full(seed):
    names = [f"O{number}" for number in range(300)]
    problem = day(
        *(order(name, delivery=(24, 48), pallets=0.3, outside_cost=10) for name in names),
        legs=HAUL,
        settings={"service.fixed_h": 0.02, "route.max_orders": 100},
    )
    best = checked_cost(problem, names[:100], names[100:200], names[200:])
    assert solve(problem, iterations=1, seed=seed).total_cost == best < 3000


def test_equal_orders_fill_their_trucks_under_legal_hours():
    names = [f"O{number}" for number in range(132)]
    problem = day(
        *(order(name, delivery=(24, 48), pallets=3) for name in names),
        legs=HAUL,
        settings={"service.fixed_h": 0.2, "service.per_visit_h": 0.5, "driver.rules": "eu"},
    )
    best = checked_cost(problem, *(names[low : low + 11] for low in range(0, 132, 11)))
    assert solve(problem, iterations=2, settings={"guided.bound": False}).total_cost <= best


@pytest.mark.parametrize("seed", range(3))
def test_orders_that_fill_a_counted_fleet_exactly_all_ship(seed):
    dice = random.Random(seed)
    pairs = [(dice.randint(9, 12), dice.randint(9, 12)) for _ in range(30)]
    loads = [load for a, b in pairs for load in (a, b, 33 - a - b)]
    dice.shuffle(loads)
    problem = day(
        *(order(f"O{number}", delivery=(24, 48), pallets=load) for number, load in enumerate(loads)),
        legs=HAUL,
        settings={"service.fixed_h": 0.2, "fleet.vehicles": ["standard"], "vehicles.standard.count": 30},
    )
    plan = solve(problem, iterations=15, seed=seed, settings={"guided.bound": False})
    assert (len(plan.routes), len(plan.unplanned)) == (30, 0)
