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
