// A focused ant: a chain of pool routes on a frozen plan; focus.py explains it.
// A group owns an ant, and its lanes weigh neighbouring offers. What the ant has done to each order is
// a small hash table in shared memory, which lane 0 writes.

enum State { SEATED, FREE, STRANDED, PLACED };

const i64 BARRED = 1LL << 40;
const int SPOT_BITS = 10;
const int SLOTS = 256;  // each holds (order + 1) x 4 + state, or 0
static_assert(SLOTS >= 2 * MAX_TOUCHED, "probes must stay short");

DEVICE int slot_of(const int* table, int order) {
    int slot = (order * 2654435761u) >> 24;
    while (table[slot] && table[slot] >> 2 != order + 1) slot = (slot + 1) & (SLOTS - 1);
    return slot;
}

DEVICE int state_of(const int* table, int order) { return table[slot_of(table, order)] & 3; }

DEVICE void set_state(int* table, int order, State state) { table[slot_of(table, order)] = (order + 1) << 2 | state; }

DEVICE i64 harm_of(i64 seat, int state, bool counted) {
    return state == PLACED ? BARRED : state == SEATED && !counted ? seat >> 32 : 0;
}

DEVICE int choose_offer(const Group& g, const int* table, const Lookups& lookups, const Routes& pool,
                        const Offers& offers, const Focusing& job, int order, int noise, bool opening) {
    int low = offers.start[order], split = offers.split[order];
    int shorts = lesser(split - low, WINDOW / 2), all = shorts + lesser(offers.start[order + 1] - split, WINDOW / 2);
    i64 own = job.seat[order], idle = opening ? -(own >> 32) : BIG, best = BIG;
    for (int spot = g.lane; spot < all; spot += g.lanes) {
        int offer = spot < shorts ? low + spot : split + spot - shorts;
        i64 score = offers.score[offer];
        if (spot < shorts) {
            int a = offers.second[offer], b = offers.third[offer], c = offers.fourth[offer];
            i64 sa = job.seat[a], sb = job.seat[b], sc = job.seat[c];
            score += harm_of(sa, state_of(table, a), sa == own) +
                     harm_of(sb, state_of(table, b), sb == own || sb == sa) +
                     harm_of(sc, state_of(table, c), sc == own || sc == sa || sc == sb);
        } else {
            int start = pool.start[offers.route[offer]], end = start + pool.size[offers.route[offer]];
            for (int place = start; place < end; place++) {
                i64 seat = job.seat[pool.orders[place]];
                bool counted = seat == own;
                for (int earlier = start; earlier < place && !counted; earlier++)
                    counted = job.seat[pool.orders[earlier]] == seat;
                score += harm_of(seat, state_of(table, pool.orders[place]), counted);
            }
        }
        i64 luck = (lookups.noise[noise + spot] * job.heat) >> LOG_BITS;
        if (score != idle) best = lesser(best, raised(score - luck, SPOT_BITS) | spot);
    }
    best = group_min(g, best);
    if (best >> SPOT_BITS >= BARRED / 2) return -1;
    int spot = best & ((1 << SPOT_BITS) - 1);
    return spot < shorts ? low + spot : split + spot - shorts;
}

// Place a route and dissolve the trucks in its way. Returns the orders touched by now, or -1 if too many.
DEVICE int place_route(int* table, const Routes& pool, const Links& plan, int route, int* touched, int freed, i64& change) {
    for (int place = pool.start[route], end = place + pool.size[route]; place < end; place++) {
        int member = pool.orders[place];
        if (state_of(table, member) == SEATED) {
            int first = plan.truck[member];
            change += plan.saving[first];
            for (int mate = first; mate >= 0; mate = plan.next[mate]) {
                if (freed == MAX_TOUCHED) return -1;
                touched[freed++] = mate == first ? ~mate : mate;
                set_state(table, mate, FREE);
            }
        }
        set_state(table, member, PLACED);
    }
    change -= pool.saving[route];
    return freed;
}

KERNEL focus(Items items, DayArrays day, Lookups lookups, Routes pool, Prices prices, Offers offers, Links plan, Focusing job) {
    Group g = own_group(items);
    if (g.item >= items.count) return;
    int ant = g.item;
    turn_to(ant / (int)job.wave, plan, job);
    i64 wave = job.clock[WAVE];
    if (ant == 0 && g.lane == 0) job.clock[NEXT_WAVE] = wave + 1;
    int* table = own_shared<int>(items, 4 * SLOTS);
    for (int slot = g.lane; slot < SLOTS; slot += g.lanes) table[slot] = 0;
    meet(g);

    i64 key = draw(draw(job.clock[KEY], wave), ant), change = 0;
    int* touched = job.touched + ant * MAX_TOUCHED;
    int order = below(key, 0, day.count), steps = 0, freed = 0, kept_steps = 0, kept_freed = 0, work = 0;
    i64 surprise = (30 << LOG_BITS) - log_of(lookups, below(key, 1, 1 << 30) + 1);
    i64 least = ((surprise * job.clock[TEMPERATURE]) >> LOG_BITS) + 1, limit = least + job.patience;
    for (int turn = 0; turn < job.max_steps; turn++) {
        work += offers.start[order + 1] - offers.start[order];
        int noise = below(key, 2 + turn, NOISE_SPAN);
        int offer = choose_offer(g, table, lookups, pool, offers, job, order, noise, turn == 0);
        if (offer < 0 && turn == 0) break;
        meet(g);
        if (g.lane == 0 && offer < 0) set_state(table, order, STRANDED);
        if (g.lane == 0 && offer >= 0) {
            job.taken[ant * MAX_STEPS + steps] = offers.route[offer];
            freed = place_route(table, pool, plan, offers.route[offer], touched, freed, change);
        }
        meet(g);
        freed = from_lane(g, freed, 0);
        change = from_lane(g, change, 0);
        if (freed < 0) break;
        if (offer >= 0) {
            steps++;
            if (ticks_of(prices, change) < least) least = ticks_of(prices, change), kept_steps = steps, kept_freed = freed;
        }

        i64 neediest = -1, hope = 0;
        for (int place = g.lane; place < freed; place += g.lanes) {
            int mate = greater(touched[place], ~touched[place]), loss = prices.loss[mate];
            if (state_of(table, mate) != FREE) continue;
            neediest = greater(neediest, (i64)loss << 32 | mate);
            hope += loss - hurt_of(offers, loss);
        }
        neediest = group_max(g, neediest);
        if (neediest < 0 || ticks_of(prices, change) - group_sum(g, hope) > limit) break;
        order = neediest & 0x7fffffff;
    }

    i64 bid = raised(-wave, 44) + (clamp<i64>((least >> 4) + (1 << 19), 0, (1 << 20) - 1) << 24) + ant;
    for (int place = g.lane; place < kept_freed; place += g.lanes)
        if (touched[place] < 0) atomicMin(job.claim + ~touched[place], bid);
    if (g.lane) return;
    job.work[ant] += work;
    job.steps[ant] = kept_steps;
    job.freed[ant] = kept_freed;
    if (kept_steps) job.bid[ant] = bid;
}
