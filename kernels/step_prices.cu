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
