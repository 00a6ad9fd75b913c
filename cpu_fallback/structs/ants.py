"""The pheromone, and the jobs of the ants that build routes or chain them.

Numbers in brackets are equations of Royo and others (2015). That paper's ant makes three kinds of choice: ACO-I gives
an order its road, ACO-II picks a route's first order, and ACO-III picks the next. An option is an order together with
a road that it may use. Unless roads are chosen before the routes, each order has just one option.
"""

from dataclasses import dataclass
from typing import Annotated, Any, NamedTuple

from cpu_fallback.structs.fields import ArrayOf, Int32Array, Int64Array

LEVEL_BITS = 16  # pheromone is stored as tau / tau0, with so many binary places
OPTION_BITS = 26  # an option's sort key ends in its index: 63 roads for each of a million orders
MAX_CHAIN_ROUTES = 24  # that one ejection chain may insert; the host asks for 20
MAX_EJECTED = 96  # orders whose routes one chain may dissolve: four for each route that it inserts


class Trails(NamedTuple):
    """The pheromone. Each array has ACO-I's trail for each option, ACO-II's for each, then ACO-III's for each edge."""

    level: Int64Array  # tau / tau0
    weight: Int32Array  # alpha times the log of the level
    uses: Int32Array  # ants that took the trail in this wave
    marked: Int32Array  # 1 where the global update is to apply
    options: int  # how many there are


class PheromoneJob(NamedTuple):
    """The job of `update_pheromone`."""

    decay: Int32Array  # entry c is the share (1 - phi)^c, for the local update (46) of c ants
    decay_count: int  # the length of that table
    rho: int  # as a share, for the global update (47)
    best_cost: Int64Array  # one element: the cents by which (47) divides
    reward: float  # the level toward which (47) pulls, before it is divided by the best cost
    alpha_road: int  # ACO-I's alpha, times 256
    alpha_first: int  # ACO-II's
    alpha_next: int  # ACO-III's


class Choices(NamedTuple):
    """The options, and their heuristic weights."""

    start: Int32Array  # per order, its first option
    order: Int32Array  # per option
    road: Int32Array  # per option
    road_heuristic: Int32Array  # per option, beta times the log of ACO-I's eta
    first_heuristic: Int32Array  # per option, beta times the log of ACO-II's eta
    ranked: Int64Array  # the options' sort keys for ACO-II; once sorted, the heaviest comes first
    weight: Int64Array  # per option, its slot of ACO-II's roulette
    beta_next: int  # ACO-III's beta, times 256
    q0: int  # the chance of taking the best candidate outright, as a share


class PlanAntsJob(NamedTuple):
    """One launch of the paper's ants, each of which builds a whole plan."""

    edge_into: Int32Array  # per ant and order, the edge that leads to it, or -1 for a route's first order
    option: Int32Array  # per ant and order, the option that ACO-I chose
    block_weight: Int64Array  # per ant and block of options, the weight that is still on ACO-II's roulette
    route_cost: Int64Array  # per ant and order, the cents of the route that it leads
    cost: Int64Array  # per ant, the cents of its plan
    best_edge_into: Int32Array  # per order, in the best plan so far
    best_option: Int32Array  # per order, in that plan
    best_route_cost: Int64Array  # per order, in that plan; 0 where it leads no route
    spare_trucks: Int32Array  # per counted type
    best: Int64Array  # the cents of the best plan so far, and then the ant of this launch that found it, or -1
    ants: int  # in this launch
    blocks: int  # of options
    block_bits: int  # a block has 2^block_bits options, about the square root of their number
    key: int  # of the wave's random numbers
    offset: int  # the number in its wave of this launch's first ant


class HeuristicPricingJob(NamedTuple):
    """One launch of ants that each build one route of low reduced cost."""

    cumulative_weight: Int64Array  # the running sum of ACO-II's roulette
    key: int  # of the wave's random numbers
    offset: int  # the number in its wave of this launch's first ant
    width: int  # orders in a slot of the routes that are handed in
    temperature: int  # ticks of reduced cost that halve a candidate's chance
    room_value: int  # a whole truck's room is taken to be worth this share of the first order's lone cost
    threshold: int  # ticks of reduced cost from which a route is not handed in


@dataclass
class WaveState:
    """What changes from wave to wave, kept on the device so that many waves can replay as one captured graph."""

    wave: int  # the number of the wave, which `ejection_chain` reads
    next_wave: int  # one more, which `apply_chains` copies back
    key: int  # of the random numbers
    temperature: int  # ticks of added cost that halve a chain's chance of being accepted


class ChainJob(NamedTuple):
    """A wave of ejection chains, and the moves that they hand in. Several solutions may be worked on side by side."""

    # Per solution and order, with one spare entry that stands for no order: the ticks that it costs to dissolve the
    # order's route, times 2^32, plus the first order of that route.
    ejection: Int64Array
    claim: Int64Array  # per solution and route, at its first order: the best bid for it
    bid: Int64Array  # per ant
    inserted_count: Int32Array  # per ant, the routes that its move inserts; 0 if it has no move
    inserted: Int32Array  # per ant, MAX_CHAIN_ROUTES routes of the pool
    ejected_count: Int32Array  # per ant, the orders on the routes that its move dissolves
    ejected: Int32Array  # per ant, MAX_EJECTED such orders. A route's first order is stored as its complement.
    state: Annotated[Any, ArrayOf(WaveState)]  # one element
    work: Int64Array  # per ant, the candidates that it has weighed
    choice_temperature: int  # ticks of score that halve a candidate's chance
    max_steps: int  # of a chain
    patience: int  # a chain is given up once it expects to end so many ticks above what would be accepted
    order_count: int  # of the day
    ants_per_solution: int  # in a wave
