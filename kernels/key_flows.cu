// A key that sorts routes by falling flow. A thread owns a route.

KERNEL key_flows(Items items, Routes pool, Diving job) {
    int route = own_item();
    if (route >= items.count) return;
    job.keys[route] = (i64)(MAX_FLOW - pool.flow[route]) << INDEX_BITS | route;
}
