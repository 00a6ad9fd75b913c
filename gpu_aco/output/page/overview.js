// The day of all trucks on one time scale. It shows those that the list has found, in the list's sequence.
const OVERVIEW_ROWS = 60;

function showOverview(found, choose) {
  const shown = found.slice(0, truckCount <= OVERVIEW_ROWS ? OVERVIEW_ROWS : OVERVIEW_ROWS / 4);
  byId("overview").hidden = !shown.length;
  if (!shown.length) return;
  const { spell, axis, nowMark } = timeScale(Math.min(...shown.map((t) => trucks.leaves[t])) - 1200, Math.max(...shown.map((t) => trucks.back[t])) + 1200);
  const rows = shown.map((truck) => {
    const services = visitsOf(truck).map((visit) =>
      [isPickup(truck, visit[0]) ? "pickup" : "delivery", stops.start[visit[0]], stops.start[visit.at(-1)] + stops.service[visit.at(-1)]]);
    const lane = make("div", { className: "lane" }, ...[...services, ...spellsOf(truck).flat()].map((each) => spell(...each)), nowMark());
    const onkeydown = (event) => event.key === "Enter" && choose(truck);
    return make("div", { className: "day", tabIndex: 0, onclick: () => choose(truck), onkeydown }, make("span", { title: nameOf(truck) }, String(trucks.truck[truck])), lane);
  });
  const note = shown.length < found.length ? `These are the first ${shown.length} of ${whole(found.length)} in the list below. Search or sort it to see others.` : "";
  byId("overview").replaceChildren(make("h2", {}, "Timeline"), make("div", { className: "day axis" }, make("span"), axis), ...rows,
    legendOf(Object.keys(SPELLS).filter((kind) => kind !== "window")), make("p", { className: "note" }, note));
}
