// Count the ants on each arc into one order, and move the marks if there is a new best plan.
// A thread owns an order, and so every arc into it: the counts need no atomics.

DEVICE i64 arc_of(const Trail& trail, int link, int option) {
    return link < 0 ? trail.options + option : 2 * trail.options + link;
}

KERNEL tally_arcs(Items items, Day day, Trail trail, Ants job) {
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
