// The routes that the relaxation likes best each claim their orders. A thread owns a route.

KERNEL claim_orders(Items items, Routes pool, Diving job) {
    int rank = own_item();
    if (rank >= items.count) return;
    int route = route_of(job.keys[rank]), start = pool.start[route];
    if (rank >= job.quota && pool.flow[route] < job.sure) return;
    for (int place = start; place < start + pool.size[route]; place++) atomicMin(job.claim + pool.orders[place], (i64)rank);
}
