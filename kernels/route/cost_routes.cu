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
        if (punctual && cost < BIG && greater(truck.pick_drive, truck.drop_drive) <= day.daily_drive)
            job.cost[route] = cost;
        return;
    }
    Verdict verdict = DEAD;
    for (int place = start + 1; place < start + size; place++) {
        int order = routes.orders[place];
        const Order& last = day.orders[order];
        Leg pick = leg(places, places.ends[previous].last_pickup, places.ends[order].first_pickup);
        Leg drop = leg(places, places.ends[order].last_delivery, places.ends[previous].first_delivery);
        roads &= day.roads[order];
        if (pick.metres < 0 || drop.metres < 0 || last.goods != head.goods || !roads) return;
        if (!in_time(truck, last, pick.seconds, drop.seconds)) return;
        truck = extend(truck, last, pick.seconds, drop.seconds, pick.metres + drop.metres);
        verdict = appraise(day, head, truck, last, cost);
        if (verdict == DEAD) return;
        previous = order;
    }
    if (verdict == FEASIBLE && size <= day.max_orders) job.cost[route] = cost;
}
