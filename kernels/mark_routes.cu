// Mark the arcs of a route that the relaxation uses, for the global update. A thread owns a route.

KERNEL mark_routes(Items items, Graph graph, Trail trail, Choices choices, Routes pool, Day day) {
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
