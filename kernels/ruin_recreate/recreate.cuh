// Recreate: SISR's greedy insertion with blinks (Christiaens and Vanden Berghe, 2020). Twin of recreate.py, which has the
// method and explains the constants. Each lane prices the positions of its own routes, and lane 0 evaluates the best.

const int PLACE_BITS = 8, POSITIONS_PER_BLINK = 100, MAX_SCHEDULES = 10, TOLERANCE = 128;
const int ROUTE_WORK = 8, VEHICLE_WORK = 16, POSITION_WORK = 40, INSERTION_WORK = 60;

// List each route with room for the member whose best position has a bound under the limit. Returns how many.
DEVICE int list_candidates(const Group& group, const Subproblem& sub, int member, i64 limit) {
    const Order& order = order_of(sub, member);
    int count = 0, routes = sub.counters.routes;
    i64 work = 0;
    for (int chunk = 0; chunk < routes; chunk += group.lanes) {
        int number = chunk + group.lane;
        i64 least = BIG;
        if (number < routes && sub.work.loads[number] <= order.capacity - order.size) {
            const Route& route = sub.work.routes[number];
            for (int place = 0; place <= route.size; place++) {
                i64 added = added_arc_cost(sub, number, place, new_arc_costs(sub, number, place, member));
                least = lesser(least, shift_left(added, PLACE_BITS) | place);
            }
            least -= shift_left(route.slack, PLACE_BITS);
            work += route.size + ROUTE_WORK;
        }
        bool is_candidate = least >> PLACE_BITS < limit;
        unsigned votes = ballot(group, is_candidate), lower_lanes = (1u << group.lane) - 1;
        if (is_candidate) sub.work.candidates[count + __popc(votes & lower_lanes)] = shift_left(least, MEMBER_BITS) | number;
        count += __popc(votes);
    }
    work = group_sum(group, work);
    if (group.lane == 0) sub.counters.work += work;
    sync_lanes(group);
    return count;
}

DEVICE i64 pop_best_candidate(const Subproblem& sub, int count) {
    i64* candidates = sub.work.candidates;
    int best = 0;
#pragma unroll 1
    for (int slot = 1; slot < count; slot++)
        if (candidates[slot] < candidates[best]) best = slot;
    i64 key = candidates[best];
    candidates[best] = candidates[count - 1];
    return key;
}

// The ticks by which a vehicle for the route and the member costs more than the bounds assume; BIG if none fits.
DEVICE i64 vehicle_surcharge(const Subproblem& sub, int number, int member, i64 banned_types) {
    const DayArrays& day = sub.day;
    const Route& route = sub.work.routes[number];
    const Position* positions = positions_of(sub, number);
    Head head = head_of(day, sub.work.members[positions[0].member].order);
    Totals totals = with_order(route.totals, order_of(sub, member));
    i64 metres = CONTRACTS ? route.totals.metres + order_of(sub, positions[route.size - 1].member).haul_m : 0;
    i64 cost = least_vehicle_cost(day, head, totals, head.direct_m >= 0 ? metres : 0, banned_types);
    i64 assumed = least_hire(day, head.order) + distance_cost(day.least_km_rate - day.detour_rate, metres);
    return cost >= BIG ? BIG : greater<i64>(0, ticks_of(sub.job.scale, cost - assumed));
}

// What the member costs on no shared route, given the trucks that are left.
DEVICE i64 cost_alone(const Subproblem& sub, int member) {
    int order = sub.work.members[member].order;
    i64 cost = sub.day.lone_cost[order];
    if (!CONTRACTS || !sub.day.counted_types || sub.day.min_orders > 1) return cost;
    auto order_at = [=](int) { return order; };
    RouteState alone = route_of_one(sub.day.orders[order]);
    return lesser(cost, evaluate_sequence(sub, order_at, 1, alone, sub.counters.banned_types, cost).cost);
}

DEVICE void open_route(const Subproblem& sub, int member, bool needs_truck) {
    int number = unused_route(sub);
    save_for_undo(sub, number);
    sub.work.routes[number].size = 1;
    positions_of(sub, number)->member = member;
    refresh_route(sub, number, sub.counters.banned_types, needs_truck);
    book_route(sub, number, 1);
}

// The ticks that a position's bound must be under, if it is to add fewer cents than these.
DEVICE i64 limit_for(const Subproblem& sub, int member, i64 least_added) {
    return ticks_of(sub.job.scale, least_added) - TOLERANCE - sub.work.members[member].own_cost;
}

DEVICE void insert_among_candidates(const Subproblem& sub, int member, int count, i64 least_added) {
    Counters& counters = sub.counters;
    i64 limit = limit_for(sub, member, least_added), roads = sub.day.roads[sub.work.members[member].order];
    int best_route = -1, best_place = 0, schedules = 0;
    Evaluation best = {};
    for (; count && schedules < MAX_SCHEDULES; count--) {
        i64 key = pop_best_candidate(sub, count), route_bound = key >> (MEMBER_BITS + PLACE_BITS);
        if (route_bound >= limit) break;
        int number = key & MEMBER_MASK, likeliest = (key >> MEMBER_BITS) & ((1 << PLACE_BITS) - 1);
        const Route& route = sub.work.routes[number];
        i64 banned_types = counters.banned_types;
        if (CONTRACTS && route.vehicle_type != UNCOUNTED) banned_types &= ~(1LL << route.vehicle_type);  // it may keep its truck
        i64 surcharge = vehicle_surcharge(sub, number, member, banned_types);
        counters.work += VEHICLE_WORK;
        if (surcharge >= BIG || !(route.roads & roads)) continue;
        // The likeliest position comes first, and then the others in sequence.
#pragma unroll 1
        for (int turn = -1; turn <= route.size && route_bound + surcharge < limit && schedules < MAX_SCHEDULES; turn++) {
            int place = turn < 0 ? likeliest : turn;
            ArcCosts costs = new_arc_costs(sub, number, place, member);
            i64 bound = added_arc_cost(sub, number, place, costs) - route.slack + surcharge;
            if (turn == likeliest || bound >= limit || greater(costs.inward, costs.onward) > MAX_ARC_COST) continue;
            if (!draw(sub, POSITIONS_PER_BLINK) || (CONTRACTS && is_raised(sub.day.halt))) continue;
            counters.work += POSITION_WORK;
            i64 work_before = counters.work;
            Evaluation found = evaluate_insertion(sub, number, place, member, banned_types, route.cost + least_added);
            if (CONTRACTS && sub.stops.needs_schedule && counters.work > work_before) schedules++;
            if (found.cost >= BIG) continue;
            best_route = number;
            best_place = place;
            best = found;
            least_added = found.cost - route.cost;
            limit = limit_for(sub, member, least_added);
        }
    }
    counters.work += INSERTION_WORK;
    if (best_route < 0) open_route(sub, member, counters.overpay > 1);
    else make_insertion(sub, best_route, best_place, member, best);
}

// Insert it at the cheapest position that is found, or else give it a route of its own.
DEVICE void insert_member(const Group& group, const Subproblem& sub, int member) {
    i64 least_added = !CONTRACTS || group.lane == 0 ? cost_alone(sub, member) : 0;  // cents
    if (CONTRACTS) least_added = from_lane(group, least_added + ((least_added * sub.counters.overpay) >> 1), 0);
    int count = list_candidates(group, sub, member, limit_for(sub, member, least_added));
    if (group.lane == 0) insert_among_candidates(sub, member, count, least_added);
    sync_lanes(group);
}

// Whether a route has orders enough, and costs no more than they would without it.
DEVICE bool pays(const Subproblem& sub, int number) {
    const Route& route = sub.work.routes[number];
    i64 lone_cost = 0;
    for (int place = 0; place < route.size; place++)
        lone_cost += sub.day.lone_cost[sub.work.members[positions_of(sub, number)[place].member].order];
    bool is_just_a_lone_order = route.size == 1 && route.cost == lone_cost && route.vehicle_type == UNCOUNTED;
    return is_just_a_lone_order || (route.cost <= lone_cost && route.size >= sub.day.min_orders);
}

// Where carriers are cheap, a truck has to be opened at a loss. Those that have not come to pay are dissolved.
DEVICE void dissolve_losing_routes(const Subproblem& sub) {
    for (int slot = 0, changed_routes = sub.counters.changed_routes; slot < changed_routes; slot++) {
        int number = sub.work.undo_log[slot].route, size = sub.work.routes[number].size;
        if (!size || pays(sub, number)) continue;
        book_route(sub, number, -1);
        for (int place = 0; place < size; place++) sub.work.dissolved[place] = positions_of(sub, number)[place].member;
        sub.work.routes[number].size = 0;
        update_load(sub, number);
        for (int place = 0; place < size; place++) open_route(sub, sub.work.dissolved[place], false);
    }
}
