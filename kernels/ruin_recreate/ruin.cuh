// Ruin: SISR's adjacent string removal (Christiaens and Vanden Berghe, 2020). Twin of ruin.py, which explains the
// constants. The lanes look for the nearest member side by side, and lane 0 removes the strings.

const int MEAN_REMOVED = 10, MAX_STRING = 10, UNASSIGNED_RETRIED = 3, REFRESH_WORK = 8;

// The member nearest to the seed on a route that this ant has not changed, or -1.
DEVICE int nearest_member(const Group& group, const Subproblem& sub, int seed, int tie_breaker) {
    i64 best = BIG;
    for (int member = group.lane; member < sub.end; member += group.lanes) {
        i64 distance = arc_costs(sub, seed, member).onward & (INFEASIBLE_ARC - 1);
        i64 key = (distance << MEMBER_BITS) | (member ^ tie_breaker);
        if (key >= best) continue;
        int number = sub.work.members[member].route;
        if (number >= 0 && !sub.work.routes[number].is_changed) best = key;
    }
    best = group_min(group, best);
    return best == BIG ? -1 : (int)(best & MEMBER_MASK) ^ tie_breaker;
}

DEVICE void remove_member(const Subproblem& sub, int member) {
    sub.work.removed[sub.counters.removed++] = member;
    sub.work.members[member].route = -1;
}

// Remove a string that spans the member. Half of the strings are split: they spare a run in their middle.
DEVICE void remove_string(const Subproblem& sub, int member, bool is_whole_route) {
    int number = sub.work.members[member].route;
    Route& route = sub.work.routes[number];
    Position* positions = positions_of(sub, number);
    int size = route.size, own_place = 0;
    save_for_undo(sub, number);
    while (positions[own_place].member != member) own_place++;
    int length = is_whole_route ? size : 1 + draw(sub, lesser(size, MAX_STRING)), spared = 0;
    if (1 < length && length < size && draw(sub, 2)) spared = 1 + draw(sub, size - length);
    int span = length + spared, start = greater(0, own_place - span + 1);
    start += draw(sub, lesser(own_place, size - span) - start + 1);
    int first_spared = spared ? start + 1 + draw(sub, length - 1) : start, kept = start;
#pragma unroll 1
    for (int place = start; place < size; place++) {
        bool is_spared = first_spared <= place && place < first_spared + spared;
        if (place < start + span && !is_spared) remove_member(sub, positions[place].member);
        else positions[kept++].member = positions[place].member;
    }
    route.size = kept;
    route.cut_at = start;
    sub.counters.work += REFRESH_WORK * size;
    book_route(sub, number, -1);
    if (kept && refresh_route(sub, number, sub.counters.banned_types, sub.counters.overpay > 0)) {
        book_route(sub, number, 1);
        return;
    }
    // What is left waits too long, or has lost a shortcut of the matrix.
#pragma unroll 1
    for (int place = 0; place < kept; place++) remove_member(sub, positions[place].member);
    route.size = 0;
    update_load(sub, number);
}

// Take up the first few unassigned orders from a random route on.
DEVICE void remove_unassigned(const Subproblem& sub) {
    int routes = sub.counters.routes, number = draw(sub, routes), wanted = UNASSIGNED_RETRIED;
    for (int turn = 0; turn < routes && wanted; turn++) {
        number = number + 1 < routes ? number + 1 : 0;
        const Route& route = sub.work.routes[number];
        if (route.size != 1 || route.vehicle_type != UNCOUNTED || route.is_changed) continue;
        int member = positions_of(sub, number)->member;
        if (sub.day.lone_status[sub.work.members[member].order] != UNASSIGNED) continue;
        remove_string(sub, member, true);
        wanted--;
    }
}

// Only lane 0 need know the seed.
DEVICE void ruin(const Group& group, const Subproblem& sub, int seed) {
    int strings = 0, tie_breaker = 0;
    bool removes_seed_route = false;
    if (group.lane == 0) {
        const Route& seed_route = sub.work.routes[sub.work.members[seed].route];
        int longest = lesser(MAX_STRING, seed_route.size + 2);
        i64 capacity = order_of(sub, seed).capacity;
        // SISR's floor(U(1, 4 x MEAN_REMOVED / (1 + longest))), with eight binary places.
        strings = 1 + (draw(sub, (4 * MEAN_REMOVED << 8) / (1 + longest) - 256) >> 8);
        tie_breaker = draw(sub, MEMBER_MASK + 1);
        removes_seed_route = draw(sub, 4 * capacity) < capacity - seed_route.totals.size;
    }
    seed = from_lane(group, seed, 0);
    tie_breaker = from_lane(group, tie_breaker, 0);
    for (int member = seed; member >= 0;) {
        if (group.lane == 0) {
            // Carriers leave many orders alone, and such an order counts as a string only one time in four.
            bool is_alone = sub.work.routes[sub.work.members[member].route].size == 1;
            if (!(CONTRACTS && is_alone && draw(sub, 4) > 0)) strings--;
            remove_string(sub, member, removes_seed_route && member == seed);
            sub.counters.work += sub.end >> 1;
        }
        sync_lanes(group);
        member = from_lane(group, strings, 0) ? nearest_member(group, sub, seed, tie_breaker) : -1;
        sync_lanes(group);
    }
    if (CONTRACTS && sub.day.may_leave_unassigned && group.lane == 0) remove_unassigned(sub);
}

// SISR's rules, with its weights of 4, 4, 2 and 1. The lone cost stands for the distance from the depot.
DEVICE i64 sort_rank(const Subproblem& sub, int rule, int member) {
    const Order& order = order_of(sub, member);
    if (rule < 4) return 0;            // at random
    if (rule < 8) return -order.size;  // the largest first
    if (rule < 11) {                   // the farthest first, or the nearest
        i64 lone_cost = ticks_of(sub.job.scale, sub.day.lone_cost[sub.work.members[member].order]);
        return rule < 10 ? -lone_cost : lone_cost;
    }
    return order.pick_late - order.pick_early + order.drop_late - order.drop_early;  // the tightest windows first
}

// Put the removed members in the sequence in which they are to be inserted, by a rule drawn at random.
DEVICE void sort_removed(const Subproblem& sub) {
    i64* removed = sub.work.removed;
    int rule = draw(sub, 13);
#pragma unroll 1
    for (int slot = 0; slot < sub.counters.removed; slot++) {
        int member = (int)removed[slot], place = slot;
        i64 key = shift_left(shift_left(sort_rank(sub, rule, member), 16) | draw(sub, 1 << 16), MEMBER_BITS) | member;
        for (; place && removed[place - 1] > key; place--) removed[place] = removed[place - 1];
        removed[place] = key;
    }
}
