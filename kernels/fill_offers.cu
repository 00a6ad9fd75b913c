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
