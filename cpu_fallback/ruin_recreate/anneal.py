"""Ruin and recreate under simulated annealing, on one subproblem (SISR; Christiaens and Vanden Berghe, 2020).

An ant is one iteration. It starts at an order that it draws by the pheromone, removes strings of orders around it,
may swap two tails, and inserts the orders again. Its move is kept if it passes the Metropolis test. An ant that lowers
the cost lays pheromone on the orders that it moved.
"""

from typing import Any

from cpu_fallback.fixed_point import UNIFORM_BITS, metropolis_threshold, random_bits, ticks_of
from cpu_fallback.intrinsics import device, is_raised, own_workspace, quotient, stack_struct, view
from cpu_fallback.ruin_recreate.recreate import dissolve_losing_routes, insert_member
from cpu_fallback.ruin_recreate.ruin import ruin, sort_removed
from cpu_fallback.ruin_recreate.subproblem import (
    MEMBER_MASK,
    Subproblem,
    draw,
    finish_move,
    order_of,
    positions_of,
    refresh_route,
    table_arcs,
    take_trucks,
)
from cpu_fallback.ruin_recreate.two_opt_star import maybe_swap_tails
from cpu_fallback.solution.assignments import assign
from cpu_fallback.structs.day import DayArrays, Places
from cpu_fallback.structs.fields import Int32Array
from cpu_fallback.structs.ruin_recreate import MAX_PHEROMONE, Counters, Route, RuinRecreateJob, Workspace
from cpu_fallback.structs.schedule import Stops
from cpu_fallback.structs.solution import NO_ORDER, ON_TRUCK, UNCOUNTED, Solution
from cpu_fallback.structs.units import Lookups
from cpu_fallback.variant import CONTRACTS

LEAST_PHEROMONE = MAX_PHEROMONE * 3 // 32  # it evaporates toward this, so that every order keeps a fair chance
EVAPORATION_BITS = 6  # an ant that gains nothing takes 1/64 of the pheromone above that

_new_counters = stack_struct(Counters)


@device
def _count_members(assignments: Any, first_orders: Int32Array, routes: int) -> int:
    members = 0
    for number in range(routes):
        order = first_orders[number]
        while order != NO_ORDER:
            members += 1
            order = assignments[order].next
    return members


@device
def _read_routes(sub: Subproblem, assignments: Any, first_orders: Int32Array) -> bool:
    """Number the members, table their arcs and work out their routes. Returns False if the run is being stopped."""
    member = 0
    for number in range(sub.counters.routes):
        route, order = sub.work.routes[number], first_orders[number]
        route.size = route.is_changed = 0
        while order != NO_ORDER:
            sub.work.members[member].order = order
            positions_of(sub, number)[route.size].member = member
            route.size += 1
            member += 1
            order = assignments[order].next
    for member in range(sub.end):
        table_arcs(sub, member)
    for number in range(sub.counters.routes):
        if is_raised(sub.day.halt):
            return False
        vehicle_type = assignments[first_orders[number]].vehicle_type
        is_counted = vehicle_type != UNCOUNTED
        refresh_route(sub, number, ~(1 << vehicle_type) if is_counted else -1, is_counted)  # it keeps its type
    for vehicle_type in range(sub.day.counted_types):
        take_trucks(sub, vehicle_type, 0)  # this bans the types with no spare truck
    return True


@device
def _write_route(sub: Subproblem, assignments: Any, number: int) -> None:
    route, positions, members = sub.work.routes[number], positions_of(sub, number), sub.work.members
    first, saving = members[positions[0].member].order, -route.cost
    if route.size == 1 and route.vehicle_type == UNCOUNTED:
        assign(assignments[first], first, NO_ORDER, sub.day.lone_status[first])
        return
    for place in range(route.size):
        order = members[positions[place].member].order
        following = members[positions[place + 1].member].order if place + 1 < route.size else NO_ORDER
        assign(assignments[order], first, following, ON_TRUCK)
        saving += sub.job.true_lone_cost[order]
    assignments[first].saving, assignments[first].vehicle_type = saving, route.vehicle_type


@device
def _draw_seed(sub: Subproblem, pheromone: Int32Array) -> int:
    """A member, with a chance in proportion to its pheromone, by rejection sampling."""
    seed = draw(sub, sub.end)
    while draw(sub, MAX_PHEROMONE) >= pheromone[sub.work.members[seed].order]:
        seed = draw(sub, sub.end)
    return seed


@device
def _update_pheromone(sub: Subproblem, pheromone: Int32Array) -> None:
    for slot in range(sub.counters.removed if sub.job.deposit else 0):
        order = sub.work.members[sub.work.removed[slot] & MEMBER_MASK].order
        if sub.counters.cost_change < 0:
            pheromone[order] = min(MAX_PHEROMONE, pheromone[order] + sub.job.deposit)
        else:
            pheromone[order] -= (pheromone[order] - LEAST_PHEROMONE) >> EVAPORATION_BITS


@device
def _squared_fill(route: Route, capacity: int) -> int:
    """Of a counted truck, with 20 binary places."""
    if not route.size or route.vehicle_type == UNCOUNTED:
        return 0
    fill = quotient(route.totals.size << 10, capacity)
    return fill * fill


@device
def _packing_reward(sub: Subproblem) -> int:
    """In ticks. The squares of the fills rise when an ant gathers the fleet's free room on fewer trucks."""
    squares, capacity = 0, order_of(sub, 0).capacity
    for slot in range(sub.counters.changed_routes):
        entry = sub.work.undo_log[slot]
        squares += _squared_fill(sub.work.routes[entry.route], capacity) - _squared_fill(entry.before, capacity)
    return (squares * sub.job.packing_reward) >> 20


@device
def _run_ant(sub: Subproblem, lookups: Lookups, pheromone: Int32Array) -> None:
    counters, job = sub.counters, sub.job
    seed = _draw_seed(sub, pheromone)
    if CONTRACTS and job.opens_at_a_loss:
        counters.overpay = max(0, draw(sub, 6) - 2)  # half of the ants pay no more than the lone cost
    ruin(sub, seed)
    if not maybe_swap_tails(sub):
        finish_move(sub, False)  # no member is removed now, so the rest changes nothing
    sort_removed(sub)
    for slot in range(counters.removed):
        insert_member(sub, sub.work.removed[slot] & MEMBER_MASK)
    if CONTRACTS:
        dissolve_losing_routes(sub)
    change = ticks_of(job.scale, counters.cost_change)
    if CONTRACTS and job.packing_reward:
        change -= _packing_reward(sub)
    _update_pheromone(sub, pheromone)
    finish_move(sub, change <= metropolis_threshold(lookups, draw(sub, 1 << UNIFORM_BITS), job.temperature))


@device
def ruin_and_recreate(
    item: int,
    day: DayArrays,
    places: Places,
    stops: Stops,
    lookups: Lookups,
    solutions: Solution,
    job: RuinRecreateJob,
    workspaces: Workspace,
) -> None:
    number, counters = job.offset + item, _new_counters()
    assignments = view(solutions.assignments, job.solution[number] * day.order_count, day.order_count)
    pheromone = view(job.pheromone, job.solution[number] * day.order_count, day.order_count)
    counters.key, counters.routes = random_bits(job.key, number), job.start[number + 1] - job.start[number]
    first_orders = view(job.first_orders, job.start[number], counters.routes)
    sub = Subproblem(
        day=day,
        places=places,
        stops=stops,
        job=job,
        work=own_workspace(workspaces, item),
        counters=counters,
        spare_trucks=view(job.spare_trucks, number * day.counted_types, day.counted_types),
        end=_count_members(assignments, first_orders, counters.routes),
    )
    if not _read_routes(sub, assignments, first_orders):
        return
    ants = 0
    while counters.work < job.work_per_member * sub.end and not is_raised(day.halt):
        _run_ant(sub, lookups, pheromone)
        ants += 1
    job.ants_run[item] += ants
    for route in range(counters.routes):
        if sub.work.routes[route].size:
            _write_route(sub, assignments, route)
