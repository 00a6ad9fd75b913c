// The cost of any sequence of orders, or -1 where it breaks a rule. A thread owns a route.

KERNEL cost_routes(Items items, DayArrays day, Places places, Routes routes, Costing job) {
    int route = own_item();
    if (route >= items.count) return;
    int start = routes.start[route], size = routes.size[route], previous = routes.orders[start];
    job.cost[route] = -1;
    Head head = head_of(day, previous);
    Truck truck = begin(day.orders[previous]);
    i64 roads = day.roads[previous], cost = 0;
    if (size == 1) {  // a lone order ships however long it waits
        int wait;
        bool punctual = waiting_of(day, truck, day.orders[previous], wait);
        cost = cost_of(day, head, truck, day.orders[previous], wait);
        if (punctual && cost < BIG && is_short_enough(day, truck)) job.cost[route] = cost;
        return;
    }
    Verdict verdict = DEAD;
    for (int place = start + 1; place < start + size; place++) {
        int order = routes.orders[place];
        const Order& last = day.orders[order];
        Link link;
        roads &= day.roads[order];
        if (!link_of(day, places, previous, order, link) || !roads || !in_time(day, truck, link, last)) return;
        truck = extend(day, truck, link, last);
        verdict = appraise(day, head, truck, last, cost);
        if (verdict == DEAD) return;
        previous = order;
    }
    if (verdict == FEASIBLE && size <= day.max_orders) job.cost[route] = cost;
}
