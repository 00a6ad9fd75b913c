// Ruin and recreate under simulated annealing, on one subproblem (SISR; Christiaens and Vanden Berghe, 2020).
// anneal.py has the method.
//
// A group owns a subproblem, since its ants depend on each other and subproblems do not. Its workspace is in device
// memory, and the pointers to that and the counters are in shared memory.

const int LEAST_PHEROMONE = MAX_PHEROMONE * 3 / 32, EVAPORATION_BITS = 6;

DEVICE int count_members(const Assignment* assignments, const int* first_orders, int routes) {
    int members = 0;
    for (int number = 0; number < routes; number++)
        for (int order = first_orders[number]; order != NO_ORDER; order = assignments[order].next) members++;
    return members;
}

// Number the members, table their arcs and work out their routes. Returns false if the run is being stopped.
DEVICE bool read_routes(const Group& group, const Subproblem& sub, const Assignment* assignments, const int* first_orders) {
    int routes = sub.counters.routes;
    for (int number = 0, member = 0; number < routes && group.lane == 0; number++) {
        Route& route = sub.work.routes[number];
        route.size = route.is_changed = 0;
        for (int order = first_orders[number]; order != NO_ORDER; order = assignments[order].next) {
            sub.work.members[member].order = order;
            positions_of(sub, number)[route.size++].member = member++;
        }
    }
    sync_lanes(group);
    for (int member = 0; member < sub.end; member++) table_arcs(group, sub, member);
    sync_lanes(group);
    for (int number = group.lane; number < routes && !is_raised(sub.day.halt); number += group.lanes) {
        int vehicle_type = assignments[first_orders[number]].vehicle_type;
        bool is_counted = vehicle_type != UNCOUNTED;
        refresh_route(sub, number, is_counted ? ~(1LL << vehicle_type) : -1, is_counted);  // it keeps its type
    }
    if (ballot(group, is_raised(sub.day.halt))) return false;
    // This bans the types with no spare truck.
    for (int type = 0; type < sub.day.counted_types && group.lane == 0; type++) take_trucks(sub, type, 0);
    sync_lanes(group);
    return true;
}

DEVICE void write_route(const Subproblem& sub, Assignment* assignments, int number) {
    const Route& route = sub.work.routes[number];
    const Position* positions = positions_of(sub, number);
    const Member* members = sub.work.members;
    int first = members[positions[0].member].order;
    if (route.size == 1 && route.vehicle_type == UNCOUNTED) {
        assign(assignments[first], first, NO_ORDER, sub.day.lone_status[first]);
        return;
    }
    i64 saving = -route.cost;
#pragma unroll 1
    for (int place = 0; place < route.size; place++) {
        int order = members[positions[place].member].order;
        assign(assignments[order], first, place + 1 < route.size ? members[positions[place + 1].member].order : NO_ORDER, ON_TRUCK);
        saving += sub.job.true_lone_cost[order];
    }
    assignments[first].saving = saving;
    assignments[first].vehicle_type = route.vehicle_type;
}

// A member, with a chance in proportion to its pheromone, by rejection sampling.
DEVICE int draw_seed(const Subproblem& sub, const int* pheromone) {
    int seed;
    do seed = draw(sub, sub.end);
    while (draw(sub, MAX_PHEROMONE) >= pheromone[sub.work.members[seed].order]);
    return seed;
}

DEVICE void update_order_pheromone(const Subproblem& sub, int* pheromone) {
#pragma unroll 1
    for (int slot = 0; sub.job.deposit && slot < sub.counters.removed; slot++) {
        int& level = pheromone[sub.work.members[sub.work.removed[slot] & MEMBER_MASK].order];
        if (sub.counters.cost_change < 0) level = lesser(MAX_PHEROMONE, level + (int)sub.job.deposit);
        else level -= (level - LEAST_PHEROMONE) >> EVAPORATION_BITS;
    }
}

// Of a counted truck, with 20 binary places.
DEVICE i64 squared_fill(const Route& route, int capacity) {
    if (!route.size || route.vehicle_type == UNCOUNTED) return 0;
    i64 fill = ((i64)route.totals.size << 10) / capacity;
    return fill * fill;
}

// In ticks. The squares of the fills rise when an ant gathers the fleet's free room on fewer trucks.
DEVICE i64 packing_reward(const Subproblem& sub) {
    int capacity = order_of(sub, 0).capacity;
    i64 squares = 0;
#pragma unroll 1
    for (int slot = 0; slot < sub.counters.changed_routes; slot++) {
        const UndoEntry& entry = sub.work.undo_log[slot];
        squares += squared_fill(sub.work.routes[entry.route], capacity) - squared_fill(entry.before, capacity);
    }
    return (squares * sub.job.packing_reward) >> 20;
}

DEVICE void run_ant(const Group& group, const Subproblem& sub, const Lookups& lookups, int* pheromone) {
    Counters& counters = sub.counters;
    int seed = 0;
    if (group.lane == 0) {
        seed = draw_seed(sub, pheromone);
        // Half of the ants pay no more than the lone cost.
        if (CONTRACTS && sub.job.opens_at_a_loss) counters.overpay = greater<int>(0, draw(sub, 6) - 2);
    }
    ruin(group, sub, seed);
    if (group.lane == 0) {
        if (!maybe_swap_tails(sub)) finish_move(sub, false);  // no member is removed now, so the rest changes nothing
        sort_removed(sub);
    }
    sync_lanes(group);
    for (int slot = 0, removed = counters.removed; slot < removed; slot++)
        insert_member(group, sub, sub.work.removed[slot] & MEMBER_MASK);
    sync_lanes(group);
    if (group.lane == 0) {
        if (CONTRACTS) dissolve_losing_routes(sub);
        i64 change = ticks_of(sub.job.scale, counters.cost_change);
        if (CONTRACTS && sub.job.packing_reward) change -= packing_reward(sub);
        update_order_pheromone(sub, pheromone);
        finish_move(sub, change <= metropolis_threshold(lookups, draw(sub, 1 << UNIFORM_BITS), sub.job.temperature));
    }
    sync_lanes(group);
}

KERNEL ruin_and_recreate(Items items, DayArrays day, Places places, Stops stops, Lookups lookups, Solution solutions,
                         RuinRecreateJob job, Workspace workspaces) {
    Group group = own_group(items);
    if (group.item >= items.count) return;
    int number = job.offset + group.item, routes = job.start[number + 1] - job.start[number];
    Assignment* assignments = solutions.assignments + job.solution[number] * day.order_count;
    int* pheromone = job.pheromone + job.solution[number] * day.order_count;
    const int* first_orders = job.first_orders + job.start[number];
    SharedState& shared = *own_shared<SharedState>(items);
    if (group.lane == 0) {
        shared.work = own_workspace(workspaces, group.item);
        shared.counters = {};
        shared.counters.key = random_bits(job.key, number);
        shared.counters.routes = routes;
    }
    sync_lanes(group);
    int *spare_trucks = job.spare_trucks + number * day.counted_types, members = count_members(assignments, first_orders, routes);
    Subproblem sub = {day, places, stops, job, shared.work, shared.counters, spare_trucks, members};
    if (!read_routes(group, sub, assignments, first_orders)) return;
    while (!ballot(group, group.lane == 0 && (sub.counters.work >= job.work_per_member * members || is_raised(day.halt)))) {
        run_ant(group, sub, lookups, pheromone);
        if (group.lane == 0) job.ants_run[group.item]++;
    }
    for (int route = group.lane; route < sub.counters.routes; route += group.lanes)
        if (sub.work.routes[route].size) write_route(sub, assignments, route);
}
