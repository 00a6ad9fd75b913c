"""Seeded days of two to five orders in which all the model's rules meet.

Each rule is drawn by itself, so that any two of them come together on some days. Matrices break the triangle
inequality and lack pairs, tariffs ignore distance and lack lanes, and some figures are as extreme as a file may hold.
"""

import random
from datetime import UTC, datetime, timedelta
from itertools import product

import pandas

from tests.days import AS_NAMED, MALLORCA, read_problem

# An ordinary Tuesday, and the days before Madrid's clocks go forward and back.
FIRST_DAYS = [datetime(2026, month, day, tzinfo=UTC) for month, day in ((3, 10), (3, 28), (10, 24))]
OPENING_HOURS = [
    "06:00-13:00,15:00-20:00",
    "01:30-02:30",
    "02:15-03:15,14:00-16:00",
    "22:00-06:00",
    "Mo-Sa 05:00-23:00",
]
FAR_DUE_DATES = ["2099-12-31 00:00:00+00:00", "2150-01-01 00:00:00+00:00", "1950-01-01 00:00:00+00:00"]
NIGHTS = ["00:00-05:00", "00:00-05:00", "22:00-06:00", "02:30-06:30"]
TYPES = {"big": 33, "small": 12, "van": 6}  # pallets
PLACES = [f"{side}{number}" for side, number in product("WE", range(3))]


class Draw(random.Random):
    """The choices that hold for a whole day, and the generator for all others."""

    def __init__(self, seed):
        super().__init__(seed)
        self.law = self.choice(["paper", "paper", "eu", "eu", "eu", "us", "none"])
        self.first_day = self.choice(FIRST_DAYS)
        self.money = self.choice([1] * 8 + [1000, 10_000])  # a currency with a small unit
        self.degrees_apart = self.choice([1, 1.5, 4, 7])
        self.has_matrix = self.some(0.5)
        self.types = list(TYPES)[: self.choice([1, 2, 2, 3])]
        # The small truck has every lane and holds no two orders. The big one lacks half of the lanes.
        self.has_few_lanes = len(self.types) > 1 and self.some(0.2)
        self.positions = {
            place: (40 + self.uniform(-0.4, 0.4), self.degrees_apart * (place[0] == "E") + self.uniform(-0.4, 0.4))
            for place in PLACES
        }
        if self.some(0.3):  # two firms in each of two towns
            self.positions |= {"W1": self.positions["W0"], "E1": self.positions["E0"]}
        self.has_island = not self.has_matrix and self.some(0.4)
        if self.has_island:
            west = self.degrees_apart + 1
            self.positions = {place: (lat, lon - west) for place, (lat, lon) in self.positions.items()}
            self.positions |= {"W2": MALLORCA[0], "E2": MALLORCA[1]}

    def some(self, share):
        return self.random() < share

    def moment(self, hours):
        return str(self.first_day + timedelta(minutes=round(60 * hours)))


def _orders(draw, count=None):
    with_carrier, with_lateness, with_needs = draw.choice([0, 0, 0.5, 1]), draw.some(0.5), draw.some(0.3)
    classes = draw.choice([["normal"], ["normal"], ["normal", "normal", "acid", "paint"]])
    width, arrival = draw.choice([3, 10, 20, 30]), 8 + 3 * draw.degrees_apart + draw.choice([0, 10, 20])
    start, rows = draw.choice([0, 16]), []
    for order in range(count or draw.choice([2, 3, 3, 4, 4, 5])):
        pallets = draw.choice([0, 2, 2, 2, 4, 4, 4, 5, 5, 6, 6, 8, 10, 16, 40])
        pallets = draw.choice([7, 8, 9]) if draw.has_few_lanes else pallets
        terms = {
            "order_id": f"O{order}",
            "goods": draw.choice(classes),
            "needs": "tail lift" if with_needs and draw.some(0.3) else None,
            "outside_cost": draw.choice([0, 90, 400, 900, 900, 2000, 2000]) * draw.money
            if draw.some(with_carrier)
            else None,
        }
        numbers = draw.choice(["01", "01", "2", "2", "012"]) if draw.has_island else "012"  # of its places
        last_pickup_opens = 0
        for kind, side, opens in (("pickup", "W", start + 4), ("delivery", "E", start + arrival)):
            stops, opens = 2 if pallets < 40 and draw.some(0.15) else 1, opens + draw.randrange(24) / 4
            for _ in range(stops):
                place, closes = side + draw.choice(numbers), opens + draw.choice([0, 0.5, *[1] * 8, 1.5]) * width
                if kind == "pickup":
                    last_pickup_opens = opens
                closes = max(closes, last_pickup_opens)  # or the reader would refuse the order as a round trip
                row = terms | {"kind": kind, "place": place, "zone": place, "pallets": pallets / stops}
                row |= dict(zip(("lat", "lon"), draw.positions[place], strict=True))
                row |= {"earliest": draw.moment(opens), "latest": draw.moment(closes)}
                row |= {"service_min": draw.choice([None, 0, 10, 25]), "weight_kg": 600 * pallets / stops}
                if with_lateness and draw.some(0.5):
                    due = draw.choice(FAR_DUE_DATES) if draw.some(0.2) else draw.moment(draw.uniform(opens, closes))
                    row |= {"due": due, "late_per_h": draw.choice([5, 60, 60, 500]) * min(draw.money, 100)}
                if draw.law != "paper" and draw.some(0.3):
                    row["hours"] = draw.choice(OPENING_HOURS)
                rows.append(row)
                opens += draw.uniform(1, 3)
    return pandas.DataFrame(rows)


def _matrix(draw):
    legs = []
    for origin, goal in product(PLACES, repeat=2):
        km = draw.uniform(5, 120) + 80 * draw.degrees_apart * (origin[0] != goal[0]) * draw.uniform(0.3, 1.3)
        km *= draw.positions[origin] != draw.positions[goal]
        if origin != goal and draw.some(0.95):
            legs.append((origin, goal, round(km, 3), round(km * draw.uniform(0.5, 1.2), 1)))
    return pandas.DataFrame(legs, columns=["from", "to", "km", "minutes"])


def _tariffs(draw):
    """The lanes from a place to itself only make sure that every zone is known."""
    rows = [(place, place, draw.money, None) for place in PLACES]
    shares = {vehicle: draw.choice([0, 0.6, 0.9]) for vehicle in draw.types}
    shares[None] = draw.choice([0, 0.9, 1]) if any(shares.values()) else 0.9
    if draw.has_few_lanes:
        shares = {"big": 0.5, "small": 1}
    for (origin, goal), (vehicle, share) in product(product(PLACES[:3], PLACES[3:]), shares.items()):
        if draw.some(share):
            rows.append((origin, goal, draw.randrange(20_000, 120_000) * draw.money / 100, vehicle))
    return pandas.DataFrame(rows, columns=["from_zone", "to_zone", "cost", "vehicle"])


def _rate_card(draw):
    breaks = [("Net", "*", "*", "pallet", start, rate * draw.money) for start, rate in ((0, 90), (5, 60), (30, 20))]
    return pandas.DataFrame(breaks, columns=["carrier", "from_zone", "to_zone", "unit", "from_qty", "rate"])


def _vehicle(draw, name, are_counted):
    base = draw.choice(PLACES)
    base = base if draw.has_matrix else list(draw.positions[base])
    return {
        "goods": ["normal", "acid", "paint"] if name == "big" else ["normal", "acid"],
        "pallets": TYPES[name],
        "weight_kg": 24_000,
        "loading_m": 13.5,
        "volume_m3": 92.95,
        "tariff_factor": draw.choice([1, 1, 0.6, 0]),
        "fixed": draw.choice([0, 0, 3 * TYPES[name], 3 * TYPES[name], 20_000]) * draw.money,
        "per_km": draw.choice([0, 0.3]) * draw.money,
        "has": ["tail lift"] if draw.some(0.6) else [],
        "count": draw.choice([0, 1, 1, 1, 2]) if are_counted and draw.some(0.8) else None,
        "max_hours": draw.choice([None] * 4 + [16, 24, 30, 45]),
        "start": base if draw.some(0.25) else None,
        "end": base if draw.some(0.15) else None,
    }


def _settings(draw):
    are_counted = draw.some(0.4)
    settings = {f"vehicles.{name}": _vehicle(draw, name, are_counted) for name in draw.types}
    costs = {
        "tariff_fixed": [150, 500, 0],
        "tariff_per_km": [0.95],
        "stopover_per_h": [25, 25, 0],
        "detour_per_km": [1, 1, 1, 1, 0, 100],
        "waiting_per_h": [20, 20, 0, 300],
        "per_extra_stop": [0, 0, 0, 0, 7.5, 7.5, 5000],
        "per_extra_visit": [0, 0, 40],
    }
    settings |= {f"cost.{name}": draw.choice(values) * draw.money for name, values in costs.items()}
    settings |= {
        "fleet.vehicles": draw.types,
        "input.time_zone": "Europe/Madrid",
        "orders.split_oversize": draw.some(0.15),
        "goods.together": [["normal", "acid"], ["normal", "paint"]] if draw.some(0.5) else None,
        "route.min_orders": draw.choice([1] * 7 + [2, 2, 3]),
        "route.max_orders": draw.choice([3, 16, 128]),
        "route.max_visits": draw.choice([None, None, None, 4, 6]),
        "route.max_leg_km": draw.choice([None] * 6 + [0, 80]),
        "service.per_visit_h": draw.choice([0, 0, 0.25, 1]),
        "travel.max_sea_km": 50 if draw.has_island else 20_000,
        "driver.rules": draw.law,
        "driver.start": draw.choice(["best", "best", "earliest"]),
    }
    if draw.law == "paper":
        settings["driver.max_waiting_h"] = draw.choice([0.5, 3.25, 3.25, 100])
        settings["driver.daily_driving_h"] = draw.choice([3, 9, 9])
        settings["driver.daily_rest_h"] = draw.choice([4, 11])
    elif draw.law != "none":
        settings["cost.per_rest"] = draw.choice([100, 100, 0, 400]) * draw.money
        settings[f"driver.{draw.law}.route_h"] = draw.choice([144, 144, 144, 36])
    if draw.law == "eu":
        settings["driver.eu.night"] = draw.choice(NIGHTS)
        settings["driver.eu.night_work_h"] = draw.choice([None, 10, 10, 8, 5, 3])
    return settings


def _spread_out(draw, orders):
    """Move some orders a day or two on, and turn some round, so that a truck could take one after another."""
    swapped = dict(zip(PLACES, PLACES[3:] + PLACES[:3], strict=True))
    for _, own in orders.groupby("order_id"):
        later = timedelta(hours=draw.choice([0, 0, 6, 20, 30, 54]))
        for column in {"earliest", "latest", "due"} & set(orders):
            orders.loc[own.index, column] = [
                str(datetime.fromisoformat(at) + later) if isinstance(at, str) else None for at in own[column]
            ]
        if draw.some(0.3):
            places = own.place.map(swapped)
            orders.loc[own.index, "place"] = places
            orders.loc[own.index, ["lat", "lon"]] = [draw.positions[place] for place in places]
    if draw.some(0.3):
        orders["must_ship"] = orders.order_id.map({name: draw.choice(["yes", "no", None]) for name in orders.order_id})


def _own_trucks(draw, settings):
    loading = draw.choice(["nested", "lifo", "lifo", "any"])
    settings["route.loading"] = loading
    if draw.law == "paper" and draw.some(0.6):
        settings["driver.rules"] = "none"
    if draw.law in ("eu", "us") and draw.some(0.4):  # own trucks then pay for no rest
        settings |= {"preset": "standard", "cost.per_rest": None}
    for name in draw.types:
        begins = draw.uniform(0, 12)
        settings[f"vehicles.{name}"] |= {
            "own": draw.some(0.6) or (loading == "nested" and name == "big"),
            "per_h": draw.choice([0, 0, 35.5]) * min(draw.money, 100),
            "per_km": draw.choice([0, 0.3, 0.9]) * draw.money,
            "earliest": draw.choice([None, None, draw.moment(begins)]),
            "latest": draw.choice([None, None, draw.moment(begins + draw.uniform(30, 100))]),
            "loading": draw.choice([None, None, None, "nested", "lifo"]) if name != "big" else None,
        }


def _limit_km(dice, draw, settings):
    """It has dice of its own, so that a seed keeps its other draws. A degree is about 85 km."""
    for name in draw.types:
        if dice.random() < 0.25:
            settings[f"vehicles.{name}"]["max_km"] = round(85 * draw.degrees_apart * dice.uniform(1, 3)) + 100


def _add_ends(dice, draw, settings):
    """A type that goes home may get a second base to end at. This too has dice of its own."""
    for vehicle in (settings[f"vehicles.{name}"] for name in draw.types):
        if vehicle["end"] and dice.random() < 0.5:
            other = dice.choice(PLACES)
            vehicle["end"] = [vehicle["end"], other if draw.has_matrix else list(draw.positions[other])]


def mixed_day(seed, with_tours=False, count=None, with_fleet_table=False):
    """With tours it also has own trucks, shifts and several loads. `count` sets the number of its orders.

    A fleet table has a row for the first type, which thus has named trucks.
    """
    draw = Draw(seed)
    orders, settings, tables = _orders(draw, count), _settings(draw), {}
    if with_tours:
        _spread_out(draw, orders)
        _own_trucks(draw, settings)
    _limit_km(random.Random(f"max_km {seed}"), draw, settings)
    _add_ends(random.Random(f"ends {seed}"), draw, settings)
    if with_fleet_table:
        tables["fleet"] = [{"truck": "big", "count": 2, "own": "no", "per_km": 1}]
    if draw.has_matrix:
        tables["matrix"] = _matrix(draw)
    if draw.has_few_lanes or draw.some(0.6):
        tables["tariffs"] = _tariffs(draw)
    if draw.some(0.1):
        tables["rates"] = _rate_card(draw)
    if draw.some(0.1):
        points = [(f"R{n}", 39.6 + 0.4 * n, lon) for n in range(3) for lon in (-1, draw.degrees_apart + 1)]
        tables["roads"] = pandas.DataFrame(points, columns=["road", "lat", "lon"])
        settings |= {"colony.roads": "before", "roads.max_ratio": round(1 + 0.5 / draw.degrees_apart, 3)}
    return read_problem(orders, **tables, settings=AS_NAMED | settings)
