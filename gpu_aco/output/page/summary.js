// The plan as a whole.
const PARTS = { tariff: "Tariff", stopovers: "Stopovers", detour: "Detour", waiting: "Waiting", underfill: "Under-fill" };
// These are shown only where a plan has them.
const LATER_PARTS = { vehicle_cost: "Vehicles", lateness: "Lateness", rest_cost: "Rests", outside: "Carriers" };
for (const [part, label] of Object.entries(LATER_PARTS)) if (plan.cost_parts[part]) PARTS[part] = label;
const MEASURES = {
  f1: figures.all_outside ? "Cost against each order by itself" : "Cost against one truck an order", f2: "Trucks per order",
  f3: "Trucks with several orders", f4: "Orders that share a truck",
};

function card(label, id, figure, note, tone = "") {
  return make("section", {}, make("p", { className: "note", style: { margin: 0 } }, label),
    make("p", { className: `figure ${tone}`, id }, figure), make("p", { className: "note", id: `${id}-note` }, note));
}

function gauge(label, id, text, share) {
  const width = percent(Math.min(1, share || 0));
  return make("div", { className: "gauge" }, make("span", {}, label), make("b", { id }, text),
    make("div", { className: "track" }, make("i", { style: { width } })));
}

function gapCard() {
  const label = "Above the optimum", gap = plan.gap_percent;
  if (gap === null) return card(label, "gap", "Not known", `There is ${plan.bound_note.replace(/^(holds|comes).*/, "no bound above zero")}.`);
  const scale = gap >= 0.1 ? 100 : 1000;  // rounded up, so that it stays true
  const figure = plan.optimal ? "0%, proved" : `at most ${Math.ceil(gap * scale) / scale}%`;
  const scope = plan.bound_note.endsWith("every plan") ? "" : ` This bound ${plan.bound_note}.`;
  return card(label, "gap", figure, `No plan costs less than ${money(plan.lower_bound)}.${scope}`);
}

function showList(id, title, lines) {
  if (!lines?.length) return;
  const list = make("ul");
  for (const line of lines) list.append(make("li", {}, line));
  byId(id).hidden = false;
  byId(id).append(make("h2", {}, title), list);
}

function showSummary() {
  const saving = plan.lone_cost - plan.total_cost, left = plan.unplanned.length;
  const firstStart = stops.start.reduce((a, b) => Math.min(a, b), Infinity);
  byId("subtitle").append(truckCount ? `${dateOf(firstStart)} · ${counted(plan.shipped_orders, "order")}` : "No truck runs");
  byId("headline").append(
    card("Total cost", "total", money(plan.total_cost), `${figures.all_outside ? "Each order by itself, on a truck or by carrier," : "One truck an order"} would cost ${money(plan.lone_cost)}.`),
    card("Saving", "saving", money(saving), `${percent(plan.f1 === null ? null : 1 - plan.f1)} of that cost.`, saving > 0 ? "good" : ""),
    card("Trucks", "truck-count", whole(plan.trucks), `${counted(plan.shipped_orders, "order")} shipped${plan.outside.length ? ` (${whole(plan.outside.length)} by carrier)` : ""}, ${whole(left)} unplanned.`),
    gapCard(),
  );
  for (const [part, label] of Object.entries(PARTS))
    byId("parts").append(gauge(label, `part-${part}`, money(plan.cost_parts[part]), plan.cost_parts[part] / plan.total_cost));
  for (const [key, label] of Object.entries(MEASURES))
    byId("measures").append(gauge(label, key, percent(plan[key]), plan[key]));

  const listed = plan.unplanned.slice(0, 2000);
  byId("unplanned").append(
    make("h2", {}, `Unplanned orders: ${whole(left)}`),
    listed.length < left ? make("p", { className: "note" }, `These are the first ${whole(listed.length)}. plan.json has all.`) : "",
    left ? makeTable([["Order", ""], ["Why it cannot ship", "long"]], listed.map((u) => [u.order, u.reason]))
      : make("p", { className: "note" }, "Every order can ship."),
  );
  showList("violations", "This plan breaks rules. The figures below leave out the trucks that do.", plan.violations);
  showList("warnings", "Notes on the input and the plan", truckCount === plan.trucks ? plan.warnings : [...plan.warnings,
    `The totals are the whole plan's, but the list and the map show only its first ${counted(truckCount, "truck")}. routes.csv and stops.csv have all.`]);
  const run = plan.backend ? ` Seed ${plan.seed}, ${counted(plan.iterations, "iteration")}, backend ${plan.backend}.` : "";
  byId("footer").append(`gpu-aco ${plan.version}.${run} Money is in the unit of the tariffs. ` +
    (figures.law ? `Drivers' hours follow the basic ${figures.law.toUpperCase()} rules. Night work, weekly averages, parking and driving bans are not modelled: this is planning, and no legal advice.`
      : "Breaks within a day's driving, the length of a duty day and weekly limits are not modelled."));
}
