// Cost and bound over the time of the search.
function showCourse() {
  const history = plan.history, holder = byId("course");
  if (history.length < 2) return holder.replaceChildren(make("p", { className: "note" }, "The plan records no search."));
  const shape = (tag, attributes, ...children) => {
    const element = document.createElementNS("http://www.w3.org/2000/svg", tag);
    for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
    element.append(...children);
    return element;
  };
  // The first plans are far dearer than the rest, so the scale is that of the closing stretch.
  const last = history.at(-1), width = holder.clientWidth, height = 150;
  const showsBound = last.lower_bound !== null && !plan.is_bound_useless;
  const floor = Math.min(last.total_cost, showsBound ? last.lower_bound : Infinity);
  const span = Math.max(0.01, Math.min(history[0].total_cost - floor, Math.max(4 * (last.total_cost - floor), floor / 50)));
  const end = Math.max(plan.seconds ?? 0, last.seconds, 0.001), left = 10 + 6.5 * whole(floor + span).length;
  const x = (seconds) => left + ((width - left - 2) * seconds) / end;
  const y = (cost) => 8 + (height - 34) * Math.max(0, Math.min(1.05, 1 - (cost - floor) / span));
  const steps = (key) => {
    const points = history.filter((point) => point[key] !== null);
    const from = Math.max(0, points.findIndex((point) => point[key] <= floor + span));
    const moves = points.slice(from).map((p, at) => (at ? `H${x(p.seconds)}` : `M${x(p.seconds)} ${y(points[0][key])}`) + `V${y(p[key])}`);
    return moves.length ? `${moves.join("")}H${x(end)}` : "";
  };
  const chart = shape("svg", { viewBox: `0 0 ${width} ${height}`, role: "img", "aria-label": "Cost over time" });
  for (const share of [0, 0.5, 1]) {
    const cost = floor + share * span;
    chart.append(
      shape("line", { x1: left, x2: width, y1: y(cost), y2: y(cost) }),
      shape("text", { x: left - 6, y: y(cost) + 4, "text-anchor": "end" }, whole(cost)),
      shape("text", { x: x(share * end), y: height - 3, "text-anchor": ["start", "middle", "end"][2 * share] }, `${+(share * end).toPrecision(2)} s`),
    );
  }
  if (showsBound) chart.append(shape("path", { d: steps("lower_bound"), class: "bound" }));
  chart.append(shape("path", { d: steps("total_cost") }));
  const key = `Solid: the best plan, from ${whole(history[0].total_cost)}.${showsBound ? " Dashed: the lower bound." : ""}`;
  holder.replaceChildren(chart, make("p", { className: "note" }, key));
}
