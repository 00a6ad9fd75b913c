// Prepare solutions for ejection chains, and make the moves that the chains hand in.

// A thread owns one order of one solution, and the route that it leads.
KERNEL price_ejections(Items items, Duals duals, RoutesByOrder index, Solution solutions, ChainJob job) {
    int item = own_item(items), orders = (int)job.order_count;
    if (item >= items.count) return;
    price_ejection(item % orders, chain_target(solutions, job, item / orders), duals, index);
}

// Make the move of an ant that has won every route that it bid for. A thread owns an ant. No two winners share an
// order, so they never write to the same place.
KERNEL apply_chains(Items items, DayArrays day, Routes pool, Duals duals, RoutesByOrder index, Solution solutions,
                    ChainJob job) {
    int ant = own_item(items);
    if (ant >= items.count) return;
    if (ant == 0) job.state->wave = job.state->next_wave;
    if (!job.inserted_count[ant]) return;
    ChainTarget target = chain_target(solutions, job, ant / (int)job.ants_per_solution);
    const int* ejected = job.ejected + ant * MAX_EJECTED;
    int count = job.ejected_count[ant];
    for (int place = 0; place < count; place++)
        if (ejected[place] < 0 && target.claim[~ejected[place]] != job.bid[ant]) return;
    for (int place = 0; place < count; place++) {
        int order = ejected_order(ejected[place]);
        assign(target.assignments[order], order, NO_ORDER, day.lone_status[order]);
    }
    for (int step = 0; step < job.inserted_count[ant]; step++)
        install_route(pool, job.inserted[ant * MAX_CHAIN_ROUTES + step], target.assignments);
    for (int place = 0; place < count; place++) price_ejection(ejected_order(ejected[place]), target, duals, index);
}
