// Ready a plan for focused ants, and apply the moves that they hand in.

// Tell each order of a truck the harm of dissolving it. A thread owns the truck that an order leads.
KERNEL seat_orders(Items items, Links plan, Prices prices, Offers offers, Focusing job) {
    int item = own_item();
    if (item >= items.count) return;
    turn_to(item / (int)job.orders, plan, job);
    seat_truck(item % (int)job.orders, plan, prices, offers, job);
}

// Apply the move of a focused ant that won every truck it bid for. A thread owns an ant; winners
// share no order, so they never write the same place.
KERNEL apply_moves(Items items, Routes pool, Prices prices, Offers offers, Links plan, Focusing job) {
    int ant = own_item();
    if (ant >= items.count) return;
    if (ant == 0) job.clock[WAVE] = job.clock[NEXT_WAVE];
    if (!job.steps[ant]) return;
    turn_to(ant / (int)job.wave, plan, job);
    const int* touched = job.touched + ant * MAX_TOUCHED;
    int freed = job.freed[ant];
    for (int place = 0; place < freed; place++)
        if (touched[place] < 0 && job.claim[~touched[place]] != job.bid[ant]) return;
    for (int place = 0; place < freed; place++) {
        int order = greater(touched[place], ~touched[place]);
        plan.truck[order] = order;
        plan.next[order] = -1;
        plan.saving[order] = 0;
    }
    for (int step = 0; step < job.steps[ant]; step++) install(pool, job.taken[ant * MAX_STEPS + step], plan);
    for (int place = 0; place < freed; place++)
        seat_truck(greater(touched[place], ~touched[place]), plan, prices, offers, job);
}
