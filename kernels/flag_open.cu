// Flag the routes none of whose orders is fixed yet. A thread owns a route.

KERNEL flag_open(Items items, Routes pool, Diving job) {
    int route = own_item();
    if (route >= items.count) return;
    int start = pool.start[route], size = pool.size[route], fixed = 0;
    for (int place = start; place < start + size; place++) fixed |= job.fixed[pool.orders[place]];
    job.keep[route] = fixed ? 0 : KEPT + size;
}
