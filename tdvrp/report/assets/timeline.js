// A lane for each tour, under the day's traffic.

const LANE = 24;
const PHASES = {
  drive: "Driving", wait: "Waiting", service: "Service", bad: "Late or failed", rest: "Break or loading",
};

// [kind, from, to] for what happens on the way to a stop and at it.
function phases(stop) {
  if (!stop.timed) return [];
  const kind = stop.late || isTrouble(stop) ? "bad" : known(stop.item) ? "service" : stop.action === "position" ? "wait" : "rest";
  const all = [
    ["drive", stop.arrival - stop.drive, stop.arrival], ["wait", stop.arrival, stop.start],
    [kind, stop.start, stop.departure],
  ];
  return all.filter(([name, from, to]) => to - from > 1e-6 || (name === kind && (known(stop.item) || isTrouble(stop))));
}

function drawTimeline() {
  if (!plan.tours.length) return;
  find("#timeline").hidden = false;
  const head = find("#timeline .head");
  head.replaceChildren(html("div", { class: "lane" }, html("span")));
  const width = Math.max(head.clientWidth - head.querySelector("span").offsetWidth, 100);
  const x = (time) => 18 + ((width - 36) * (time - day.from)) / (day.to - day.from || 1);
  const marks = ticks(day.from, day.to, timeStep(((day.to - day.from || 1) * 80) / width));
  const labels = marks.map((t) => svg("text", { x: x(t), y: 13, "text-anchor": "middle" }, clock(t)));
  head.firstChild.append(picture(width, 20, labels));
  if (plan.traffic) head.append(trafficLane(x, width));
  const grid = marks.map((time) => `M${x(time)} 0v${LANE}`).join("");
  const rush = (plan.traffic?.rush ?? []).map(([from, to]) => box(x(from), x(to), 0, LANE)).join("");
  const lanes = plan.tours.map((tour) => tourLane(tour, x, picture(width, LANE,
    svg("path", { d: rush, fill: "var(--rush)", opacity: 0.13 }),
    svg("path", { d: grid, stroke: "var(--line)" }),
    known(plan.now) && svg("path", { d: `M${x(plan.now)} 0v${LANE}`, stroke: "var(--ink)", "stroke-width": 2 }))));
  find("#timeline .scroll").replaceChildren(html("div", {}, lanes));
  drawPhaseLegend();
}

function box(left, right, top, height) {
  const width = Math.max(right - left, 1).toFixed(1);
  return `M${left.toFixed(1)} ${top}h${width}v${height}h-${width}z`;
}

function drawPhaseLegend() {
  const used = new Set(allStops.flatMap((stop) => phases(stop).map(([kind]) => kind)));
  const entries = Object.entries(PHASES).filter(([kind]) => used.has(kind))
    .map(([kind, name]) => [`var(--${kind})`, name]);
  if (plan.traffic?.rush.length) entries.push(["color-mix(in srgb, var(--rush) 30%, transparent)", "Rush hour"]);
  if (allServices.some((stop) => stop.risky)) entries.push(["var(--warn)", RISKY_TEXT]);
  if (known(plan.now)) entries.push(["var(--ink)", "Now"]);
  if (deadlines.length) entries.push(["var(--good)", "Window of the stop under the pointer"]);
  find("#timeline .legend").replaceChildren(...entries.map(([colour, name]) => html("span", {}, dot(colour), name)));
}

function trafficLane(x, width) {
  const { times, factors } = plan.traffic;
  const peak = most(factors);
  const y = (factor) => 33 - (30 * (factor - 1)) / (peak - 1);
  const points = times.map((time, k) => `${x(time)},${y(factors[k])}`).join(" ");
  const chart = picture(width, 34,
    svg("polygon", { points: `${x(times[0])},34 ${points} ${x(times.at(-1))},34`, fill: "var(--rush)", opacity: 0.2 }),
    svg("polyline", { points, fill: "none", stroke: "var(--rush)", "stroke-width": 1.5 }));
  chart.onpointermove = (event) => {
    const at = event.clientX - chart.getBoundingClientRect().left;
    const k = times.findIndex((time) => x(time) >= at);
    showTip(event, k >= 0 && [clock(times[k]), `Travel takes ${number(100 * (factors[k] - 1))}% longer than at the quietest time`]);
  };
  chart.onpointerleave = (event) => showTip(event, null);
  const label = html("span", { class: "soft" }, `Traffic, peak +${number(100 * (peak - 1))}%`);
  return html("div", { class: "lane" }, label, chart);
}

// One path for each kind of phase at these stops.
function phaseBars(stops, x) {
  const all = stops.flatMap(phases);
  return Object.keys(PHASES).map((kind) => {
    const [top, height] = kind === "drive" || kind === "wait" ? [8, 8] : [5, 14];
    const least = kind === "bad" ? 4 : 1;
    const d = all.filter(([name]) => name === kind).map(([, a, b]) => box(x(a), Math.max(x(b), x(a) + least), top, height));
    return d.length && svg("path", { d: d.join(""), fill: `var(--${kind})` });
  });
}

function tourLane(tour, x, chart) {
  const frame = svg("path", { fill: "var(--good)", "fill-opacity": 0.18, stroke: "var(--good)" });
  chart.append(frame);
  const isDone = (stop) => stop.past && !isTrouble(stop);
  const risks = tour.services.filter((stop) => stop.risky).map((stop) => `M${x(stop.start) - 4} 0h8l-4 6z`);
  build(chart, {}, [
    svg("g", { class: "past" }, phaseBars(tour.stops.filter(isDone), x)),
    phaseBars(tour.stops.filter((stop) => !isDone(stop)), x),
    risks.length && svg("path", { class: "risks", d: risks.join(""), fill: "var(--warn)" }),
  ]);
  const point = (event, stop) => {
    const [opens, closes] = stop?.window ?? [];
    frame.setAttribute("d", stop?.window ? box(x(opens ?? day.from), x(closes ?? day.to), 1.5, LANE - 3) : "");
    showTip(event, stop && describe(stop));
  };
  const stopAt = (event) => {
    const at = event.clientX - chart.getBoundingClientRect().left;
    return at >= x(tour.from) - 2 && tour.stops.find((stop) => x(stop.departure) + 2 >= at);
  };
  chart.onpointermove = (event) => point(event, stopAt(event));
  chart.onpointerleave = (event) => point(event, null);
  chart.onclick = (event) => {
    if (!stopAt(event)) return;
    event.stopPropagation();
    pickStop(stopAt(event));
  };
  const label = html("span", {}, dot(tour.colour), `${tour.number} · ${tour.name}`, tourBadges(tour));
  return html("div", { class: "lane", "data-tour": tour.index }, label, chart);
}
