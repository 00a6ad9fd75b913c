// The cost of any sequence of orders, and a route's timeline. A thread owns a route.

// -1 where it breaks a rule other than `min_orders`.
KERNEL cost_routes(Items items, DayArrays day, Places places, Stops stops, Routes routes, Costing job) {
    int route = own_item();
    if (route >= items.count) return;
    int start = routes.start[route], size = routes.size[route], previous = routes.orders[start], wait;
    job.cost[route] = job.floor[route] = -1;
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
    i64 floor = cost;
    if (CONTRACTS) {
        Deal deal = strike(day, places, stops, Listed{routes.orders + start}, size, truck, job.banned, BIG);
        cost = deal.cost;
        floor = deal.floor;
    }
    job.cost[route] = cost < BIG ? cost : -1;
    job.floor[route] = floor < BIG ? floor : -1;
}

// Schedule one route. A thread owns one way to drive it.
KERNEL trace_route(Items items, Stops stops, Tracing job) {
    int item = own_item();
    if (item >= items.count) return;
    if (job.room) job.notes[0] = 0, job.notes[1] = -1;
    if (!LEGAL) return;
    const int* way = job.ways + 3 * item;
    Call calls[MAX_CALLS];
    for (int place = 0; place < job.count; place++)
        calls[place] = {place, place ? job.calls[2 * place] : way[0], job.calls[2 * place + 1], 0};
    Request request = {way[1], way[2], BIG, {job.notes, (int)job.room}, job.daytimes, (int)job.days};
    i64 cost = schedule(stops, calls, job.count, request).cost;
    job.cost[item] = cost < BIG ? cost : -1;
}
