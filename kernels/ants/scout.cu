// A scout builds one truck, led by prices and pheromone, and hands in its best prefix.
// A group owns a scout. The truck is in registers; the lanes weigh neighbouring edges and race them.

KERNEL scout(Items items, DayArrays day, Places places, Stops stops, Graph graph, Lookups lookups, Trail trail,
             Choices choices, Prices prices, Routes out, Scouting job) {
    Group g = own_group(items);
    if (g.item >= items.count) return;
    i64 key = draw(job.key, job.offset + g.item);
    int* route = out.orders + g.item * job.width;
    i64 ball = below(key, 2, job.cumulative[trail.options - 1]);
    int order = choices.order[first_from(job.cumulative, trail.options, ball + 1)];
    int option = choose_road(lookups, trail, choices, order, key, 0), road = choices.road[option];
    if (g.lane == 0) {
        atomicAdd(trail.uses + option, 1);
        atomicAdd(trail.uses + trail.options + option, 1);
        route[0] = order;
    }

    Head head = head_of(day, order);
    Truck truck = begin(day.orders[order]);
    i64 lone = day.lone[order], loss = prices.loss[order], saved = 0, least = job.threshold, cost;
    i64 hope = ((ticks_of(prices, lone) * job.hope) >> (SHARE_BITS - 16)) / head.room;  // once an ant
    int size = 1, kept = 0;
    while (size < job.width && !(CONTRACTS && ballot(g, is_raised(day.halt)))) {
        meet(g);
        int start = graph.start[order], end = graph.start[order + 1];
        if (end - start > WINDOW) {
            start = clamp<int>(start + below(key, 2 * size + 1, end - start + WINDOW) - WINDOW, start, end - WINDOW);
            end = start + WINDOW;
        }
        int noise = below(key, 2 * size + 2, NOISE_SPAN) - start;
        i64 best = BIG;
        for (int edge = start + g.lane; edge < end; edge += g.lanes) {
            if (!sift(graph, edge, truck, head.room)) continue;
            int other = graph.target[edge];
            if (!((day.roads[other] >> road) & 1) || holds(route, size, other)) continue;
            const Order& k = day.orders[other];
            if (appraise(day, head, follow(day, graph, edge, truck, k), k, cost) == DEAD) continue;
            i64 luck = (i64)trail.weight[2 * trail.options + edge] + lookups.noise[noise + edge];
            i64 score = ticks_of(prices, lone + day.lone[other] - cost) - prices.loss[other] -
                        ((hope * k.size) >> 16) + ((luck * job.heat) >> LOG_BITS);
            best = lesser(best, -score * WINDOW + edge - start);
        }
        best = group_min(g, best);
        if (best == BIG) break;
        int edge = start + (best & (WINDOW - 1));
        order = graph.target[edge];
        if (g.lane == 0) {
            atomicAdd(trail.uses + 2 * trail.options + edge, 1);
            route[size] = order;
        }
        size++;
        truck = follow(day, graph, edge, truck, day.orders[order]);
        lone += day.lone[order];
        loss += prices.loss[order];
        if (appraise(day, head, truck, day.orders[order], cost) != FEASIBLE) continue;
        if (loss - ticks_of(prices, lone - cost) >= least) continue;
        auto member = [&](int place) { return place + 1 < size ? route[place] : order; };
        cost = confirmed(day, places, stops, member, size, truck, cost, lone).cost;
        if (cost >= lone) continue;
        i64 reduced = loss - ticks_of(prices, lone - cost);
        if (reduced < least) kept = size, saved = lone - cost, least = reduced;
    }
    if (g.lane) return;
    out.start[g.item] = g.item * job.width;
    out.size[g.item] = kept;
    out.saving[g.item] = saved;
    out.flow[g.item] = 0;
}
