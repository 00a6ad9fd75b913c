// A key for each order of a route, which sorts an order's routes by reduced cost. A thread owns a route.

KERNEL key_offers(Items items, Routes pool, Prices prices, Ranking job) {
    int route = own_item();
    if (route >= items.count) return;
    int start = pool.start[route], size = pool.size[route];
    i64 reduced = -ticks_of(prices, pool.saving[route]);
    for (int place = start; place < start + size; place++) reduced += prices.loss[pool.orders[place]];
    i64 key = (i64)(job.by_length && size > SHORT) << LONG_SHIFT | rank_of(reduced) << INDEX_BITS | route;
    for (int place = start; place < start + size; place++) job.keys[place] = (i64)pool.orders[place] << ORDER_SHIFT | key;
    job.keep[route] = pool.flow[route] > 0 ? KEPT + size : 0;
}
