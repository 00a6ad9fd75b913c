// Flag an order's best routes. A group owns an order, and its lanes read its keys side by side.

KERNEL keep_offers(Items items, Routes pool, Ranking job) {
    Group g = own_group(items);
    if (g.item >= items.count) return;
    i64 own = (i64)g.item << ORDER_SHIFT, beyond = own | rank_of(job.threshold) << INDEX_BITS;
    int low = first_from(job.keys, job.count, own), high = lesser(low + job.most, job.count);
    for (int place = low + g.lane; place < high && job.keys[place] < beyond; place += g.lanes) {
        int route = route_of(job.keys[place]);
        job.keep[route] = KEPT + pool.size[route];
    }
}
