// What is printed after the summary: a page for each truck, and each carrier's list. They are made only for printing.
const PRINTED_TRUCKS = 500;

function truckPaper(truck) {
  const measures = range(0, 4).filter((measure) => stopsOf(truck).some((stop) => stops.load[4 * stop + measure]));
  const hasTrips = trucks.trips[truck] > 1, at = (moment, stop) => (dayOf(moment) === dayOf(stops.start[stop]) ? hourOf : momentOf)(moment);
  const columns = [...(hasTrips ? [["Trip", ""]] : []), ["Start", ""], ["Action", ""], ["Order", "long"], ["Place", "long"], ["Window", "long"],
    ...measures.map((measure) => [LOADS[measure], "number"]), ...figures.kept.map(([name]) => [name, "long"])];
  const rows = stopsOf(truck).map((stop) => [...(hasTrips ? [whole(tripOf(stop))] : []), timeOf(stops.start[stop]), isPickup(truck, stop) ? "Load" : "Unload",
    trucks.orders[truck][stops.order[stop]], placeOf(stop), `${at(stops.earliest[stop], stop)} to ${at(stops.latest[stop], stop)}`,
    ...measures.map((measure) => amount(stops.load[4 * stop + measure] / 1000)), ...keptOf(stop)]);
  const pauses = (trucks.timeline?.[truck] ?? []).filter(([name]) => name === "break" || name === "rest");
  return make("article", { className: "truck-paper" }, make("h2", {}, nameOf(truck)),
    chips([["Type", trucks.vehicle[truck]], ["Out", momentOf(trucks.leaves[truck])], ["Back", momentOf(trucks.back[truck])], ["Distance", `${whole(trucks.km[truck])} km`]]),
    makeTable(columns, rows),
    make("p", { className: "verdict" }, [...pauses.map(([name, from, to]) => `${SPELLS[name]} from ${timeOf(from)} to ${timeOf(to)}.`), ...flagsOf(truck)].join(" ")));
}

function makePapers() {
  if (byId("papers").children.length) return;
  if (plan.trucks > PRINTED_TRUCKS)
    byId("papers").append(make("p", {}, `Only the first ${PRINTED_TRUCKS} trucks are printed. plan.xlsx has a sheet for each.`));
  byId("papers").append(...range(0, Math.min(truckCount, PRINTED_TRUCKS)).map(truckPaper), ...figures.carriers.map(([carrier, rows]) =>
    make("article", { className: "carrier-paper" }, make("h2", {}, `Orders for ${carrier}`), carrierTable(rows))));
}
