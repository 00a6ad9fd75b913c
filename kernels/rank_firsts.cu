// ACO-II's sort key of an option: heaviest first, ties to the lowest index. A thread owns an option.

KERNEL rank_firsts(Items items, Trail trail, Choices choices) {
    int option = own_item();
    if (option >= items.count) return;
    choices.ranked[option] = ((TOP - first_log(trail, choices, option)) << OPTION_BITS) | option;
}
