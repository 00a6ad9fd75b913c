// A label is a driver's state at some point of a route, and the steps that change it.
// Twin of labels.py, which explains the fields.

const int FOREVER = 1 << 30;

struct Label {
    i64 slope, cost, late;
    int time, slack, duty, driven, run, strain, rests, span, lead, note;
};

struct Notes {
    int* words;
    int room;
};

DEVICE void note_step(const Notes& notes, Label& a, int activity, int seconds) {
    if (!notes.room) return;
    int parent = a.note;
    a.note = ++notes.words[0];
    if (a.note > notes.room) return;
    int* row = notes.words + 3 * a.note;
    row[0] = parent, row[1] = activity, row[2] = seconds;
}

DEVICE Label passed(const Notes& notes, Label a, int activity, int seconds) {
    a.time += seconds, a.duty += seconds, a.span += seconds;
    note_step(notes, a, activity, seconds);
    return a;
}

DEVICE Label fresh_label() { return {0, 0, 0, -FOREVER / 2, FOREVER, 0, 0, 0, 0, 0, 0, FOREVER, 0}; }

DEVICE Label driven(const Stops& law, const Notes& notes, Label a, int seconds) {
    a.driven += seconds, a.run += seconds;
    a.strain = law.american ? (int)law.pause : a.strain + seconds;
    return passed(notes, a, DRIVE, seconds);
}

DEVICE Label rested(const Stops& law, const Notes& notes, Label a) {
    a = passed(notes, a, REST, law.rest);
    if (a.slope) a.lead = 0;
    a.slope = a.duty = a.driven = a.run = a.strain = 0;
    a.slack = FOREVER, a.cost += law.rest_cost * PER_HOUR, a.rests++;
    return a;
}

DEVICE Label idled(const Stops& law, const Notes& notes, Label a, int seconds) {
    a.strain = law.american ? greater(0, a.strain - seconds) : seconds >= law.pause ? 0 : a.strain;
    if (!a.strain) a.run = 0;
    a.cost += law.wait_rate * seconds;
    return passed(notes, a, IDLE, seconds);
}

DEVICE Label put_off(const Notes& notes, Label a, int seconds) {
    int longer = greater(0, seconds - a.lead);
    a.time += seconds, a.slack -= seconds, a.span += longer, a.lead = greater(0, a.lead - seconds);
    a.cost += a.slope * seconds, a.late += a.slope * seconds;
    note_step(notes, a, STRETCH, longer);
    return a;
}

DEVICE Label served(const Stops& law, const Notes& notes, Label a, int seconds, int until, i64 rate, int due) {
    a.strain = law.american ? greater(0, a.strain - seconds) : a.strain + seconds;
    if (!a.strain) a.run = 0;
    a.slack = lesser(a.slack, until - a.time), a.lead = lesser(a.lead, a.slack);
    a.slope += rate, a.cost += rate * (a.time - due), a.late += rate * (a.time - due);
    return passed(notes, a, SERVICE, seconds);
}

DEVICE i64 catching_up(const Stops& law, const Label& a, int seconds) {
    return a.slope * lesser(seconds, a.slack) + greater(law.wait_rate, a.slope) * greater(0, seconds - a.slack);
}

DEVICE bool beats(const Stops& law, const Label& a, const Label& b, bool spans_matter) {
    int ahead = b.time - a.time;
    if (ahead < 0 || a.cost > b.cost || a.driven > b.driven || a.run > b.run || a.strain > b.strain) return false;
    if (spans_matter && (a.span > b.span || a.time - a.span + a.lead < b.time - b.span + b.lead)) return false;
    return a.duty + greater(0, ahead + b.slack - a.slack) <= b.duty && a.cost + catching_up(law, a, ahead) <= b.cost &&
           a.cost + catching_up(law, a, ahead + b.slack) <= b.cost + b.slope * b.slack;
}

// Returns the new count; one more than LABELS if a label had to go for lack of room.
DEVICE int admit(const Stops& law, Label* labels, int count, const Label& fresh, bool spans_matter) {
    for (int place = 0; place < count; place++)
        if (beats(law, labels[place], fresh, spans_matter)) return count;
    int kept = 0, dearest = 0;
    for (int place = 0; place < count; place++) {
        if (beats(law, fresh, labels[place], spans_matter)) continue;
        labels[kept] = labels[place];
        if (labels[kept].cost > labels[dearest].cost) dearest = kept;
        kept++;
    }
    if (kept < LABELS) labels[kept] = fresh;
    else if (fresh.cost < labels[dearest].cost) labels[dearest] = fresh;
    return kept + 1;
}
