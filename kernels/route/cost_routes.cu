// The cost of any sequence of orders, and a route's timeline. A thread owns a route.

// -1 where it breaks a rule other than `min_orders`.
KERNEL cost_routes(Items items, DayArrays day, Places places, Stops stops, Routes routes, Costing job) {
    int route = own_item();
    if (route >= items.count) return;
    int start = routes.start[route], size = routes.size[route], previous = routes.orders[start], wait;
    job.cost[route] = job.counted[route] = -1;
    Head head = head_of(day, previous);
    Truck truck = begin(day.orders[previous]);
    // A lone order ships however long it waits.
    bool sound = waiting_of(day, truck, day.orders[previous], 0, wait) && is_short_enough(day, truck);
    i64 roads = day.roads[previous], cost = cost_of(day, head, truck, day.orders[previous], wait);
    for (int place = start + 1; place < start + size; place++) {
        int order = routes.orders[place];
        const Order& last = day.orders[order];
        Link link;
        roads &= day.roads[order];
        if (!link_of(day, places, previous, order, link) || !roads || !in_time(day, truck, link, last)) return;
        truck = extend(day, truck, link, last);
        Verdict verdict = appraise(day, head, truck, last, cost);
        if (verdict == DEAD) return;
        previous = order, sound = verdict == FEASIBLE;
    }
    if (!sound || size > day.max_orders) return;
    if (CONTRACTS) {
        Deal deal = strike(day, places, stops, Listed{routes.orders + start}, size, truck, job.banned, BIG);
        cost = deal.cost, job.counted[route] = deal.counted;
    }
    job.cost[route] = cost < BIG ? cost : -1;
}

KERNEL trace_route(Items items, Stops stops, Tracing job) {
    if (own_item() >= items.count) return;
    job.notes[0] = 0, job.notes[1] = -1;
    if (!LEGAL) return;
    Call calls[MAX_CALLS];
    bool sure = true;
    for (int place = 0; place < job.count; place++)
        calls[place] = {job.calls[3 * place], job.calls[3 * place + 1], job.calls[3 * place + 2], 0};
    schedule(stops, {job.notes, (int)job.room}, calls, job.count, job.home_s, job.span, BIG, sure);
}
