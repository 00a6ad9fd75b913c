// Write the route that an order leads, if it saves anything, into its slot. A thread owns an order.

KERNEL list_plan(Items items, Plan plan, Routes out, Listing job) {
    int first = own_item();
    if (first >= items.count) return;
    int slot = first * job.width, size = 0;
    for (int order = plan.saving[first] > 0 ? first : -1; order >= 0; order = plan.next[order])
        out.orders[slot + size++] = order;
    out.start[first] = slot;
    out.size[first] = size;
    out.saving[first] = plan.saving[first];
    out.flow[first] = 0;
}
