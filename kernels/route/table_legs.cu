// Table the legs between all places, for a day that has few enough. A thread owns a pair.

KERNEL table_legs(Items items, Places places, LegTable job) {
    int pair = own_item(items), side = (int)job.side;
    if (pair >= items.count) return;
    Leg found = leg(places, pair / side, pair % side);
    job.metres[pair] = found.metres;
    job.seconds[pair] = found.seconds;
}
