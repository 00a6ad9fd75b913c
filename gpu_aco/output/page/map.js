// The routes over country outlines and towns. All routes are painted once per view, and the chosen one on top.
function makeMap(choose) {
  const canvas = byId("map"), base = make("canvas");
  const located = (stop) => stops.lat[stop] !== null;
  const everyStop = range(0, stops.lat.length).filter(located);
  let view, chosen = null, visible = range(0, truckCount), drag = null, due = false;

  const x = (lon) => canvas.clientWidth / 2 + (lon - view.lon) * view.scale * view.squeeze;
  const y = (lat) => canvas.clientHeight / 2 - (lat - view.lat) * view.scale;
  const pointsOf = (truck) => stopsOf(truck).filter(located).map((stop) => [x(stops.lon[stop]), y(stops.lat[stop])]);
  const trace = (pen, points) => points.forEach(([a, b], at) => (at ? pen.lineTo(a, b) : pen.moveTo(a, b)));

  function fit(some) {
    const ends = (values) => [Math.min, Math.max].map((pick) => some.reduce((end, stop) => pick(end, values[stop]), values[some[0]]));
    const [south, north] = ends(stops.lat), [west, east] = ends(stops.lon), lat = (south + north) / 2;
    const squeeze = Math.max(0.2, Math.cos((lat * Math.PI) / 180));
    const scale = 0.85 * Math.min(canvas.clientHeight / Math.max(0.2, north - south), canvas.clientWidth / Math.max(0.2, (east - west) * squeeze));
    view = { lat, lon: (west + east) / 2, squeeze, scale };
  }

  function penOf(target) {
    const density = window.devicePixelRatio;
    target.width = Math.max(1, canvas.clientWidth * density);
    target.height = Math.max(1, canvas.clientHeight * density);
    const pen = target.getContext("2d");
    pen.scale(density, density);
    pen.lineJoin = pen.lineCap = "round";
    return pen;
  }

  function outline(pen, lines) {
    pen.beginPath();
    for (const line of lines) {
      const points = [];
      for (let at = 0, lon = 0, lat = 0; at < line.length; at += 2)
        points.push([x((lon += line[at]) / 100), y((lat += line[at + 1]) / 100)]);
      trace(pen, points);
    }
  }

  function paintBase() {
    const pen = penOf(base);
    pen.fillStyle = "#e2ecf4";
    pen.fillRect(0, 0, canvas.clientWidth, canvas.clientHeight);
    pen.fillStyle = "#fbfaf6";
    pen.strokeStyle = "#a9b4bf";
    outline(pen, figures.outlines.land);
    pen.fill("evenodd");
    pen.stroke();
    outline(pen, figures.outlines.borders);
    pen.stroke();
    pen.strokeStyle = `rgba(29, 95, 168, ${Math.max(0.025, Math.min(0.7, 3 / Math.sqrt(visible.length)))})`;
    for (const truck of visible) {
      pen.beginPath();
      trace(pen, pointsOf(truck));
      pen.stroke();
    }
  }

  // The largest first, and each only where it has room.
  function nameTowns(pen) {
    Object.assign(pen, { font: "11px sans-serif", textBaseline: "middle", strokeStyle: "#fbfaf6", fillStyle: "#46535f", lineWidth: 3 });
    const named = [];
    for (const [name, lat, lon] of figures.towns) {
      const left = x(lon), top = y(lat), right = left + pen.measureText(name).width + 6;
      if (left < 6 || right > canvas.clientWidth || top < 20 || top > canvas.clientHeight - 8) continue;
      if (named.some((other) => left < other.right + 22 && other.left < right + 22 && Math.abs(top - other.top) < 26)) continue;
      named.push({ name, left, top, right });
      pen.fillRect(left - 1.5, top - 1.5, 3, 3);
      pen.strokeText(name, left - 6, top - 15);
      pen.fillText(name, left - 6, top - 15);
    }
    canvas.dataset.towns = named.map((town) => town.name).join(", ");
  }

  function paint() {
    const pen = penOf(canvas);
    pen.drawImage(base, drag?.dx ?? 0, drag?.dy ?? 0, canvas.clientWidth, canvas.clientHeight);
    if (drag) return;
    if (chosen === null) return nameTowns(pen);
    pen.fillStyle = "rgba(255, 255, 255, .2)";
    pen.fillRect(0, 0, canvas.clientWidth, canvas.clientHeight);
    for (const [colour, width] of [["#fff", 6], ["#17222e", 2.5]]) {
      Object.assign(pen, { strokeStyle: colour, lineWidth: width }).beginPath();
      trace(pen, pointsOf(chosen));
      pen.stroke();
    }
    nameTowns(pen);
    Object.assign(pen, { font: "bold 11px sans-serif", textAlign: "center", textBaseline: "middle", strokeStyle: "#fff", lineWidth: 1.5 });
    const marks = [];  // neighbouring stops that would hide one another share a mark
    for (const stop of stopsOf(chosen).filter(located)) {
      const at = [x(stops.lon[stop]), y(stops.lat[stop])], number = stops.visit[stop];
      const loads = isPickup(chosen, stop), last = marks.at(-1);
      if (last?.loads === loads && Math.hypot(at[0] - last.at[0], at[1] - last.at[1]) < 24) last.to = number;
      else marks.push({ at, loads, from: number, to: number });
    }
    for (const { at, loads, from, to } of marks.reverse()) {
      const label = from === to ? String(from) : `${from}–${to}`, half = Math.max(9, pen.measureText(label).width / 2 + 5);
      pen.beginPath();
      pen.roundRect(at[0] - half, at[1] - 9, 2 * half, 18, 9);
      pen.fillStyle = loads ? "#17734a" : "#b8431a";
      pen.fill();
      pen.stroke();
      pen.fillStyle = "#fff";
      pen.fillText(label, ...at);
    }
  }

  function repaint() {
    if (!due) requestAnimationFrame(() => { due = false; paintBase(); paint(); });
    due = true;
  }

  function nearestTruck(px, py) {
    let best = null, least = 10;
    for (const truck of visible) {
      pointsOf(truck).forEach(([bx, by], at, points) => {
        const [ax, ay] = points[Math.max(0, at - 1)], dx = bx - ax, dy = by - ay;
        const along = Math.max(0, Math.min(1, ((px - ax) * dx + (py - ay) * dy) / (dx * dx + dy * dy || 1)));
        const apart = Math.hypot(ax + along * dx - px, ay + along * dy - py);
        if (apart < least) [best, least] = [truck, apart];
      });
    }
    return best;
  }

  canvas.onpointerdown = (event) => {
    drag = { x: event.clientX, y: event.clientY, dx: 0, dy: 0 };
    canvas.setPointerCapture(event.pointerId);
  };
  canvas.onpointermove = (event) => {
    if (!drag) return;
    Object.assign(drag, { dx: event.clientX - drag.x, dy: event.clientY - drag.y });
    paint();
  };
  canvas.onpointercancel = () => { drag = null; paint(); };
  canvas.onpointerup = (event) => {
    const { dx, dy } = drag ?? { dx: 0, dy: 0 };
    drag = null;
    if (Math.hypot(dx, dy) > 4) {
      view.lon -= dx / view.scale / view.squeeze;
      view.lat += dy / view.scale;
    } else {
      const truck = nearestTruck(event.offsetX, event.offsetY);
      if (truck !== null) choose(truck);
    }
    repaint();
  };
  byId("zoom-in").onclick = () => { view.scale *= 1.6; repaint(); };
  byId("zoom-out").onclick = () => { view.scale /= 1.6; repaint(); };
  byId("zoom-all").onclick = () => { fit(everyStop); repaint(); };
  let shownWidth = canvas.clientWidth;
  new ResizeObserver(() => {
    if (shownWidth !== canvas.clientWidth) fit(everyStop);
    shownWidth = canvas.clientWidth;
    repaint();
  }).observe(canvas);
  fit(everyStop);

  return {
    only(some) { visible = some; repaint(); },
    show(truck) {
      chosen = truck;
      canvas.setAttribute("aria-label", `Map of the routes, with truck ${trucks.truck[truck]} on top`);
      if (pointsOf(truck).some(([a, b]) => Math.min(a, b, canvas.clientWidth - a, canvas.clientHeight - b) < 0)) {
        fit(everyStop);
        repaint();
      } else paint();
    },
  };
}
