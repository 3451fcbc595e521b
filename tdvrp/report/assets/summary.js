// The totals and the tables.

function drawHeader() {
  const start = plan.date && new Date(Date.parse(`${plan.date}Z`) + (day.from / plan.hour) * 36e5);
  find("#subtitle").textContent = [
    start && start.toUTCString().slice(0, 16),
    plan.tours.length && plan.hour && `${clock(day.from)} to ${clock(day.to)}`,
    plan.run && `${count(plan.run.iterations, "iteration")} in ${number(plan.run.seconds, 1)} s`,
  ].filter(Boolean).join("  ·  ");
  const verdict = (kind, href, text) => find("#verdicts").append(html("a", { class: kind, href }, text));
  const missed = plan.unserved.filter((entry) => !known(entry.penalty)).length;
  const dropped = plan.unserved.length - missed;
  if (plan.violations.length) verdict("bad", "#violations", count(plan.violations.length, "broken rule"));
  if (missed) verdict("bad", "#unserved", `${count(missed, "required item")} unserved`);
  if (dropped) verdict("warn", "#unserved", `${count(dropped, "optional item")} left out`);
  if (!plan.unserved.length) verdict("good", "#tours", "Every item is served");
}

function drawTotals() {
  const served = plan.items - plan.unserved.length;
  const working = sum(plan.tours.map((tour) => tour.to - tour.from));
  const driving = sum(plan.tours.map((tour) => tour.driving));
  const distances = plan.tours.map((tour) => tour.km).filter(known);
  const services = sum(plan.tours.map((tour) => tour.services.length));
  const late = deadlines.filter((stop) => stop.late).length;
  const slacks = deadlines.map((stop) => stop.slack).sort((a, b) => a - b);
  const tiles = [
    ["Cost", money(plan.cost), served && known(plan.cost) && `${money(plan.cost / served)} an item`],
    ["Tours", number(plan.tours.length), count(services, "stop")],
    ["Items served", number(served), `of ${number(plan.items)}`],
    ["Working time", duration(working), working && `${number((100 * driving) / working)}% driving`],
    distances.length && ["Distance", `${number(sum(distances), 1)} ${plan.distanceUnit}`,
      `longest tour ${number(most(distances), 1)} ${plan.distanceUnit}`],
    slacks.length && ["Median slack", duration(slacks[slacks.length >> 1]),
      late ? count(late, "late stop") : "no stop is late"],
  ];
  for (const [name, value, note] of tiles.filter(Boolean)) {
    const figure = html("dd", {}, html("b", {}, value), html("small", {}, note || ""));
    find("#totals").append(html("div", {}, html("dt", {}, name), figure));
  }
}

function drawTours() {
  const columns = [
    ["Vehicle", "", (tour) => [dot(tour.colour), tour.name]],
    ["Stops", "number", (tour) => number(tour.services.length)],
    ["Time", "number", (tour) => duration(tour.to - tour.from)],
    [plan.distanceUnit || "Distance", "number", (tour) => number(tour.km)],
    ["Cost", "number", (tour) => money(tour.cost)],
  ];
  const pickable = (tour) => ({ "data-tour": tour.index, tabindex: 0, title: tour.name });
  find("#tours .scroll").append(plan.tours.length ? table(columns, plan.tours, pickable) : "No tours.");
}

function drawTrouble() {
  const verdicts = {
    impossible: "Impossible", no_room: "No room", not_worth_it: "Not worth its cost",
    not_planned: "Not planned",
  };
  const columns = [
    ["Item", "", (entry) => entry.item],
    ["Verdict", "", (entry) => html("span", { class: known(entry.penalty) ? "warn" : "bad" },
      verdicts[entry.kind] ?? entry.kind)],
    ["Reason", "prose", (entry) => entry.reason],
    ["Penalty", "number", (entry) => (known(entry.penalty) ? money(entry.penalty) : "")],
  ];
  find("#unserved").hidden = !plan.unserved.length;
  find("#unserved .scroll").append(table(columns, plan.unserved));
  find("#violations").hidden = !plan.violations.length;
  build(find("#violations ul"), {}, plan.violations.map((text) => html("li", {}, text)));
}

// The stops of the picked tour, or else of the first, each against its window.
function drawStops() {
  const tour = picked ?? plan.tours[0];
  if (!tour) return;
  const extras = new Set(tour.stops.flatMap((stop) => Object.keys(stop.extra)));
  const columns = [
    ["#", "number soft", (stop) => String(stop.position)],
    ["Action", "", (stop) => capital(stop.action)],
    ["Item", "", (stop) => stop.item],
    ["Location", "", (stop) => stop.location],
    ["Arrival", "number", (stop) => clock(stop.arrival)],
    ["Wait", "number", (stop) => (stop.start - stop.arrival > 1e-6 ? duration(stop.start - stop.arrival) : "")],
    ["Departure", "number", (stop) => clock(stop.departure)],
    ["Window", "number", windowText],
    ["Slack", "number", (stop) => duration(stop.slack)],
    ["Load", "number", loadText],
    [`${clock(tour.from)} to ${clock(tour.to)}, with windows`, "gantt", gantt],
    ...[...extras].map((name) => [name, "prose", (stop) => (Object.hasOwn(stop.extra, name) ? stop.extra[name] : "")]),
  ];
  find("#stops").hidden = false;
  find("#stops h2").replaceChildren(html("span", {}, dot(tour.colour), `Stops of ${tour.name}`),
    html("small", {}, plan.tours.length > 1 ? "Pick another tour on the map or the timeline" : ""));
  const marked = (stop) => (stop.late ? { class: "bad" } : {});
  find("#stops .scroll").replaceChildren(table(columns, tour.stops, marked));
}

function gantt(stop) {
  const { from, to } = stop.tour;
  const share = (time) => Math.max(0, Math.min(99.5, (100 * (time - from)) / (to - from || 1)));
  const bar = ([kind, start, end]) => html("i", {
    style: `left:${share(start)}%;width:${share(end) - share(start)}%;background:var(--${kind})`,
  });
  const open = stop.window && bar(["window", stop.window[0] ?? from, stop.window[1] ?? to]);
  return html("div", {}, open || html("i"), phases(stop).map(bar));
}
