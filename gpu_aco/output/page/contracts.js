// Truck or carrier, and the fleet. A day with no carriers' prices or counts shows neither.
function showCarriers() {
  const all = figures.all_outside, ways = new Map();
  for (const { carrier, cost } of plan.outside) {
    const [orders, sum] = ways.get(carrier) ?? [0, 0];
    ways.set(carrier, [orders + 1, sum + cost]);
  }
  const rows = [["By truck", plan.shipped_orders - plan.outside.length, plan.total_cost - plan.cost_parts.outside],
    ...[...ways].map(([carrier, sums]) => [carrier === "outside_cost" ? "At their own outside_cost" : carrier, ...sums]).sort((a, b) => b[2] - a[2])];
  const saving = all.cost - plan.total_cost;
  const unpriced = all.unpriced ? ` ${counted(all.unpriced, "order")} with no carrier's price would still take a truck each.` : "";
  const listed = make("details", {}, make("summary", {}, `The ${counted(plan.outside.length, "order")} by carrier`));
  listed.ontoggle = () => listed.children.length > 1 || listed.append(
    makeTable([["Order", ""], ["Carrier", ""], ["Cost", "number"]], plan.outside.map((each) => [each.order, each.carrier, money(each.cost)])));
  byId("contracts").append(make("section", { id: "carriers" }, make("h2", {}, "Truck or carrier"),
    makeTable([["Way", ""], ["Orders", "number"], ["Cost", "number"], ["Share", "number"]],
      rows.map(([way, orders, cost]) => [way, whole(orders), money(cost), percent(plan.total_cost ? cost / plan.total_cost : null)])),
    make("p", { className: "verdict" }, `Sending everything by carrier would cost ${money(all.cost)}. This plan ${saving < 0 ? "costs" : "saves"} `,
      make("b", { id: "outside-saving", className: saving < 0 ? "" : "good" }, money(Math.abs(saving))),
      `${saving < 0 ? " more" : ""}, or ${percent(all.cost ? Math.abs(saving) / all.cost : null)}.${unpriced}`),
    plan.outside.length ? listed : ""));
}

function showFleet() {
  const gauges = figures.counts.map(([name, count, used], at) =>
    gauge(name, `fleet-${at}`, count === null ? `${whole(used)}, with no limit` : `${whole(used)} of ${whole(count)}`, count ? used / count : 0));
  byId("contracts").append(make("section", { id: "fleet" }, make("h2", {}, "Trucks used"), ...gauges));
}

function showContracts() {
  if (figures.all_outside) showCarriers();
  if (figures.all_outside || figures.counts.some(([, count]) => count !== null)) showFleet();
  byId("contracts").hidden = !byId("contracts").children.length;
}
