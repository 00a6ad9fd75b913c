// 2-opt* (Potvin and Rousseau, 1995): swap the tails of two routes, here at the places where the ruin has cut them.
// A swap with an empty route splits a route in two. Twin of two_opt_star.py.

const int ANTS_PER_SWAP = 4, SWAPS_PER_SPLIT = 8;

// Whether the head of one route might go on with the tail of another.
DEVICE bool can_join(const Subproblem& sub, int front, int head_size, int back, int tail_start) {
    int tail_size = sub.work.routes[back].size - tail_start;
    if (!head_size || !tail_size) return true;
    int outer = positions_of(sub, front)[head_size - 1].member, inner = positions_of(sub, back)[tail_start].member;
    return head_size + tail_size <= sub.job.max_route_size && arc_costs(sub, outer, inner).onward <= MAX_ARC_COST;
}

// Returns whether the routes are still feasible. If they are not, the move must be taken back.
DEVICE bool maybe_swap_tails(const Subproblem& sub) {
    if (draw(sub, ANTS_PER_SWAP)) return true;
    Route* routes = sub.work.routes;
    bool is_split = !draw(sub, SWAPS_PER_SPLIT) || sub.counters.changed_routes < 2;
    int one = sub.work.undo_log[0].route, other = is_split ? unused_route(sub) : sub.work.undo_log[1].route;
    int head = lesser(routes[one].cut_at, routes[one].size);
    int other_head = is_split ? 0 : lesser(routes[other].cut_at, routes[other].size);
    int tail = routes[one].size - head, other_tail = routes[other].size - other_head;
    if (head + other_head == 0 || tail + other_tail == 0) return true;  // the swap would change nothing
    if (!can_join(sub, one, head, other, other_head) || !can_join(sub, other, other_head, one, head)) return true;
    save_for_undo(sub, other);
    Position *ours = positions_of(sub, one) + head, *theirs = positions_of(sub, other) + other_head;
    // What the shorter tail lacks lands beyond the other route's new end.
#pragma unroll 1
    for (int step = 0; step < greater(tail, other_tail); step++) {
        int member = ours[step].member;
        ours[step].member = theirs[step].member;
        theirs[step].member = member;
    }
    bool is_feasible = true;
#pragma unroll 1
    for (int side = 0; side < 2; side++) {
        int number = side ? other : one, size = side ? other_head + tail : head + other_tail;
        if (routes[number].size) book_route(sub, number, -1);
        routes[number].size = is_feasible ? size : 0;
        update_load(sub, number);
        if (!routes[number].size) continue;
        sub.counters.work += REFRESH_WORK * size;
        is_feasible = refresh_route(sub, number, sub.counters.banned_types, false) && routes[number].roads;
        if (is_feasible) book_route(sub, number, 1);
        else routes[number].size = 0;
    }
    return is_feasible;
}
