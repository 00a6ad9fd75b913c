// Keep the cheapest sequence of each set of orders; of equals, the oldest. A thread owns a sorted key.

KERNEL drop_doubles(Items items, Routes routes, Sorting job) {
    int place = own_item();
    if (place >= items.count) return;
    int route = route_of(job.keys[place]);
    i64 bucket = job.keys[place] >> INDEX_BITS;
    job.keep[place] = 0;
    for (int way = -1; way <= 1; way += 2)
        for (int near = place + way; near >= 0 && near < job.count; near += way) {
            if (job.keys[near] >> INDEX_BITS != bucket) break;
            int other = route_of(job.keys[near]);
            if (job.sets[other] == job.sets[route] && routes.saving[other] + (way < 0) > routes.saving[route]) return;
        }
    job.keep[place] = KEPT + routes.size[route];
}
