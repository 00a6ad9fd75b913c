// The paper's ant: a whole plan by ACO-I, ACO-II and ACO-III, on frozen pheromone.
// A group owns an ant. The truck is in registers and its route in shared memory; the lanes weigh
// neighbouring edges, and lane 0 writes.

const int UNPLACED = -2;

struct Ant {
    int *link, *option;
    i64* sums;  // changed by atomics, so read past the L1 cache
};

DEVICE bool is_open(const Choices& choices, const Ant& ant, int option) {
    int order = choices.order[option];
    return ant.link[order] == UNPLACED && ant.option[order] == option;
}

// ACO-II's roulette: first among blocks of options, then within one.
DEVICE int spin_first(const Group& g, const Trail& trail, const Choices& choices, const Ants& job, const Ant& ant, i64 ball) {
    int block = 0, hit;
    while ((hit = roll(g, block + g.lane < job.blocks ? __ldcg(ant.sums + block + g.lane) : 0, ball)) < 0) block += g.lanes;
    for (int from = (block + hit) << job.block_bits;; from += g.lanes) {
        int option = from + g.lane;
        hit = roll(g, option < trail.options && is_open(choices, ant, option) ? choices.weight[option] : 0, ball);
        if (hit >= 0) return from + hit;
    }
}

// The log of ACO-III's heuristic.
DEVICE int next_appeal(const Lookups& lookups, const Graph& graph, int edge, const Truck& t, int last_haul, const Order& k) {
    int extra = greater(0, graph.metres[edge] + k.haul_m - last_haul);
    return log_of(lookups, t.size + k.size + 1) + log_of(lookups, k.haul_m + 1000) -
           log_of(lookups, extra + (k.haul_m >> 1) + 1000);
}

// ACO-III: an edge out of the route's last order, or -1.
DEVICE int choose_next(const Group& g, const DayArrays& day, const Graph& graph, const Lookups& lookups, const Trail& trail,
                       const Choices& choices, const Ant& ant, const Head& head, const Truck& truck, int order,
                       int road, i64 key, int step) {
    enum { BEST, TOTAL, PICK };
    int low = graph.start[order], end = graph.start[order + 1], top = 0;
    i64 ball = 0;
#pragma unroll 1
    for (int purpose = BEST; purpose <= PICK; purpose++) {
        i64 own = purpose == BEST ? BIG : 0;
        for (int from = low; from < end; from += g.lanes) {
            int edge = from + g.lane;
            i64 weight = 0, cost;
            if (edge < end && sift(graph, edge, truck, head.room)) {
                int other = graph.target[edge];
                const Order& k = day.orders[other];
                if (ant.link[other] == UNPLACED && choices.road[ant.option[other]] == road &&
                    appraise(day, head, follow(day, graph, edge, truck, k), k, cost) != DEAD) {
                    int appeal = next_appeal(lookups, graph, edge, truck, day.orders[order].haul_m, k);
                    i64 log = trail.weight[2 * trail.options + edge] + ((choices.beta_next * appeal) >> 8);
                    if (purpose == BEST) own = lesser(own, raised(-log, 32) | edge);
                    else own += weight = weight_of(lookups, top - log);
                }
            }
            int hit = purpose == PICK ? roll(g, weight, ball) : -1;
            if (hit >= 0) return from + hit;
        }
        if (purpose == BEST) {
            own = group_min(g, own);
            if (own == BIG) return -1;
            if (exploits(choices, key, step)) return (int)(own & 0x7fffffff);
            top = -(own >> 32);
        } else {
            ball = spin(key, step, group_sum(g, own));
        }
    }
    return -1;
}

KERNEL build_plans(Items items, DayArrays day, Places places, Stops stops, Graph graph, Lookups lookups, Trail trail,
                   Choices choices, Ants job) {
    Group g = own_group(items);
    if (g.item >= items.count) return;
    i64 key = draw(job.key, job.offset + g.item), left = 0, total = 0;
    Ant ant = {job.link + g.item * day.count, job.option + g.item * day.count, job.sums + g.item * job.blocks};
    int* route = own_shared<int>(items, 4 * MAX_ORDERS);
    for (int block = g.lane; block < job.blocks; block += g.lanes) ant.sums[block] = 0;
    meet(g);
    for (int order = g.lane; order < day.count; order += g.lanes) {
        int option = ant.option[order] = choose_road(lookups, trail, choices, order, key, order);
        ant.link[order] = UNPLACED;
        atomic_add(ant.sums + (option >> job.block_bits), choices.weight[option]);
    }
    meet(g);

    int step = day.count, rank = 0, spare[MAX_COUNTED];
    i64 banned = 0;
    for (int kind = 0; CONTRACTS && kind < day.counted; kind++) banned |= (i64)!(spare[kind] = job.spare[kind]) << kind;
    for (int unplaced = day.count; unplaced;) {
        int option;
        if (exploits(choices, key, step)) {
            unsigned open;
            while (!(open = ballot(g, rank + g.lane < trail.options &&
                                          is_open(choices, ant, option_of(choices.ranked[rank + g.lane])))))
                rank += g.lanes;
            rank += __ffs(open) - 1;
            option = option_of(choices.ranked[rank]);
        } else {
            left = 0;
            for (int block = g.lane; block < job.blocks; block += g.lanes) left += __ldcg(ant.sums + block);
            option = spin_first(g, trail, choices, job, ant, spin(key, step, group_sum(g, left)));
        }
        step++;
        int order = choices.order[option], road = choices.road[option], size = 0, kept = 1, edge = -1;
        Head head = head_of(day, order);
        Truck truck = begin(day.orders[order]);
        i64 lone = day.lone[order], paid = lone, saved = 0, cost;
        int taken = -1;
        if (CONTRACTS && day.counted && day.min_orders == 1 && !ballot(g, is_raised(day.halt))) {
            Deal deal = strike(day, places, stops, [&](int) { return order; }, 1, truck, banned, lone);
            paid = lesser(lone, deal.cost), saved = lone - paid, taken = deal.counted;
        }
        while (true) {
            meet(g);
            if (g.lane == 0) route[size] = order, ant.link[order] = edge;
            meet(g);
            if (++size >= day.max_orders || ballot(g, is_raised(day.halt))) break;
            edge = choose_next(g, day, graph, lookups, trail, choices, ant, head, truck, order, road, key, step);
            if (edge < 0) break;
            step++;
            order = graph.target[edge];
            truck = follow(day, graph, edge, truck, day.orders[order]);
            lone += day.lone[order];
            if (appraise(day, head, truck, day.orders[order], cost) != FEASIBLE || lone - cost <= saved) continue;
            if (CONTRACTS) {
                auto member = [&](int place) { return place < size ? route[place] : order; };
                Deal deal = strike(day, places, stops, member, size + 1, truck, banned, lone - saved);
                if (size + 1 < day.min_orders || lone - deal.cost <= saved) continue;
                cost = deal.cost, taken = deal.counted;
            }
            kept = size + 1, paid = cost, saved = lone - cost;
        }

        if (taken >= 0) banned |= (i64)!--spare[taken] << taken;
        total += paid;
        unplaced -= kept;
        meet(g);
        if (g.lane == 0) job.paid[g.item * day.count + head.order] = paid;
        for (int place = g.lane; place < size; place += g.lanes) {
            int own = ant.option[route[place]];
            if (place < kept) atomic_add(ant.sums + (own >> job.block_bits), -choices.weight[own]);
            else ant.link[route[place]] = UNPLACED;
        }
        meet(g);
    }
    if (g.lane == 0) job.cost[g.item] = total;
}
