// Evaluate and make the insertion of a member at one position of a route, by concatenating the segments of the route's
// prefix, the member, and the route's suffix (Savelsbergh, 1992; Vidal and others, 2013). Twin of insertion.py.

// Of the arcs into the member and out of it, if it took that position.
DEVICE ArcCosts new_arc_costs(const Subproblem& sub, int number, int place, int member) {
    const Position* positions = positions_of(sub, number);
    int outer = place ? positions[place - 1].member : sub.end;
    return {arc_costs(sub, member, outer).inward, arc_costs(sub, member, positions[place].member).onward};
}

// By how many ticks the route's arc costs would rise.
DEVICE i64 added_arc_cost(const Subproblem& sub, int number, int place, const ArcCosts& costs) {
    return (i64)costs.inward + costs.onward - positions_of(sub, number)[place].arc_cost;
}

// Of the members before a position, of which there is at least one.
DEVICE OuterSegments prefix_of(const Subproblem& sub, int number, int place) {
    Route& route = sub.work.routes[number];
    const Position* positions = positions_of(sub, number);
    Member* members = sub.work.members;
    int known = greater(1, route.known_prefixes), outer = positions[lesser(known, place) - 1].member;
    if (!route.known_prefixes) members[outer].prefix = route_of_one(order_of(sub, outer)).times;
    OuterSegments prefix = members[outer].prefix;
#pragma unroll 1
    for (int later = known; later < place; later++) {
        int inner = positions[later].member;
        prefix = members[inner].prefix = concatenate_inside(sub.day, prefix, arc_of(sub, outer, inner), order_of(sub, inner));
        outer = inner;
    }
    route.known_prefixes = greater(known, place);
    return prefix;
}

// Of the members from a position on, of which there is at least one.
DEVICE InnerSegments suffix_of(const Subproblem& sub, int number, int place) {
    Route& route = sub.work.routes[number];
    const Position* positions = positions_of(sub, number);
    Member* members = sub.work.members;
    int size = route.size, known = greater(1, route.known_suffixes), inner = positions[greater(size - known, place)].member;
    if (!route.known_suffixes) members[inner].suffix = inner_segments_of(order_of(sub, inner));
    InnerSegments suffix = members[inner].suffix;
#pragma unroll 1
    for (int earlier = size - known - 1; earlier >= place; earlier--) {
        int outer = positions[earlier].member;
        suffix = members[outer].suffix = concatenate_outside(sub.day, order_of(sub, outer), arc_of(sub, outer, inner), suffix);
        inner = outer;
    }
    route.known_suffixes = greater(known, size - place);
    return suffix;
}

DEVICE Totals totals_with(const Subproblem& sub, int number, int place, int member) {
    const Route& route = sub.work.routes[number];
    const Position* positions = positions_of(sub, number);
    Totals totals = with_order(route.totals, order_of(sub, member));
    if (place) totals = with_arc(totals, arc_of(sub, positions[place - 1].member, member), 1);
    if (place == route.size) return totals;
    totals = with_arc(totals, arc_of(sub, member, positions[place].member), 1);
    return place ? with_arc(totals, arc_of(sub, positions[place - 1].member, positions[place].member), -1) : totals;
}

// The route with the member at that position. It costs BIG if it breaks a rule, or reaches the ceiling.
DEVICE Evaluation evaluate_insertion(const Subproblem& sub, int number, int place, int member, i64 banned_types, i64 ceiling) {
    const DayArrays& day = sub.day;
    const Position* positions = positions_of(sub, number);
    const Member* members = sub.work.members;
    const Order& order = order_of(sub, member);
    int size = sub.work.routes[number].size;
    OuterSegments times = route_of_one(order).times;
    if (place) {
        const Arc& arc = arc_of(sub, positions[place - 1].member, member);
        times = prefix_of(sub, number, place);
        if (!fits_inside(day, times, arc, order)) return costing(BIG);
        times = concatenate_inside(day, times, arc, order);
    }
    if (place < size) {
        const Arc& arc = arc_of(sub, member, positions[place].member);
        InnerSegments suffix = suffix_of(sub, number, place);
        if (!fits_inside(day, times, arc, suffix)) return costing(BIG);
        times = concatenate_inside(day, times, arc, suffix);
    }
    auto order_at = [=](int new_place) {
        int old_place = new_place > place ? new_place - 1 : new_place;
        return members[new_place == place ? member : positions[old_place].member].order;
    };
    RouteState state = {totals_with(sub, number, place, member), times};
    i64 cost;
    Verdict verdict = evaluate_fast(day, head_of(day, order_at(0)), state, day.orders[order_at(size)], cost);
    if (verdict != FEASIBLE || cost >= ceiling) return costing(BIG);
    return CONTRACTS ? evaluate_sequence(sub, order_at, size + 1, state, banned_types, ceiling) : costing(cost);
}

DEVICE void make_insertion(const Subproblem& sub, int number, int place, int member, const Evaluation& found) {
    save_for_undo(sub, number);
    book_route(sub, number, -1);
    Route& route = sub.work.routes[number];
    Position* positions = positions_of(sub, number);
    ArcCosts costs = new_arc_costs(sub, number, place, member);
    int size = route.size;
    i64 added = ticks_of(sub.job.scale, found.cost - found.timing_cost) - ticks_of(sub.job.scale, route.cost - route.timing_cost);
    route.slack += added - added_arc_cost(sub, number, place, costs) - sub.work.members[member].own_cost;
    route.totals = totals_with(sub, number, place, member);
    route.roads &= sub.day.roads[sub.work.members[member].order];
    route.cost = found.cost;
    route.timing_cost = found.timing_cost;
    route.vehicle_type = found.vehicle_type;
#pragma unroll 1
    for (int later = size; later >= place; later--) positions[later + 1] = positions[later];
    positions[place] = {member, costs.inward};
    positions[place + 1].arc_cost = costs.onward;
    route.size = size + 1;
    route.known_prefixes = lesser(route.known_prefixes, place);
    route.known_suffixes = lesser(route.known_suffixes, size - place);
    sub.work.members[member].route = number;
    update_load(sub, number);
    book_route(sub, number, 1);
}
