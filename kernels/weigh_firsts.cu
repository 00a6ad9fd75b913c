// ACO-II's roulette weight of an option, against the heaviest. A thread owns an option.

KERNEL weigh_firsts(Items items, Tables tables, Trail trail, Choices choices) {
    int option = own_item();
    if (option >= items.count) return;
    i64 top = TOP - (choices.ranked[0] >> OPTION_BITS);
    choices.weight[option] = weight_of(tables, top - first_log(trail, choices, option));
}
