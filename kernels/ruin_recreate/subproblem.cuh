// A subproblem's state, and the steps on it that ruining and recreating share. Twin of subproblem.py.
//
// A function that takes a Group is called by all its lanes. Any other that changes the state is called by lane 0 alone.

const int MAX_ARC_COST = 1 << 26, INFEASIBLE_ARC = 1 << 29, TAKES_NO_ORDER = 0x7fffffff;
const int MEMBER_MASK = (1 << MEMBER_BITS) - 1, EVALUATION_WORK = 20;

// This is in shared memory, so that it takes no registers and every lane sees it.
struct SharedState {
    Workspace work;
    Counters counters;
};

struct Subproblem {
    const DayArrays& day;
    const Places& places;
    const Stops& stops;
    const RuinRecreateJob& job;
    const Workspace& work;
    Counters& counters;
    int* spare_trucks;  // per counted type
    int end;            // the number of members, which is also the member that stands for either end of a route
};

// The subproblem's next random number below the bound.
DEVICE i64 draw(const Subproblem& sub, i64 bound) { return random_below(sub.counters.key, ++sub.counters.draws, bound); }

DEVICE const Order& order_of(const Subproblem& sub, int member) { return sub.day.orders[sub.work.members[member].order]; }

DEVICE Position* positions_of(const Subproblem& sub, int number) {
    return sub.work.positions + number * ((int)sub.job.max_route_size + 1);
}

DEVICE Arc& arc_of(const Subproblem& sub, int outer, int inner) { return sub.work.arcs[outer * sub.end + inner]; }

// Both directions lie in the member's own row, so that pricing its insertions reads that row alone.
DEVICE ArcCosts& arc_costs(const Subproblem& sub, int member, int other) {
    return sub.work.arc_costs[member * (sub.end + 1) + other];
}

DEVICE int clamped_ticks(const Subproblem& sub, i64 cents) {
    return (int)clamp<i64>(ticks_of(sub.job.scale, greater(cents, -(1LL << 42))), -2 * MAX_ARC_COST, MAX_ARC_COST);
}

// Work out the arcs from one member to all others, and their costs. Each lane takes one inner member at a time.
DEVICE void table_arcs(const Group& group, const Subproblem& sub, int outer) {
    const DayArrays& day = sub.day;
    int first = sub.work.members[outer].order;
    const Order& head = day.orders[first];
    if (group.lane == 0) {
        sub.work.members[outer].own_cost = clamped_ticks(sub, order_term(day, head));
        arc_costs(sub, outer, sub.end) = {clamped_ticks(sub, first_order_term(day, first)), clamped_ticks(sub, haul_term(day, head))};
    }
    RouteState alone = route_of_one(head);
    for (int inner = group.lane; inner < sub.end; inner += group.lanes) {
        const Order& last = order_of(sub, inner);
        Arc arc;
        bool is_allowed = arc_between(day, sub.places, first, sub.work.members[inner].order, arc) &&
                          fits_inside(day, alone.times, arc, last) && head.size + last.size <= head.capacity &&
                          can_grow(day, extend(day, alone, arc, last), last);
        int cost = arc.metres >= 0 ? clamped_ticks(sub, arc_term(day, arc)) : MAX_ARC_COST;
        arc_costs(sub, outer, inner).onward = arc_costs(sub, inner, outer).inward = is_allowed ? cost : cost + INFEASIBLE_ARC;
        arc_of(sub, outer, inner) = arc;
    }
}

DEVICE void update_load(const Subproblem& sub, int number) {
    const Route& route = sub.work.routes[number];
    sub.work.loads[number] = 0 < route.size && route.size < sub.job.max_route_size ? route.totals.size : TAKES_NO_ORDER;
}

// Some member must be removed at this moment, or every route could be in use.
DEVICE int unused_route(const Subproblem& sub) {
    int number = 0;
    while (number < sub.counters.routes && sub.work.routes[number].size) number++;
    if (number == sub.counters.routes) {
        sub.counters.routes++;
        sub.work.routes[number].size = sub.work.routes[number].is_changed = 0;
        update_load(sub, number);
    }
    return number;
}

// Take so many trucks of a type from the spare ones. A negative number gives them back.
DEVICE void take_trucks(const Subproblem& sub, int vehicle_type, int trucks) {
    if (!CONTRACTS || vehicle_type == UNCOUNTED) return;
    sub.spare_trucks[vehicle_type] -= trucks;
    if (sub.spare_trucks[vehicle_type] <= 0) sub.counters.banned_types |= 1LL << vehicle_type;
    else sub.counters.banned_types &= ~(1LL << vehicle_type);
}

// Charge the ant for a route and its truck if the sign is 1, and refund both if it is -1.
DEVICE void book_route(const Subproblem& sub, int number, int sign) {
    sub.counters.cost_change += sign * sub.work.routes[number].cost;
    take_trucks(sub, sub.work.routes[number].vehicle_type, sign);
}

// The lanes work out the subproblem's first routes side by side, so the work is added atomically.
template <class Sequence>
DEVICE Evaluation evaluate_sequence(const Subproblem& sub, const Sequence& order_at, int size, const RouteState& state,
                                    i64 banned_types, i64 ceiling) {
    Evaluation found = evaluate_exact(sub.day, sub.places, sub.stops, order_at, size, state, banned_types, ceiling);
    atomic_add(&sub.counters.work, EVALUATION_WORK + found.work);
    return found;
}

// Work out all else about a route from its members. Returns whether it is feasible.
//
// A route of one member goes whichever way is cheapest, which may be with a carrier or not at all. With `needs_truck` it
// takes a truck if it can, so that others may join it.
DEVICE bool refresh_route(const Subproblem& sub, int number, i64 banned_types, bool needs_truck) {
    const DayArrays& day = sub.day;
    Route& route = sub.work.routes[number];
    Position* positions = positions_of(sub, number);
    Member* members = sub.work.members;
    int size = route.size, outer = positions[0].member, first = members[outer].order;
    RouteState state = route_of_one(day.orders[first]);
    route.vehicle_type = UNCOUNTED;
    positions[0].arc_cost = arc_costs(sub, outer, sub.end).inward;
    members[outer].prefix = state.times;
    members[outer].route = number;
    i64 roads = day.roads[first], accounted = positions[0].arc_cost + members[outer].own_cost, cost = day.lone_cost[first];
#pragma unroll 1
    for (int place = 1; place < size; place++) {
        int inner = positions[place].member, arc_cost = positions[place].arc_cost = arc_costs(sub, outer, inner).onward;
        const Order& order = order_of(sub, inner);
        if (arc_cost > MAX_ARC_COST || !fits_inside(day, state.times, arc_of(sub, outer, inner), order)) return false;
        state = extend(day, state, arc_of(sub, outer, inner), order);
        roads &= day.roads[members[inner].order];
        accounted += arc_cost + members[inner].own_cost;
        members[inner].prefix = state.times;
        members[inner].route = number;
        outer = inner;
    }
    positions[size] = {sub.end, arc_costs(sub, outer, sub.end).onward};
    if (size > 1 && evaluate_fast(day, head_of(day, first), state, order_of(sub, outer), cost) != FEASIBLE) return false;
    Evaluation found = costing(cost);
    if (CONTRACTS && (size > 1 || needs_truck || (day.counted_types && day.min_orders == 1))) {
        auto order_at = [=](int place) { return members[positions[place].member].order; };
        Evaluation exact = evaluate_sequence(sub, order_at, size, state, banned_types, size > 1 || needs_truck ? BIG : cost);
        if (exact.cost < BIG) found = exact;
        else if (size > 1) return false;
    }
    route.totals = state.totals;
    route.roads = roads;
    route.vehicle_type = found.vehicle_type;
    route.cost = found.cost;
    route.timing_cost = found.timing_cost;
    route.slack = ticks_of(sub.job.scale, found.cost - found.timing_cost) - accounted - positions[size].arc_cost;
    route.known_prefixes = size;
    route.known_suffixes = 0;
    update_load(sub, number);
    return true;
}

// Call this before every change to a route.
DEVICE void save_for_undo(const Subproblem& sub, int number) {
    Route& route = sub.work.routes[number];
    if (route.is_changed) return;
    sub.work.undo_log[sub.counters.changed_routes++] = {route, number};
    route.is_changed = 1;
    if (!route.size) return;
#pragma unroll 1
    for (int place = 0; place <= route.size; place++)
        sub.work.undo_positions[sub.counters.saved_positions++] = positions_of(sub, number)[place];
}

DEVICE void undo(const Subproblem& sub) {
    const Position* saved = sub.work.undo_positions;
#pragma unroll 1
    for (int slot = 0; slot < sub.counters.changed_routes; slot++) {
        int number = sub.work.undo_log[slot].route;
        Route& route = sub.work.routes[number];
        if (route.size) take_trucks(sub, route.vehicle_type, -1);
        route = sub.work.undo_log[slot].before;
        route.known_prefixes = route.known_suffixes = 0;
        if (route.size) {
            take_trucks(sub, route.vehicle_type, 1);
#pragma unroll 1
            for (int place = 0; place <= route.size; place++) {
                Position position = positions_of(sub, number)[place] = *saved++;
                if (place < route.size) sub.work.members[position.member].route = number;
            }
        }
        update_load(sub, number);
    }
}

// Keep the present ant's changes, or take them back.
DEVICE void finish_move(const Subproblem& sub, bool is_accepted) {
    Counters& counters = sub.counters;
    if (is_accepted) {
#pragma unroll 1
        for (int slot = 0; slot < counters.changed_routes; slot++) sub.work.routes[sub.work.undo_log[slot].route].is_changed = 0;
    } else {
        undo(sub);
    }
    counters.changed_routes = counters.saved_positions = counters.removed = 0;
    counters.cost_change = 0;
}
