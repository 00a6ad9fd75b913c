// The pheromone: its rankings for a wave, the arcs that ants took, and its updates.

// ACO-II's sort key of an option: heaviest first, ties to the lowest index. A thread owns an option.
KERNEL rank_firsts(Items items, Trail trail, Choices choices) {
    int option = own_item();
    if (option >= items.count) return;
    choices.ranked[option] = ((TOP - first_log(trail, choices, option)) << OPTION_BITS) | option;
}

// ACO-II's roulette weight of an option, against the heaviest. A thread owns an option.
KERNEL weigh_firsts(Items items, Lookups lookups, Trail trail, Choices choices) {
    int option = own_item();
    if (option >= items.count) return;
    i64 top = TOP - (choices.ranked[0] >> OPTION_BITS);
    choices.weight[option] = weight_of(lookups, top - first_log(trail, choices, option));
}

// The ant of a launch that beats the best plan so far, if any. One group reads all the costs.
KERNEL pick_best(Items items, Ants job) {
    Group g = own_group(items);
    if (g.item >= items.count) return;
    i64 least = job.best[0], winner = -1;
    for (int ant = g.lane; ant < job.ants; ant += g.lanes)
        if (job.cost[ant] < least) least = job.cost[ant], winner = ant;
    i64 best = group_min(g, least);
    winner = group_min(g, least == best ? winner : BIG);
    meet(g);
    if (g.lane == 0) job.best[0] = best, job.best[1] = winner;
}

// Count the ants on each arc into one order, and move the marks if there is a new best plan.
// A thread owns an order, and so every arc into it: the counts need no atomics.

DEVICE i64 arc_of(const Trail& trail, int link, int option) {
    return link < 0 ? trail.options + option : 2 * trail.options + link;
}

KERNEL tally_arcs(Items items, DayArrays day, Trail trail, Ants job) {
    int order = own_item();
    if (order >= items.count) return;
    for (int ant = 0; ant < job.ants; ant++) {
        i64 place = ant * day.count + order;
        int option = job.option[place];
        trail.uses[option] += 1;
        trail.uses[arc_of(trail, job.link[place], option)] += 1;
    }
    if (job.best[1] >= 0) {
        trail.marked[job.best_option[order]] = 0;
        trail.marked[arc_of(trail, job.best_link[order], job.best_option[order])] = 0;
        i64 place = job.best[1] * day.count + order;
        job.best_link[order] = job.link[place];
        job.best_option[order] = job.option[place];
        job.best_paid[order] = job.link[place] < 0 ? job.paid[place] : 0;
    }
    trail.marked[job.best_option[order]] = 1;
    trail.marked[arc_of(trail, job.best_link[order], job.best_option[order])] = 1;
}

// Mark the arcs of a route that the relaxation uses, for the global update. A thread owns a route.
KERNEL mark_routes(Items items, Graph graph, Trail trail, Choices choices, Routes pool, DayArrays day) {
    int route = own_item();
    if (route >= items.count) return;
    if (pool.flow[route] < ONE / 16) return;
    int start = pool.start[route], first = pool.orders[start], order = first;
    i64 roads = day.roads[first];
    for (int place = start + 1; place < start + pool.size[route]; place++) {
        int inner = pool.orders[place], edge = graph.start[order], end = graph.start[order + 1];
        roads &= day.roads[inner];
        while (edge < end && graph.target[edge] != inner) edge++;
        if (edge < end) trail.marked[2 * trail.options + edge] = 1;
        order = inner;
    }
    for (int option = choices.start[first]; option < choices.start[first + 1]; option++)
        if ((roads >> choices.road[option]) & 1) trail.marked[option] = trail.marked[trail.options + option] = 1;
}

// The local update (46) for each ant that took an arc, then the global update (47). A thread owns an arc.

const i64 TAU0 = 1 << LEVEL_BITS;
constexpr double MAX_LEVEL = (double)(1LL << 42);

KERNEL update_trail(Items items, Lookups lookups, Trail trail, Updating job) {
    int arc = own_item();
    if (arc >= items.count) return;
    int uses = trail.uses[arc], marked = trail.marked[arc];
    if (!uses && !marked) return;
    i64 level = TAU0 + (((trail.level[arc] - TAU0) * job.decay[lesser<i64>(uses, job.decays - 1)]) >> SHARE_BITS);
    if (marked) {
        i64 reward = (i64)lesser(job.reward / (double)greater<i64>(1, job.best[0]), MAX_LEVEL);
        level = greater<i64>(1, (level * (ONE - job.rho) + reward * job.rho) >> SHARE_BITS);
    }
    i64 alpha = arc < trail.options ? job.alpha_road : arc < 2 * trail.options ? job.alpha_first : job.alpha_next;
    trail.level[arc] = level;
    trail.weight[arc] = (alpha * (log_of(lookups, level) - (LEVEL_BITS << LOG_BITS))) >> 8;
    trail.uses[arc] = trail.marked[arc] = 0;
}
