"""Each carrier's list: the orders that it is to collect, with their places and loads."""

from typing import Any

from gpu_aco.output.sheet import Sheet

CARRIER_COLUMNS = ("Order", "From", "Ready", "To", "Deliver by", "Pallets", "kg", "Loading m", "m³", "Price")


def carrier_lists(sheet: Sheet, most: int | None = None) -> dict[str, list[list[Any]]]:
    """By carrier, a row of those columns and the kept ones for each of the first so many orders."""
    driver, lists = sheet.driver, dict[str, list[list[Any]]]()
    for each in sheet.summary["outside"][:most]:
        order = driver.day.numbers[each["order"]]
        pickups, deliveries = driver.stops_of_turn(order), driver.stops_of_turn(~order)
        origin, goal = (" | ".join(map(sheet.place_of, stops)) for stops in (pickups, deliveries))
        ready, due = driver.clock(driver.earliest[pickups[0]])[:16], driver.clock(driver.latest[deliveries[-1]])[:16]
        loads, kept = (load / 1000 for load in driver.load[order]), sheet.kept_of([*pickups, *deliveries])
        lists.setdefault(each["carrier"], []).append(
            [each["order"], origin, ready, goal, due, *loads, each["cost"], *kept]
        )
    return lists
