// Tell each order of a truck the harm of dissolving it. A thread owns the truck that an order leads.

KERNEL seat_orders(Items items, Plan plan, Prices prices, Offers offers, Focusing job) {
    int first = own_item();
    if (first >= items.count) return;
    seat_truck(first, plan, prices, offers, job);
}
