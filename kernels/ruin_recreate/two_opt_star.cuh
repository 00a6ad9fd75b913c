// 2-opt* (Potvin and Rousseau, 1995): swap the tails of two routes, here at the places where the ruin has cut them.
// A swap with an empty route splits a route in two. Twin of two_opt_star.py.

const int ANTS_PER_SWAP = 4, SWAPS_PER_SPLIT = 8;

// Whether the head of one route might go on with the tail of another.
DEVICE bool can_join(const Ant& ant, const RouteView& front, int head_size, const RouteView& back, int tail_start) {
    int tail_size = back.route.size - tail_start;
    if (!head_size || !tail_size) return true;
    int outer = front.positions[head_size - 1].member, inner = back.positions[tail_start].member;
    return head_size + tail_size <= ant.job.max_route_size && arc_costs(ant, outer, inner).onward <= MAX_ARC_COST;
}

// Of the first two drafts. The ant fails if they are then infeasible.
DEVICE void maybe_swap_tails(Ant& ant) {
    if (draw(ant, ANTS_PER_SWAP)) return;
    bool is_split = !draw(ant, SWAPS_PER_SPLIT) || ant.drafts < 2;
    int second = is_split ? empty_draft(ant, NO_ROUTE) : 1;  // the ruin has left room for one
    RouteView one = draft_view(ant, 0), other = draft_view(ant, second);
    int head = lesser(one.route.cut_at, one.route.size), other_head = lesser(other.route.cut_at, other.route.size);
    int tail = one.route.size - head, other_tail = other.route.size - other_head;
    if (head + other_head == 0 || tail + other_tail == 0) return;  // the swap would change nothing
    if (!can_join(ant, one, head, other, other_head) || !can_join(ant, other, other_head, one, head)) return;
    sync_lanes(ant.group);
    // What the shorter tail lacks lands beyond the other route's new end.
    for (int step = ant.group.lane; step < greater(tail, other_tail); step += ant.group.lanes) {
        int member = one.positions[head + step].member;
        one.positions[head + step].member = other.positions[other_head + step].member;
        other.positions[other_head + step].member = member;
    }
#pragma unroll 1
    for (int side = 0; side < 2; side++) {
        RouteView draft = draft_view(ant, side ? second : 0);
        int size = side ? other_head + tail : head + other_tail;
        if (draft.route.size) take_trucks(ant, draft.route.vehicle_type, -1);
        resize(ant, draft.route, size);
        if (!size) continue;
        add_work(ant, REFRESH_WORK * size);
        ant.has_failed = !refresh_route(ant, draft, ant.banned_types, false) || !draft.route.roads;
        if (ant.has_failed) return;
        take_trucks(ant, draft.route.vehicle_type, 1);
    }
}
