// Append the flagged routes to another list, packed tight. A thread owns a route.

KERNEL copy_routes(Items items, Routes source, Routes target, Copying job) {
    int place = own_item();
    if (place >= items.count) return;
    i64 before = place ? job.ends[place - 1] : 0;
    if (job.ends[place] == before) return;
    int route = job.sorted ? route_of(job.keys[place]) : place, size = source.size[route];
    int slot = job.routes + (before >> 32), start = job.stops + (before & (KEPT - 1)), origin = source.start[route];
    target.start[slot] = start;
    target.size[slot] = size;
    target.saving[slot] = source.saving[route];
    target.flow[slot] = source.flow[route];
    for (int step = 0; step < size; step++) target.orders[start + step] = source.orders[origin + step];
}
