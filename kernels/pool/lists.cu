// Fill a list of routes, pack it, and rid it of doubles.

// Write the route that an order leads, if it saves anything, into its slot. A thread owns an order.
KERNEL list_plan(Items items, Links plan, Routes out, Listing job) {
    int first = own_item();
    if (first >= items.count) return;
    int slot = first * job.width, size = 0;
    for (int order = plan.saving[first] > 0 ? first : -1; order >= 0; order = plan.next[order])
        out.orders[slot + size++] = order;
    out.start[first] = slot;
    out.size[first] = size;
    out.saving[first] = plan.saving[first];
    out.flow[first] = 0;
}

// Flag the slots that hold a route. A thread owns a slot.
KERNEL flag_routes(Items items, Routes routes, Sorting job) {
    int route = own_item();
    if (route >= items.count) return;
    job.keep[route] = routes.size[route] ? KEPT + routes.size[route] : 0;
}

// A key that sorts routes by size and lowest order, and brings those of one set together.
// A thread owns a route.
KERNEL hash_routes(Items items, Routes routes, Sorting job) {
    int route = own_item();
    if (route >= items.count) return;
    int start = routes.start[route], size = routes.size[route];
    i64 mixed = 0, lowest = BIG;
    for (int place = start; place < start + size; place++) {
        mixed += draw(0, routes.orders[place]) >> 9;
        lowest = lesser<i64>(lowest, routes.orders[place]);
    }
    job.sets[route] = mixed;
    job.keys[route] = (((lesser(size, 7) << 20 | lowest) << 16 | (mixed & 0xFFFF)) << INDEX_BITS) | route;
}

// Keep the cheapest sequence of each set of orders; of equals, the oldest. A thread owns a sorted key.
KERNEL drop_doubles(Items items, Routes routes, Sorting job) {
    int place = own_item();
    if (place >= items.count) return;
    int route = route_of(job.keys[place]);
    i64 bucket = job.keys[place] >> INDEX_BITS;
    job.keep[place] = 0;
    for (int way = -1; way <= 1; way += 2)
        for (int near = place + way; near >= 0 && near < job.count; near += way) {
            if (job.keys[near] >> INDEX_BITS != bucket) break;
            int other = route_of(job.keys[near]);
            if (job.sets[other] == job.sets[route] && routes.saving[other] + (way < 0) > routes.saving[route]) return;
        }
    job.keep[place] = KEPT + routes.size[route];
}

// Append the flagged routes to another list, packed tight. A thread owns a route.
KERNEL copy_routes(Items items, Routes source, Routes target, Copying job) {
    int place = own_item();
    if (place >= items.count) return;
    i64 before = place ? job.ends[place - 1] : 0;
    if (job.ends[place] == before) return;
    int route = job.sorted ? route_of(job.keys[place]) : place, size = source.size[route];
    int slot = job.routes + (before >> 32), start = job.stops + (before & (KEPT - 1)), origin = source.start[route];
    target.start[slot] = start;
    target.size[slot] = size;
    target.saving[slot] = source.saving[route];
    target.flow[slot] = source.flow[route];
    for (int step = 0; step < size; step++) target.orders[start + step] = source.orders[origin + step];
}
