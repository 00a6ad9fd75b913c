// The ant of a launch that beats the best plan so far, if any. One group reads all the costs.

KERNEL pick_best(Items items, Ants job) {
    Group g = own_group(items);
    if (g.item >= items.count) return;
    i64 least = job.best[0], winner = -1;
    for (int ant = g.lane; ant < job.ants; ant += g.lanes)
        if (job.cost[ant] < least) least = job.cost[ant], winner = ant;
    i64 best = group_min(g, least);
    winner = group_min(g, least == best ? winner : BIG);
    meet(g);
    if (g.lane == 0) job.best[0] = best, job.best[1] = winner;
}
