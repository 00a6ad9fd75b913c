// How a frozen subproblem and an ant's drafts are read. Twin of frozen.py.

const int ANY_TYPE = -1, ANT_BITS = 16;

// A frozen tour or a draft, so that one function serves both.
struct TourView {
    Tour& tour;
    Step* steps;
};

DEVICE TourView frozen_view(const TourWave& job, const TourSubproblem& sub, int number) {
    return {sub.tours[number], sub.steps + number * (job.most_nodes + 2)};
}

// A draft that has been handed in.
DEVICE TourView draft_view(const TourWave& job, const TourWorkspace& own, int draft) {
    return {own.drafts[draft], own.steps + draft * (job.most_nodes + 2)};
}

// By so many drafts, beyond those of the tours that they replace: of one type, or of ANY_TYPE.
DEVICE int trucks_taken(const TourSubproblem& sub, const Tour* drafts, int count, int type) {
    int taken = 0;
    for (int number = 0; number < count; number++) {
        const Tour& draft = drafts[number];
        if (draft.size && (type == ANY_TYPE || draft.type == type)) taken++;
        if (draft.origin != NEW_TOUR && (type == ANY_TYPE || sub.tours[draft.origin].type == type)) taken--;
    }
    return taken;
}
