// An order's cells: how late in its pickup window a truck is, by how early in its delivery window it must be.
// Twin of cells.py.

DEVICE int grade(int used, i64 window) {
    int passed = 0;
    for (int step = 1; step < GRADES; step++) passed += used >= window * step / GRADES;
    return passed;
}

DEVICE i64 cell_of(i64 order, const Order& k, int ready, int closes) {
    int late = grade(ready - k.pick_time - k.pick_early, k.pick_late - k.pick_early);
    int early = grade(k.drop_late - closes, k.drop_late - k.drop_early);
    return ((order * GRADES + late) * GRADES + early) * (UNITS + 1);
}

DEVICE void freest_times(const Order& k, i64 late, i64 early, int& ready, int& closes) {
    ready = k.pick_early + k.pick_time + (k.pick_late - k.pick_early) * late / GRADES;
    closes = k.drop_late - (k.drop_late - k.drop_early) * early / GRADES;
}
