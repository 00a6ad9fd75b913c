// A route that holds all its orders joins the plan. A thread owns a route.

KERNEL fix_routes(Items items, Routes pool, Plan plan, Diving job) {
    int rank = own_item();
    if (rank >= items.count) return;
    int route = route_of(job.keys[rank]), start = pool.start[route], end = start + pool.size[route];
    for (int place = start; place < end; place++)
        if (job.claim[pool.orders[place]] != rank) return;
    install(pool, route, plan);
    for (int place = start; place < end; place++) job.fixed[pool.orders[place]] = 1;
}
