// Sort the pool's routes by the orders that they serve, and keep each order's best.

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

// Lay out the routes through one order. A group owns the order, and a lane an offer at a time.
KERNEL fill_offers(Items items, Routes pool, Prices prices, Ranking job, Offers offers) {
    Group g = own_group(items);
    if (g.item >= items.count) return;
    i64 own = (i64)g.item << ORDER_SHIFT;
    int low = first_from(job.keys, job.count, own), high = first_from(job.keys, job.count, own + (1LL << ORDER_SHIFT));
    int split = low + first_from(job.keys + low, high - low, own | 1LL << LONG_SHIFT), spare = offers.spare;
    if (g.lane == 0) {
        offers.start[g.item] = low;
        offers.split[g.item] = split;
        if (g.item == spare - 1) offers.start[spare] = high;
    }
    for (int offer = low + g.lane; offer < high; offer += g.lanes) {
        int route = offers.route[offer] = route_of(job.keys[offer]);
        if (!job.by_length) continue;
        int second = spare, third = spare, fourth = spare, start = pool.start[route];
        i64 score = -ticks_of(prices, pool.saving[route]);
        for (int place = start; place < start + pool.size[route]; place++) {
            int member = pool.orders[place];
            score += prices.loss[member] - hurt_of(offers, prices.loss[member]);
            if (member == g.item) continue;
            if (second == spare) second = member;
            else if (third == spare) third = member;
            else if (fourth == spare) fourth = member;
        }
        offers.score[offer] = clamp(score, -MAX_TICKS, MAX_TICKS);
        offers.second[offer] = second;
        offers.third[offer] = third;
        offers.fourth[offer] = fourth;
    }
}
