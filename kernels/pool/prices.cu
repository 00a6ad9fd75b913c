// Primal-dual steps on the pool's relaxation.

// Restart the primal-dual iteration from the flows and prices as they stand.
// A thread owns a route and an order.
KERNEL anchor_prices(Items items, Routes pool, Prices prices, Offers offers, Pricing job) {
    int item = own_item();
    if (item >= items.count) return;
    if (item == 0) job.clock[0] = 0;
    if (item < job.routes) {
        job.gain[item] = ticks_of(prices, pool.saving[item]);
        job.point[item] = job.anchor[item] = pool.flow[item];
    }
    if (item < job.orders) {
        job.loss_point[item] = job.loss_anchor[item] = prices.loss[item];
        job.loss_step[item] = (int)job.weight / greater(1, offers.start[item + 1] - offers.start[item]);
    }
}

// The primal half of a price step. A thread owns a route; the pool is sorted by size, so a warp's
// loops end together.
KERNEL step_flows(Items items, Routes pool, Pricing job) {
    int route = own_item();
    if (route >= items.count) return;
    i64 step = job.clock[0];
    if (route == 0) job.clock[1] = step;
    int start = pool.start[route], size = pool.size[route], point = job.point[route];
    i64 slack = job.gain[route];
    for (int place = start; place < start + size; place++) slack -= job.loss_point[pool.orders[place]];
    i64 flow = clamp<i64>(point + ((slack * job.flow_step[size]) >> SHARE_BITS), 0, MAX_FLOW);
    i64 ahead = 2 * flow - point;
    pool.flow[route] = flow;
    job.ahead[route] = ahead;
    job.point[route] = ahead + (((job.anchor[route] - ahead) * job.blend[step] + ONE / 2) >> SHARE_BITS);
}

// The dual half of a price step. A group owns an order, and its lanes sum the flows through it.

const i64 MAX_LOSS = 1 << 26;

KERNEL step_prices(Items items, Prices prices, Offers offers, Pricing job) {
    Group g = own_group(items);
    if (g.item >= items.count) return;
    int order = g.item, end = offers.start[order + 1];
    i64 flows = 0;
    for (int offer = offers.start[order] + g.lane; offer < end; offer += g.lanes) flows += job.ahead[offers.route[offer]];
    i64 excess = group_sum(g, flows) - ONE;
    if (g.lane) return;
    i64 step = job.clock[1], point = job.loss_point[order];
    if (order == 0) job.clock[0] = step + 1;
    i64 loss = clamp<i64>(point + ((excess * job.loss_step[order] + ONE / 2) >> SHARE_BITS), 0, MAX_LOSS);
    i64 ahead = 2 * loss - point;
    i64 pull = ((job.loss_anchor[order] - ahead) * job.blend[step] + ONE / 2) >> SHARE_BITS;
    prices.loss[order] = loss;
    job.loss_point[order] = clamp(ahead + pull, -MAX_LOSS, 2 * MAX_LOSS);
}
