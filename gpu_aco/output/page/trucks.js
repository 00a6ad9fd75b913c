// The table of trucks, to search and sort. Only one page of it is ever in the document.
function makeTruckList(choose, onChange) {
  const PAGE = 12, collator = new Intl.Collator("en", { numeric: true });
  const columns = [
    trucks.truck.some((name) => typeof name === "string")
      ? ["Truck", "text", (t) => String(trucks.truck[t]), String]
      : ["Truck", "number", (t) => trucks.truck[t], String],
    ["Type", "text minor", (t) => trucks.vehicle[t], String],
    ["Out", "", (t) => trucks.leaves[t], timeOf],
    ["Back", timeOf === hourOf ? "" : "minor", (t) => trucks.back[t], timeOf],
    ["Last stop", "text minor", (t) => placeOf(firstStop[t + 1] - 1), String],
    ["Orders", "number", (t) => trucks.orders[t].length, whole],
    ["km", "number minor", (t) => trucks.km[t], whole],
    ["Cost", "number", (t) => trucks.cost[t], money],
  ];
  const plain = (text) => text.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase();
  const all = range(0, truckCount), table = byId("trucks");
  // A fleet comes in the sequence in which it leaves, and hundreds of trucks with the fullest first.
  let [sortedBy, direction] = truckCount <= OVERVIEW_ROWS ? [2, 1] : [5, -1];
  let found = all, page = 0, chosen = null, texts = null;

  function draw() {
    const low = page * PAGE, rows = found.slice(low, low + PAGE), focused = table.tBodies[0].contains(document.activeElement);
    table.tBodies[0].replaceChildren(...rows.map((truck) => {
      const cells = columns.map(([, className, value, show]) => make("td", { className, title: show(value(truck)) }, show(value(truck))));
      const onkeydown = (event) => event.key === "Enter" && choose(truck);
      return make("tr", { tabIndex: 0, ariaSelected: truck === chosen, onclick: () => choose(truck), onkeydown }, ...cells);
    }));
    if (focused) table.querySelector("[aria-selected=true]")?.focus({ preventScroll: true });
    byId("shown").textContent = rows.length ? `${whole(low + 1)} to ${whole(low + rows.length)} of ${whole(found.length)}` : "No truck found";
    byId("previous").disabled = page === 0;
    byId("next").disabled = low + PAGE >= found.length;
  }

  function sort() {
    const values = all.map(columns[sortedBy][2]);
    const compare = columns[sortedBy][1].startsWith("text") ? collator.compare : (a, b) => a - b;
    found = [...found].sort((a, b) => direction * compare(values[a], values[b]) || a - b);
    headings.forEach((cell, at) => (cell.ariaSort = at !== sortedBy ? null : direction > 0 ? "ascending" : "descending"));
    page = 0;
    draw();
    onChange(found);
  }

  const headings = columns.map(([name, className], at) => {
    const onclick = () => { [sortedBy, direction] = [at, at === sortedBy ? -direction : 1]; sort(); };
    return make("th", { className }, make("button", { onclick }, name));
  });
  table.tHead.append(make("tr", {}, ...headings));
  byId("previous").onclick = () => { page--; draw(); };
  byId("next").onclick = () => { page++; draw(); };
  byId("search").oninput = (event) => {
    texts ??= all.map((t) => plain([...trucks.orders[t], trucks.vehicle[t], trucks.road[t], typeof trucks.truck[t] === "string" ? trucks.truck[t] : "", ...stopsOf(t).flatMap((stop) => [placeOf(stop), ...keptOf(stop)])].join("\n")));
    const words = plain(event.target.value).split(/\s+/).filter(Boolean);
    found = all.filter((t) => words.every((word) => word === String(trucks.truck[t]) || texts[t].includes(word)));
    sort();
  };
  sort();

  return {
    first: found[0],
    show(truck) {
      chosen = truck;
      page = Math.max(0, Math.floor(found.indexOf(truck) / PAGE));
      draw();
    },
  };
}
