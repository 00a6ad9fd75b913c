// Answer the host's question of what given tours cost. A thread owns a tour. Twin of cost_tours.py.

KERNEL cost_tours(Items items, IN_PLACE TourDay day, IN_PLACE Places places, IN_PLACE Stops stops, TourCosting job) {
    int tour = own_item(items);
    if (tour >= items.count) return;
    SchedulerMemory& memory = *scheduler_memory(items.scratch, tour - (int)items.first);
    int start = job.start[tour], size = job.start[tour + 1] - start;
    i64 cost = BIG, lower_bound = BIG;
    for (int type = (int)job.first_type; type < job.end_type; type++) {
        TourCost found = evaluate_tour(day, places, stops, memory, job.nodes + start, size, type, cost);
        cost = lesser(cost, found.cost);
        lower_bound = lesser(lower_bound, found.lower_bound);
    }
    job.cost[tour] = cost < BIG ? cost : -1;
    job.lower_bound[tour] = lower_bound < BIG ? lower_bound : -1;
}
