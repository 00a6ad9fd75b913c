// Give the best plan the other's routes wherever those are no worse. A thread owns an order.

KERNEL blend_plans(Items items, Plan best, Plan other, Blending job) {
    int order = own_item();
    if (order >= items.count) return;
    if (job.lead[job.label[order]] < 0) return;
    best.truck[order] = other.truck[order];
    best.next[order] = other.next[order];
    best.saving[order] = other.saving[order];
}
