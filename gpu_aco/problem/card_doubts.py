"""Warnings where a rate card does not meet the orders as its user will expect."""

from collections.abc import Iterator
from fractions import Fraction

from gpu_aco.files.places.spelling import place_key
from gpu_aco.files.rates.card import UNITS, Lane
from gpu_aco.model.errors import quoted, suggest
from gpu_aco.problem.tables import Tables

_SHOWN = 5
_SIDES = (("pickup_zone", "from_zone"), ("delivery_zone", "to_zone"))


class CardDoubts:
    """It is told of each order that the card could price, and of each price."""

    def __init__(self, tables: Tables) -> None:
        self._tables, self._card = tables, tables.card
        self._stops: list[int] = []  # the orders' pickups
        self._in_no_lane: list[int] = []
        self._with_lane, self._with_price = set[str](), set[str]()  # carriers
        self._beyond: dict[str, tuple[Lane, Fraction]] = {}

    def note_order(self, pickup: int, lanes: int) -> None:
        self._stops.append(pickup)
        if not lanes:
            self._in_no_lane.append(pickup)

    def note_price(self, carrier: str, lane: Lane, quantity: Fraction, price: int | None) -> None:
        self._with_lane.add(carrier)
        if price is None:
            return
        self._with_price.add(carrier)
        if len(lane.breaks) > 1 and lane.breaks[-1].rate == 0:
            before, last = (each.start for each in lane.breaks[-2:])
            if (amount := quantity / UNITS[lane.unit][1]) >= 2 * last - before and lane.is_flat:
                self._beyond.setdefault(carrier, (lane, amount))

    def _unknown_zones(self, pickups: list[int], side: int, written: set[str]) -> str | None:
        """Words for the zones of those orders, at one end, that are not among the lanes'."""
        orders, by_postcode = self._tables.orders, self._tables.zones_by_postcode
        names, known, (column, card_column) = {}, set(map(str.casefold, written)), _SIDES[side]
        for stop in (pickup + side for pickup in pickups):
            code = orders.postcodes[stop] if orders.postcodes else ""
            if known.isdisjoint([*by_postcode.get(code, ()), orders.zone_names[stop].casefold(), "*"]):
                names[orders.zone_names[stop] or code] = "postcode" if code else "zone"
        if not names:
            return None
        if "" in names:
            cure = f"Add it, set input.values.{column}, or write * as the card's {card_column}."
            return f"they have no {column}. {cure}"
        spelled, shown = {place_key(zone): zone for zone in written}, []
        for name, kind in list(names.items())[:_SHOWN]:
            near = spelled.get(place_key(name))
            hint = f" Did you mean {quoted(near)}?" if near else suggest(name, written) if kind == "zone" else ""
            shown.append(f"{kind} {quoted(name)}" + (f" ({hint.strip()})" if hint else ""))
        more = f" and {len(names) - _SHOWN:,} more" if len(names) > _SHOWN else ""
        verb = "are" if len(names) > 1 else "is"
        return f"{', '.join(shown)}{more} {verb} in no lane as its {card_column}. Spell them alike, or add lanes."

    def _why_no_lane(self, pickups: list[int], carriers: list[str]) -> str:
        lanes = [lane for carrier in carriers for lane in self._card[carrier].values()]
        reasons = [self._unknown_zones(pickups, side, {lane.zones[side] for lane in lanes}) for side in (0, 1)]
        return " And ".join(filter(None, reasons)) or "no lane joins their two zones. Add one, with * for any zone."

    def notes(self) -> Iterator[str]:
        total = len(self._tables.orders.ids)
        for carrier in [carrier for carrier in self._card if carrier not in self._with_price][:_SHOWN]:
            if not self._stops:
                why = "a card prices only orders of one pickup and one delivery, whose class is in rates.goods."
            elif carrier in self._with_lane:
                why = "all are beyond its last step, or in a step with no price. Check its units."
            else:
                why = self._why_no_lane(self._stops, [carrier])
            file = next(iter(self._card[carrier].values())).where.rpartition(", row")[0]
            yield f"{file}: the rate card of {quoted(carrier)} prices 0 of {total:,} orders, since {why}"
        if self._in_no_lane and self._with_lane:
            why = self._why_no_lane(self._in_no_lane, list(self._card))
            yield f"{len(self._in_no_lane):,} of {total:,} orders get no price from a rate card, since {why}"
        for carrier, (lane, amount) in self._beyond.items():
            yield (
                f"{lane.where}: the last flat price of {quoted(carrier)} starts at {float(lane.breaks[-1].start):g}, "
                f"and also prices an order of {float(amount):g}. Where the carrier stops, add a row with no price."
            )
