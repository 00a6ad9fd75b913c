// A route as its stops, each with the leg that leads to it. Twin of calls.py.

struct Call {
    int stop, leg, service, by;
};

// Returns how many there are, or 0 if too many. `route(place)` is the order at that place.
template <class Route>
DEVICE int lay_calls(const DayArrays& day, const Places& places, const Stops& stops, const Route& route, int size,
                     Call* calls, int& collected) {
    int count = collected = 0;
    for (int turn = 0; turn < 2 * size; turn++) {
        Span span = stops.spans[route(turn < size ? turn : 2 * size - 1 - turn)];
        if (turn == size) collected = count;
        for (int stop = turn < size ? span.first : span.middle; stop < (turn < size ? span.middle : span.end); stop++) {
            if (count == MAX_CALLS) return 0;
            const Stop& row = stops.rows[stop];
            int origin = count ? stops.rows[calls[count - 1].stop].place : row.place;
            if (origin == row.place && count != collected) calls[count - 1].service -= day.setup;
            calls[count++] = {stop, leg(places, origin, row.place).seconds, row.service + (int)day.setup, 0};
        }
    }
    return count;
}
