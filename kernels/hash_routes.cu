// A key that sorts routes by size and lowest order, and brings those of one set together.
// A thread owns a route.

KERNEL hash_routes(Items items, Routes routes, Sorting job) {
    int route = own_item();
    if (route >= items.count) return;
    int start = routes.start[route], size = routes.size[route];
    i64 mixed = 0, lowest = BIG;
    for (int place = start; place < start + size; place++) {
        mixed ^= draw(0, routes.orders[place]);
        lowest = lesser<i64>(lowest, routes.orders[place]);
    }
    job.sets[route] = mixed;
    job.keys[route] = (((lesser(size, 7) << 20 | lowest) << 16 | (mixed & 0xFFFF)) << INDEX_BITS) | route;
}
