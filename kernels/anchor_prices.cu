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
