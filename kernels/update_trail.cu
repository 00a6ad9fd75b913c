// The local update (46) for each ant that took an arc, then the global update (47). A thread owns an arc.

const i64 TAU0 = 1 << LEVEL_BITS;
constexpr double MAX_LEVEL = (double)(1LL << 42);

KERNEL update_trail(Items items, Tables tables, Trail trail, Updating job) {
    int arc = own_item();
    if (arc >= items.count) return;
    int uses = trail.uses[arc], marked = trail.marked[arc];
    if (!uses && !marked) return;
    i64 level = TAU0 + (((trail.level[arc] - TAU0) * job.decay[lesser<i64>(uses, job.decays - 1)]) >> SHARE_BITS);
    if (marked) {
        i64 reward = (i64)lesser(job.reward / (double)greater<i64>(1, job.best[0]), MAX_LEVEL);
        level = greater<i64>(1, (level * (ONE - job.rho) + reward * job.rho) >> SHARE_BITS);
    }
    i64 alpha = arc < trail.options ? job.alpha_road : arc < 2 * trail.options ? job.alpha_first : job.alpha_next;
    trail.level[arc] = level;
    trail.weight[arc] = (alpha * (log_of(tables, level) - (LEVEL_BITS << LOG_BITS))) >> 8;
    trail.uses[arc] = trail.marked[arc] = 0;
}
