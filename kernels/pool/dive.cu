// One round of a dive: fix the routes that the relaxation likes best.

// A key that sorts routes by falling flow. A thread owns a route.
KERNEL key_flows(Items items, Routes pool, Diving job) {
    int route = own_item();
    if (route >= items.count) return;
    job.keys[route] = (i64)(MAX_FLOW - pool.flow[route]) << INDEX_BITS | route;
}

// The routes that the relaxation likes best each claim their orders. A thread owns a route.
KERNEL claim_orders(Items items, Routes pool, Diving job) {
    int rank = own_item();
    if (rank >= items.count) return;
    int route = route_of(job.keys[rank]), start = pool.start[route];
    if (rank >= job.quota && pool.flow[route] < job.sure) return;
    for (int place = start; place < start + pool.size[route]; place++) atomicMin(job.claim + pool.orders[place], (i64)rank);
}

// A route that holds all its orders joins the plan. A thread owns a route.
KERNEL fix_routes(Items items, Routes pool, Links plan, Diving job) {
    int rank = own_item();
    if (rank >= items.count) return;
    int route = route_of(job.keys[rank]), start = pool.start[route], end = start + pool.size[route];
    for (int place = start; place < end; place++)
        if (job.claim[pool.orders[place]] != rank) return;
    install(pool, route, plan);
    for (int place = start; place < end; place++) job.fixed[pool.orders[place]] = 1;
}

// Flag the routes none of whose orders is fixed yet. A thread owns a route.
KERNEL flag_open(Items items, Routes pool, Diving job) {
    int route = own_item();
    if (route >= items.count) return;
    int start = pool.start[route], size = pool.size[route], fixed = 0;
    for (int place = start; place < start + size; place++) fixed |= job.fixed[pool.orders[place]];
    job.keep[route] = fixed ? 0 : KEPT + size;
}
