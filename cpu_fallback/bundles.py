"""The rows and bundles that kernels take, declared once for both backends.

A row is a struct of 32-bit integers. A bundle is a struct of pointers and 64-bit scalars, passed by
value. `kernels/bundles.cuh` is written from this file by `python -m gpu_aco.backends.cuda.source`.

Units: metres, seconds from the day's first window, cents, and thousandths of a load. A *tick* is a
cent scaled by a power of two so that a typical truck costs about 2^20 ticks. A *log* is log2 x 2^16.
"""

from typing import Annotated, Any, NamedTuple

I32 = Annotated[Any, "int32"]
I64 = Annotated[Any, "int64"]
F64 = Annotated[Any, "float64"]

MAX_ORDERS = 128  # on one route
SEARCH_DEPTH = 32  # the exhaustive search gives up at a longer route
LOG_BITS = 16
TABLE_BITS = 12  # the log2 and exp2 tables have 2^12 entries
WEIGHT_BITS = 38  # the heaviest slot of a roulette weighs 2^38
LEVEL_BITS = 16  # pheromone is tau / tau0 x 2^16
SHARE_BITS = 20  # a probability, a flow or a rate of decay of one is 2^20
ONE = 1 << SHARE_BITS
INDEX_BITS = 24  # a sort key ends in the index of its route
OPTION_BITS = 26  # ... or of its option
NOISE_SPAN = 2048  # an ant reads the noise table from a random place below this
WINDOW = 512  # the most candidates that a scout or a focused ant weighs in a step
BINS = 16  # grades of a pair, for capping the graph
UNITS = 33  # the completion bound counts a truck's room in this many units
LAYERS = 5  # of the completion bound: for 0, 1, 2, 3 and any number of further orders
GRADES = 4  # into which the sharper completion bound cuts each window
MAX_STEPS = 24  # of a focused ant
MAX_TOUCHED = 96  # orders whose truck one focused ant may dissolve
SHORT = 4  # an offer holds a route of up to this many orders in line
BUNCH = 16  # neighbouring roots of the search that stay in one launch
PATCH_BITS = 10  # a patch has at most 2^10 orders
DESK_WORDS = 88  # that a patch needs for each order, beside its tables and sequences
DESK_BYTES = 128  # of shared memory for a patch on a GPU
REMOVED = 10  # orders that a rebuilding ant frees, on average
STRING = 10  # ... and at most in a row
MAX_CALLS = 512  # stops of a route that is driven stop by stop
LABELS = 96  # timelines that the scheduler keeps at one stop
NIGHT_WORK = 36_000  # seconds: a shift of more work than this is flagged if it touches the night
DRIVE, SERVICE, IDLE, REST = range(4)  # the activities that the scheduler notes
STRETCH = 4  # the last rest is so much longer
AHEAD = 5  # so much of the next idle time comes before the last second of driving
MAX_COUNTED = 62  # types with a count: a bit each
WALK_WORDS = 16  # of a label of the relaxed routes
MOST_WALKS = 256  # labels at one order and level
RANK_MASK = 63  # a toll ends in the inner order's rank among the outer's neighbours, or in this
NO_WALK = 1 << 29
SCENT = 4096  # the most pheromone on an order
PADDING = 16  # spare elements after the edge arrays, for whole-vector reads


class Order(NamedTuple):
    """An order's pickups and deliveries, each as a time-window segment, and its load."""

    pick_early: int  # earliest start of the pickups among those that wait least
    pick_late: int
    pick_time: int  # from that start to the end of the last pickup
    pick_drive: int
    drop_early: int
    drop_late: int
    drop_time: int
    drop_drive: int
    wait: int  # within both segments
    pallets: int
    weight: int
    length: int
    volume: int
    haul_s: int  # last pickup to first delivery
    haul_floor: int  # no route with more orders inside this one crosses that gap sooner
    haul_m: int
    inner_m: int  # within both segments
    service: int  # at all stops
    end_service: int  # at the first and the last
    stops: int
    visits: int  # when it rides alone
    direct_m: int  # first stop to last; -1 where the matrix lacks the pair
    goods: int  # its family: classes that may share a truck, directly or not, are one
    needs: int  # a bit for its class, and one for each piece of equipment
    foes: int  # a bit for each group of classes that its own is not in
    size: int  # the load in the measure that binds most often
    room: int  # the largest capacity for its goods in that measure
    units: int  # size / room in UNITS, rounded down


class Load(NamedTuple):
    pallets: int
    weight: int
    length: int
    volume: int


class Kind(NamedTuple):
    """A vehicle type under contract."""

    has: int  # the bits of an order's `needs` that it meets
    counted: int  # its number among the types that have a count, or -1
    span: int  # the most seconds from the start of a route to its end


class Base(NamedTuple):
    """The legs from a type's base to a route's first stop, and from its last stop home."""

    metres: int
    out_s: int
    home_s: int


class Stop(NamedTuple):
    place: int
    early: int
    late: int
    service: int
    low: int  # its openings
    high: int


class Span(NamedTuple):
    """An order's stops."""

    first: int
    middle: int  # its first delivery
    end: int


class Ends(NamedTuple):
    """The places at which other orders join an order."""

    first_pickup: int
    last_pickup: int
    first_delivery: int
    last_delivery: int


class Spot(NamedTuple):
    """Two points in space, scaled so that their distance is at most the seconds of driving."""

    px: int
    py: int
    pz: int
    dx: int
    dy: int
    dz: int


class Box(NamedTuple):
    """A node of the index: what the best of the orders `begin` to `end` could offer a truck."""

    begin: int
    end: int
    skip: int  # the next node that is not below this one
    goods_low: int
    goods_high: int
    size: int
    pick_early: int
    pick_by: int
    drop_from: int


OrderRows = Annotated[Any, Order]
LoadRows = Annotated[Any, Load]
KindRows = Annotated[Any, Kind]
BaseRows = Annotated[Any, Base]
StopRows = Annotated[Any, Stop]
SpanRows = Annotated[Any, Span]
EndsRows = Annotated[Any, Ends]
SpotRows = Annotated[Any, Spot]
BoxRows = Annotated[Any, Box]


class DayArrays(NamedTuple):
    """The orders, the fleet and the rules."""

    orders: OrderRows
    roads: I64  # per order, a bit for each road that it may use
    lone: I64  # per order, its cost on no route: alone on a truck of no counted type, outside, or stranded
    tariff: I64  # per order and slot, the tariff of a route that it leads; -1 if that type cannot drive it
    fleet_start: I32  # per class of goods, its first vehicle
    limits: LoadRows  # per vehicle: its capacity, then the top of each band of fill, rising
    factor: I64  # per vehicle, in ten-thousandths
    underfill: I64  # per band
    halt: I32  # one element. Once it is set, ants and searches hand in what they have.
    count: int  # type: ignore[assignment]
    slots: int  # the most vehicles of any class
    bands: int
    max_orders: int
    max_visits: int
    max_leg: int  # between the stops of two orders
    setup: int  # at each visit
    daily_drive: int
    daily_rest: int
    max_wait: int
    stop_rate: int  # thousandths of a cent per hour
    wait_rate: int
    stop_charge: int  # thousandths of a cent for each stop beyond two, x 3,600
    visit_charge: int  # likewise, with the stopover that the set-up costs
    detour_rate: int  # thousandths of a cent per km
    tariff_rate: int  # likewise; -1 with a tariff table
    tariff_fixed: int  # millionths of a cent
    metre_rate: int  # the detour rate, and the least that any type charges for a km
    # The rest is read only by the editions beyond the plain one.
    kinds: KindRows  # per vehicle
    fixed: I64  # per vehicle, in cents
    km_rate: I64
    bases: BaseRows  # per order and slot
    min_orders: int
    groups: int  # a bit for each group of classes
    counted: int  # types that have a count
    stranded: int  # the `lone` of an order that cannot ship unless it finds a truck
    loose: int  # 1 if a route's rests or start hang on more than its segments
    shift_drive: int  # under legal hours: driving between rests
    shift_rest: int
    rest_cost: int  # cents


class Stops(NamedTuple):
    """What it takes to drive a route stop by stop."""

    spans: SpanRows  # per order
    rows: StopRows
    late_rate: I64  # per stop
    due: I64  # per stop; it may lie decades before the day
    openings: I32  # pairs of moments, both included
    walks: int  # 1 if the day has a rule that only such a drive can judge
    prompt: int  # 1 if the first service starts as soon as it may
    wait_rate: int
    rest_cost: int
    american: int  # 1 for the rules "us". The rest are the legal limits, in seconds.
    pause: int  # a break
    run_drive: int  # between breaks
    run_work: int
    rest: int
    shift_drive: int  # between rests
    duty: int
    route_drive: int
    route_work: int


class Places(NamedTuple):
    """Distances: unit vectors for great circles, a sparse matrix by rows, or a full table."""

    ends: EndsRows
    xyz: F64
    row: I32
    column: I32
    metres: I32
    seconds: I32
    by_matrix: int
    tabled: int  # if not 0, `metres` and `seconds` are square tables of this side
    radius: float  # times the road factor
    speed: float  # metres an hour


class Tabling(NamedTuple):
    metres: I32
    seconds: I32
    side: int


class Index(NamedTuple):
    """A tree of boxes in depth-first order, then one box per order."""

    boxes: BoxRows
    low: SpotRows  # per box, the corners around its first pickups and last deliveries
    high: SpotRows
    leaving: SpotRows  # per order, its last pickup and first delivery
    nodes: int


class Graph(NamedTuple):
    """Per order, the orders that can ride just inside it."""

    start: I32
    target: I32
    pick_by: I32  # the collection so far must end by then
    drop_from: I32  # the distribution so far cannot begin before then
    span: I32  # and this long must lie between the two
    size: I32
    pick_s: I32  # the two new legs
    drop_s: I32
    metres: I32
    moves: I32  # as in a Link


class Pairing(NamedTuple):
    grades: I32  # per order and grade: pairs counted, or pairs to keep
    offset: int  # the first order of this launch
    limit: int  # an order stops looking once it has seen this many pairs
    fill: int  # 0 counts, 1 writes edges


class Lookups(NamedTuple):
    log2: I32  # of 1 + i / 2^12
    exp2: I32  # 2^30 x 2^(-i / 2^12)
    noise: I32  # shuffled Gumbel quantiles, as logs


class Trail(NamedTuple):
    """Pheromone: ACO-I's per option, then ACO-II's per option, then ACO-III's per edge."""

    level: I64
    weight: I32  # alpha x log of the level
    uses: I32  # ants that took the arc in this wave
    marked: I32  # 1 where the global update applies
    options: int


class Updating(NamedTuple):
    decay: I32  # (1 - phi)^c
    decays: int
    rho: int
    best: I64  # one element: the cost that (47) divides by
    reward: float  # n x lone cost x 2^16, to be divided by it
    alpha_road: int  # x 2^8
    alpha_first: int
    alpha_next: int


class Choices(NamedTuple):
    """An option is an order with a road that it may use; with roads after, each order has one."""

    start: I32  # per order, its first option
    order: I32
    road: I32
    road_appeal: I32  # beta x log of ACO-I's heuristic
    first_appeal: I32  # likewise for ACO-II
    ranked: I64  # sort keys of the options, heaviest first once sorted
    weight: I64  # ACO-II's roulette
    beta_next: int  # x 2^8
    q0: int


class Ants(NamedTuple):
    """One launch of whole-plan ants."""

    link: I32  # per ant and order, the edge that leads to it, or -1 for a route's first
    option: I32  # per ant and order
    sums: I64  # per ant and block of options, the weight still on the roulette
    paid: I64  # per ant and order, the cost of the route that it leads
    cost: I64  # per ant
    best_link: I32
    best_option: I32
    best_paid: I64
    spare: I32  # per counted type, its trucks
    best: I64  # the best cost so far, then the ant of this launch that has it or -1
    ants: int
    blocks: int
    block_bits: int
    key: int
    offset: int  # the number in its wave of this launch's first ant


class Routes(NamedTuple):
    """A list of routes. One of size 0 is an empty slot."""

    start: I32
    size: I32
    orders: I32
    saving: I64  # its orders' lone costs less its own
    flow: I32  # its share in the relaxation


class Costing(NamedTuple):
    cost: I64  # per route; -1 where it breaks a rule
    floor: I64  # per route: under its true cost. It differs from `cost` only where the scheduler is in doubt.
    banned: int  # a bit for each counted type that may not be taken


class Tracing(NamedTuple):
    """One route for the scheduler. An item is one way to drive it, such as from one vehicle type's base."""

    calls: I32  # per stop: the seconds of the leg to it, and its service
    ways: I32  # per item: the seconds of the legs from the base and back to it, and the longest timeline allowed
    cost: I64  # per item, of waiting, rests and lateness; -1 if it has no timeline
    notes: I32  # how many, the last of the timeline or -1, and its end; then each one's parent, activity and seconds
    daytimes: I32  # pairs of moments, 05:00 and 24:00 of each day. A long shift must lie within one of them.
    days: int  # how many such pairs; with 0, night work is allowed
    room: int  # for notes, which need a launch of one item
    count: int  # type: ignore[assignment]


class Prices(NamedTuple):
    loss: I32  # per order, in ticks: lone cost less price, what it loses by riding alone
    up: int  # ticks = cents << up >> down
    down: int


class Scouting(NamedTuple):
    cumulative: I64  # running sum of ACO-II's roulette
    key: int
    offset: int
    width: int  # of a slot in the routes handed in
    heat: int  # ticks per doubling of a candidate's weight
    hope: int  # the share of the first order's lone cost that an empty truck may yet earn
    threshold: int  # ticks of reduced cost


class Listing(NamedTuple):
    width: int  # of a slot


class Sorting(NamedTuple):
    keys: I64
    sets: I64  # per route, a hash of its set of orders
    keep: I64  # per place in the keys or route: 2^32 + size to keep it, else 0
    count: int  # type: ignore[assignment]


class Copying(NamedTuple):
    keys: I64
    ends: I64  # running sum of `keep`
    sorted: int  # 1 takes the routes in the order of the keys
    routes: int  # already in the target
    stops: int


class Ranking(NamedTuple):
    keys: I64  # per order of each route: order, length class, reduced cost, route
    keep: I64
    count: int  # type: ignore[assignment]
    by_length: int  # 1 lays offers out for focused ants: long routes after short ones, and scored
    most: int  # routes kept for each order
    threshold: int  # ticks of reduced cost


class Offers(NamedTuple):
    """Per order, the pool's routes through it: the short ones, then the long, each best first."""

    start: I32
    split: I32
    route: I32
    score: I32  # reduced cost less the hurt of its orders
    second: I32  # the route's other orders; the spare seat where it has fewer
    third: I32
    fourth: I32
    spare: int  # the number of orders
    fear: int  # hurt = min(loss x fear, ceiling)
    ceiling: int


class Pricing(NamedTuple):
    """The primal-dual iteration, reflected and anchored (Halpern)."""

    gain: I32  # per route, its saving in ticks
    point: I32  # per route: the iterate, its anchor, and the flow extrapolated
    anchor: I32
    ahead: I32
    loss_point: I32  # per order
    loss_anchor: I32
    loss_step: I32
    flow_step: I64  # per size of route
    blend: I32  # per step, the anchor's share
    clock: I64  # the step, as each of the two kernels reads it
    weight: int  # ticks of loss that balance a flow of one
    routes: int
    orders: int


class Links(NamedTuple):
    truck: I32  # per order, its route's first order
    next: I32  # the order loaded after it; at a route's end -1, or -2 less the counted type that it has taken
    saving: I64  # at a route's first order; 0 elsewhere


class Diving(NamedTuple):
    keys: I64  # per route: least flow last once sorted
    claim: I64  # per order
    fixed: I32  # per order
    keep: I64
    quota: int
    sure: int  # a route with this flow is fixed whatever the quota


class Focusing(NamedTuple):
    """A wave of focused ants and the moves that they hand in."""

    seat: I64  # per order and one spare: the harm of dissolving its truck x 2^32 + that truck
    claim: I64  # per truck, the best bid for it
    bid: I64  # per ant
    steps: I32  # per ant, its number of routes; 0 for no move
    taken: I32  # per ant, MAX_STEPS routes
    freed: I32  # per ant, its number of orders
    touched: I32  # per ant, MAX_TOUCHED orders: its dissolved trucks, each first order complemented
    clock: I64  # the wave, as each of the two kernels reads it; then the key; then the temperature
    work: I64  # per ant, candidates weighed
    heat: int  # ticks per doubling of a candidate's weight
    max_steps: int
    patience: int  # an ant gives up when the ticks that it still fears to lose pass this
    orders: int
    wave: int  # ants on one plan. Further ants work on further plans, each with its own seats and claims.


class Rebuilding(NamedTuple):
    """A launch of patches. A patch is some trucks of one plan, which no other patch has."""

    heads: I32  # each truck's first order, patch after patch
    start: I32  # per patch, its first truck
    plan: I32  # per patch
    desk: I64  # working memory
    ants: I64  # per patch of the launch: the ants that have run, in all launches
    scent: I32  # per plan and order, the pheromone that draws ants to it
    lone: I64  # per order. The day's own may charge less for a stranded order, so that ants can pass through.
    spare: I32  # per patch and counted type, the unused trucks that it may take
    desk_words: int  # for each patch of the launch
    offset: int  # the first patch of this launch
    width: int  # no route has more orders
    key: int
    temperature: int  # ticks
    work: int  # per order of a patch, in positions weighed
    deposit: int  # of pheromone, on each order that an ant has freed to good effect
    packing: int  # ticks that a counted truck is taken to save when full, and a quarter of that when half full
    bold: int  # 1 if half of the ants are to pay more for an order than it costs alone, in hope of more


class Blending(NamedTuple):
    label: I32  # per order, the least order that the two plans' routes connect it with
    lead: I64  # per label, the other plan's saving less this one's
    changed: I32
    needs_truck: I32  # per order, 1 if it is left out unless it is on a truck
    ships: I32  # per label, the orders that the other plan ships less those that this one does
    may_leave_out: int  # 0 if no order needs a truck, and those two arrays are not used


class Completing(NamedTuple):
    before: I64  # per order and units of room left: a floor under what ending or going on adds
    after: I64
    price: I64  # per order, in cents
    pick_by: I32  # per order and layer: that many can follow only if the collection ends by then
    drop_from: I32  # and only if the distribution may begin this late
    depth: int  # further orders that `after` allows


class Sharpening(NamedTuple):
    before: I32  # per order, cell and units of room left: a floor under what ending or going on adds
    after: I32
    was_changed: I32  # per order, by the last launch
    is_changed: I32
    price: I64
    leading: I64  # per order: a floor under the reduced cost of the routes that it leads
    shift: int  # from cents to the unit of the tables
    depth: int


class Searching(NamedTuple):
    """The exhaustive search. A root is an edge: a route's first two orders."""

    price: I64
    floor: I64  # the completion tables, layer after layer
    pick_by: I32
    drop_from: I32
    worst: I64  # per order, the least reduced cost per order of a route through it, at most 0
    reach: I64  # per order: routes that it leads are wanted up to this reduced cost
    found: I64  # per root of the launch, the routes wanted; when listing, their running sum
    visits: I64  # the edges that the launch has weighed; then the routes whose cost is in doubt
    sharp: I32  # the floors by cell
    effort: I64  # with those, per order: the visits of the routes that it leads
    shift: int  # of those floors, or -1 if there are none
    edges: int
    offset: int
    stride: int  # scatters the launches over the roots
    width: int
    limit: int  # visits per root
    listing: int  # 0 hands in each root's best route, 1 all of them
    launch_limit: int  # past it, or once a root passes its own, the launch is given up


class Walking(NamedTuple):
    """The relaxed routes. Money is in grains of 16 ticks, rounded so that no cost is too high."""

    tolls: I32  # per outer and inner order, x 64; NO_WALK and more for a pair that is in no route
    near: I32  # per order, its neighbours: those that a walk remembers while it is there
    kin: I32  # per order; orders with one number can change places in a route
    family: I32  # per order, the first of its family and the one after its last
    units: I32  # per order, the levels that it takes: at least one
    holds: I32  # per vehicle, the highest level that it can carry
    price: I32  # per order
    labels: I32  # per level and order, `room` of them and a spare, cheapest first
    counts: I32  # per level and order
    least: I32  # per level and order, its cheapest label's cost, or NO_WALK
    outer: I32  # the `least` of an inward search, which prunes a strict one
    reduced: I32  # per order and level, the least reduced cost of a walk that it leads, or NO_WALK
    work: I64  # per order, the labels that it has weighed
    neighbours: int
    room: int
    levels: int
    level: int  # of this launch
    inward: int  # 1 builds walks from their first order in, over tolls that are turned round
    strict: int  # 1 keeps the windows and the limits. Otherwise a walk keeps only the levels.
    fear: int  # what it is taken to lose by forgetting a neighbour, when two labels must become one
    width: int  # of a slot
