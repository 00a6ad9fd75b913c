// Sum, over each set of connected orders, how much more the other plan saves. A thread owns an order.

KERNEL compare_plans(Items items, Plan best, Plan other, Blending job) {
    int order = own_item();
    if (order >= items.count) return;
    i64 lead = other.saving[order] - best.saving[order];
    if (lead) atomic_add(job.lead + job.label[order], lead);
}
