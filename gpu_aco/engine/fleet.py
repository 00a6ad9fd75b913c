"""The fleet as the kernels see it: which types serve which orders, at what tariff, from which base."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from cpu_fallback.bundles import MAX_COUNTED
from cpu_fallback.edition import PLAIN, WITH_CONTRACTS, WITH_LEGAL_HOURS
from gpu_aco.engine.legs import base_legs
from gpu_aco.model.errors import InputError, quoted
from gpu_aco.model.limits import MAX_TRAITS
from gpu_aco.model.rules import NO_LIMIT, Vehicle
from gpu_aco.model.units import narrowed
from gpu_aco.problem.day import Day


def needs_walks(day: Day) -> bool:
    """Whether routes must be driven stop by stop."""
    rules, late = day.rules, day.orders.terms.late_rate
    return bool(rules.law or rules.prompt or any(v.span for v in rules.vehicles) or (late is not None and late.any()))


def edition_of(day: Day) -> int:
    rules, tariffs = day.rules, day.tables.tariffs
    uses = (
        needs_walks(day), rules.groups, rules.min_orders > 1, rules.is_counted, day.bases, tariffs and tariffs.vehicles,
        any(v.fixed or v.km_rate for v in rules.vehicles), any(day.orders.terms.needs or ()),
        day.outside.price.max() >= 0,
    )  # fmt: skip
    return WITH_LEGAL_HOURS if rules.law else WITH_CONTRACTS if any(uses) else PLAIN


class Fleet(NamedTuple):
    families: list[list[Vehicle]]  # the types that take any class of each family
    family: np.ndarray  # per order, as are the next two
    needs: np.ndarray
    foes: np.ndarray
    kinds: np.ndarray  # a Kind for each type of each family
    counted: list[Vehicle]

    @property
    def slots(self) -> int:
        return max(map(len, self.families))


def fleet_of(day: Day) -> Fleet:
    rules, orders = day.rules, day.orders
    kin = {goods: frozenset([goods]) for goods in (*rules.goods, *sorted(set(orders.goods)))}
    for group in rules.groups:
        joined = frozenset().union(*(kin[goods] for goods in group if goods in kin))
        kin |= dict.fromkeys(joined, joined)
    numbers = {family: number for number, family in enumerate(dict.fromkeys(kin.values()))}
    families = [[vehicle for vehicle in rules.vehicles if not family.isdisjoint(vehicle.goods)] for family in numbers]
    # Bit 0 is equipment that no type has.
    traits = [("goods", goods) for goods, family in kin.items() if len(family) > 1]
    traits += [("has", word) for word in sorted(frozenset().union(*(vehicle.has for vehicle in rules.vehicles)))]
    counted = [vehicle for vehicle in dict.fromkeys(rules.vehicles) if vehicle.count is not None]
    for count, most, what in (
        (len(traits), MAX_TRAITS - 1, "kinds of equipment and classes in goods.together"),
        (len(rules.groups), MAX_TRAITS, "groups in goods.together"),
        (len(counted), MAX_COUNTED, "vehicle types with a count"),
    ):
        if count > most:
            raise InputError(f"The settings have {count} {what}, and the limit is {most}. Join some of them.")
    bits = {trait: 2 << place for place, trait in enumerate(traits)}
    foes = {
        goods: sum(1 << place for place, group in enumerate(rules.groups) if goods not in group) * (len(family) > 1)
        for goods, family in kin.items()
    }
    classes = {goods: (numbers[family], bits.get(("goods", goods), 0), foes[goods]) for goods, family in kin.items()}
    family, needs, own_foes = np.array([classes[goods] for goods in orders.goods]).T
    if orders.terms.needs:
        masks = {words: sum({bits.get(("has", word), 1) for word in words}) for words in set(orders.terms.needs)}
        needs = needs | np.array([masks[words] for words in orders.terms.needs])
    spans = rules.law.route_span if rules.law else NO_LIMIT
    kinds = [
        (
            sum(bit for (kind, name), bit in bits.items() if name in getattr(vehicle, kind)),
            counted.index(vehicle) if vehicle in counted else -1,
            min(vehicle.span or NO_LIMIT, spans),
        )
        for own in families
        for vehicle in own
    ]
    return Fleet(families, family, needs, own_foes, np.array(kinds), counted)


def tariffs_and_bases(
    day: Day, fleet: Fleet, ends: np.ndarray, direct: np.ndarray, tick: Callable[[], None]
) -> tuple[np.ndarray, np.ndarray]:
    """Per order and slot, for a route that the order leads: the tariff in cents or -1, and a Base."""
    rules, table = day.rules, day.tables.tariffs
    if table:
        listed = table.look_up(day.orders.zone[ends[:, 0]], day.orders.zone[ends[:, 3]])
        cents, millionths = listed[:, 0], np.zeros(len(ends), np.int64)
    else:
        cents, millionths = np.divmod(rules.tariff_rate * np.maximum(direct, 0), 10**6)
        cents += rules.tariff_fixed
    tariff, bases = np.full((len(ends), fleet.slots), -1), np.zeros((len(ends), fleet.slots, 3), np.int32)
    for family, vehicles in enumerate(fleet.families):
        rows = np.flatnonzero(fleet.family == family)
        for slot, vehicle in enumerate(vehicles):
            tick()
            own = cents[rows]
            if table and vehicle.name in table.vehicles:
                named = listed[rows, 1 + table.vehicles.index(vehicle.name)]
                own = np.where(named < 0, own, named)
            if int(own.max(initial=0)) * vehicle.factor >= 1 << 62:
                raise InputError(
                    f"A tariff of vehicle {quoted(vehicle.name)} is too large for 64-bit costs on this day. "
                    "Give all money in a larger unit, such as thousands."
                )
            scaled = (own * vehicle.factor + millionths[rows] * vehicle.factor // 10**6 + 5000) // 10_000
            out, home = (
                base_legs(day, vehicle.start, ends[rows, 0], False),
                base_legs(day, vehicle.end, ends[rows, 3], True),
            )
            tariff[rows, slot] = np.where((own < 0) | (out[0] < 0) | (home[0] < 0), -1, scaled)
            bases[rows, slot] = narrowed(np.maximum(0, np.column_stack([out[0] + home[0], out[1], home[1]])))
    return tariff, bases
