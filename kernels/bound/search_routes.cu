// The exhaustive search: every feasible route that starts with one edge and is cheap enough.
// A group owns a root, and keeps its stack in shared memory. The lanes test neighbouring edges against
// the windows and the completion floor, where nearly all fail. The group then visits the survivors one
// by one, in the order of the CPU's search.

struct Level {
    Truck truck;
    i64 floor, price, lone, roads;
    int units, chunk;
    unsigned mask;
    int order;
};

const int LEVEL_BYTES = 128, WORK_BITS = 5;
static_assert(sizeof(Level) == LEVEL_BYTES, "the signature declares this size");

// How many more orders time and the width allow, up to the last layer.
DEVICE int more_after(const Searching& job, const Truck& t, int order, int size) {
    int more = 0;
    for (int layer = order * LAYERS + 1; layer < (order + 1) * LAYERS; layer++)
        more += (t.ready <= job.pick_by[layer]) & (t.closes >= job.drop_from[layer]);
    return lesser<int>(more, job.width - size);
}

DEVICE bool promising(const DayArrays& day, const Graph& graph, const Searching& job, const Level* levels, int depth,
                      int edge, i64 reach) {
    const Level& level = levels[depth];
    int order = graph.target[edge];
    const Order& k = day.orders[order];
    Truck longer = follow(day, graph, edge, level.truck, k);
    int more = more_after(job, longer, order, depth + 2), units = level.units - k.units;
    i64 floor = level.floor + toll(day, graph, job.price, edge, k);
    if (floor + job.floor[(more * day.count + order) * (UNITS + 1) + units] > reach) return false;
    if (job.shift >= 0 && floor + job.sharp[cell_of(order, k, longer.ready, longer.closes) + units] * (1LL << job.shift) > reach)
        return false;
    for (int place = 0; place <= depth; place++)
        if (levels[place].order == order) return false;
    return (level.roads & day.roads[order]) != 0;
}

KERNEL search_routes(Items items, DayArrays day, Places places, Stops stops, Graph graph, Routes out, Searching job) {
    Group g = own_group(items);
    if (g.item >= items.count) return;
    i64 number = job.offset + g.item;
    int root = number / BUNCH * job.stride % ((job.edges + BUNCH - 1) / BUNCH) * BUNCH + number % BUNCH;  // once a root
    int slot = !job.listing ? g.item : g.item ? job.found[g.item - 1] : 0;
    if (!job.listing && g.lane == 0) job.found[g.item] = out.size[g.item] = 0;
    if (ballot(g, root >= job.edges || __ldcg(job.visits) > job.launch_limit)) return;
    int first = 0;
    for (int high = day.count - 1; first < high;) {
        int middle = (first + high) >> 1;
        if (graph.start[middle + 1] <= root) first = middle + 1;
        else high = middle;
    }

    Level* levels = own_shared<Level>(items, LEVEL_BYTES * SEARCH_DEPTH);
    Head head = head_of(day, first);
    i64 reach = job.reach[first], least = BIG, cost;
    if (g.lane == 0)
        levels[0] = {begin(day.orders[first]),
                     opening_floor(day, first) + own_floor(day, day.orders[first]) - job.price[first], job.price[first],
                     day.lone[first], day.roads[first], UNITS - day.orders[first].units, 0, 0, first};
    meet(g);
    int depth = 0, chunk = root - g.lanes, end = root + 1, visits = 0, found = 0;
    unsigned mask = 0;
    while (visits <= job.limit) {
        if (!mask) {
            chunk += g.lanes;
            if (chunk < end) {
                int edge = chunk + g.lane;
                bool sifted = edge < end && (depth == 0 || sift(graph, edge, levels[depth].truck, head.room));
                visits += __popc(ballot(g, sifted));
                mask = ballot(g, sifted && promising(day, graph, job, levels, depth, edge, reach));
                continue;
            }
            if (--depth <= 0) break;
            chunk = levels[depth].chunk;
            mask = levels[depth].mask;
            end = graph.start[levels[depth].order + 1];
            continue;
        }
        int edge = chunk + __ffs(mask) - 1, order = graph.target[edge], size = depth + 2;
        mask &= mask - 1;
        const Order& k = day.orders[order];
        Level& level = levels[depth];
        Truck longer = follow(day, graph, edge, level.truck, k);
        Verdict verdict = appraise(day, head, longer, k, cost);
        if (verdict == DEAD) continue;

        i64 price = level.price + job.price[order], lone = level.lone + day.lone[order], least_cost = cost;
        i64 ceiling = verdict == FEASIBLE ? lesser(price + reach + 1, lone) : -BIG;
        auto member = [&](int place) { return place <= depth ? levels[place].order : order; };
        if (cost < ceiling) {
            Deal deal = confirmed(day, places, stops, member, size, longer, cost, ceiling);
            cost = deal.cost;
            least_cost = deal.floor;
            visits += lesser<i64>(deal.work >> WORK_BITS, job.limit + 1);
            if (CONTRACTS && ballot(g, is_raised(day.halt))) visits = job.limit + 1;
        }
        if (least_cost < cost && g.lane == 0) atomic_add(job.visits + 1, 1);
        i64 reduced = least_cost - price;
        if (reduced < 0 && least_cost < ceiling) {  // rare, at good prices
            i64 share = -((size - 1 - reduced) / size);
            for (int place = g.lane; place < size; place += g.lanes)
                if (share < job.worst[member(place)]) atomicMin(job.worst + member(place), share);
        }
        reduced = cost - price;
        if (cost < ceiling) {
            bool wanted = job.listing || reduced < least;
            for (int place = g.lane; wanted && place < size; place += g.lanes) out.orders[slot * job.width + place] = member(place);
            if (wanted && g.lane == 0) {
                out.start[slot] = slot * job.width;
                out.size[slot] = size;
                out.saving[slot] = lone - cost;
                out.flow[slot] = 0;
            }
            if (wanted) least = reduced, slot += job.listing;
            found++;
        }
        if (!more_after(job, longer, order, size)) continue;
        if (size == SEARCH_DEPTH) {
            visits = job.limit + 1;
            break;
        }
        meet(g);
        if (g.lane == 0) {
            level.chunk = chunk;
            level.mask = mask;
            levels[depth + 1] = {longer, level.floor + toll(day, graph, job.price, edge, k), price, lone,
                                 level.roads & day.roads[order], level.units - k.units, 0, 0, order};
        }
        meet(g);
        depth++;
        chunk = graph.start[order] - g.lanes;
        end = graph.start[order + 1];
        mask = 0;
        visits += (end - graph.start[order]) >> 6;
    }
    if (g.lane) return;
    atomic_add(job.visits, visits <= job.limit ? visits : job.launch_limit + 1);
    if (job.shift >= 0 && visits > 1) atomic_add(job.effort + first, visits);
    if (!job.listing) job.found[g.item] = found;
}
