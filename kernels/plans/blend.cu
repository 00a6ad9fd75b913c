// Blend two plans: find the patches in which they differ, and take the cheaper of each.

// Spread the least label over the orders that either of two plans puts on one truck. A thread owns an
// order. The host repeats until nothing changes, and that end state does not depend on timing.
KERNEL link_plans(Items items, Links best, Links other, Blending job) {
    int order = own_item();
    if (order >= items.count) return;
    int a = best.truck[order], b = other.truck[order];
    int own = job.label[order], of_a = job.label[a], of_b = job.label[b];
    int least = job.label[lesser(own, lesser(of_a, of_b))];
    if (greater(own, greater(of_a, of_b)) <= least) return;
    const int members[] = {order, a, b, own, of_a, of_b};
#pragma unroll
    for (int member : members) atomicMin(job.label + member, least);
    job.changed[0] = 1;
}

DEVICE bool is_on_truck(const Links& plan, int order) {
    return plan.truck[order] != order || plan.next[order] != -1 || plan.saving[order] != 0;
}

// Sum, over each set of connected orders, how much more the other plan saves and ships. A thread owns an order.
KERNEL compare_plans(Items items, Links best, Links other, Blending job) {
    int order = own_item();
    if (order >= items.count) return;
    i64 lead = other.saving[order] - best.saving[order];
    if (lead) atomic_add(job.lead + job.label[order], lead);
    if (job.may_leave_out && job.needs_truck[order] && is_on_truck(other, order) != is_on_truck(best, order))
        atomicAdd(job.ships + job.label[order], is_on_truck(other, order) ? 1 : -1);
}

// Give the best plan the other's routes wherever those ship more, or as many at no more cost. A thread owns an order.
KERNEL blend_plans(Items items, Links best, Links other, Blending job) {
    int order = own_item();
    if (order >= items.count) return;
    int ships = job.may_leave_out ? job.ships[job.label[order]] : 0;
    if (ships < 0 || (ships == 0 && job.lead[job.label[order]] < 0)) return;
    best.truck[order] = other.truck[order];
    best.next[order] = other.next[order];
    best.saving[order] = other.saving[order];
}
