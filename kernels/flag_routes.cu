// Flag the slots that hold a route. A thread owns a slot.

KERNEL flag_routes(Items items, Routes routes, Sorting job) {
    int route = own_item();
    if (route >= items.count) return;
    job.keep[route] = routes.size[route] ? KEPT + routes.size[route] : 0;
}
