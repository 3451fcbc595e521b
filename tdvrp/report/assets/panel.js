// The panel beside the map. It lists all tours, the picked tour's stops, or what was looked for.

const MOST_FOUND = 200;

const tourLink = (tour) => ({ "data-tour": tour.index, tabindex: 0 });
const stopLink = (stop) => ({ ...tourLink(stop.tour), "data-stop": stop.position });

function drawPanel() {
  const { tour } = selection;
  if (find("#search").value !== selection.query) find("#search").value = selection.query;
  find("#panel nav").hidden = !tour && !found;
  find("#back").textContent = tour && found ? "‹ Back" : "‹ All tours";
  find("#tools").hidden = !tour;
  if (tour) listStops(tour);
  else if (found) listFound(found);
  else listTours();
}

function tourBadges(tour) {
  const labels = [...new Set(tour.events.map(([label]) => label))];
  if (!labels.length && tour.instructions.length) labels.push("changed");
  return [
    tour.late && badge("bad", `${number(tour.late)} late`),
    ...labels.map((label) => badge(["broken down", "failed stop"].includes(label) ? "bad" : "warn", label)),
  ].flat();
}

const stateBadge = (stop) => stateText(stop) && badge(isTrouble(stop) ? "bad" : "soft", stateText(stop));

// A tour is printed for its driver, so the columns that drivers may not see are marked.
function columnsLine(entry) {
  const columns = ownColumns(entry).map(([name, text]) => html("span",
    { class: plan.driverColumns.includes(name) ? "" : "private" }, html("span", { class: "soft" }, `${name} `), text));
  return columns.length && html("p", { class: "columns" }, columns);
}

function toursTable(tours) {
  return table([
    ["#", "number soft", (tour) => number(tour.number)],
    ["Vehicle", "name", (tour) => [dot(tour.colour), tour.name, ...tourBadges(tour), columnsLine(tour)]],
    ["Stops", "number", (tour) => number(tour.services.length)],
    ["Time", "number", (tour) => duration(tour.working)],
    [plan.distanceUnit || "Distance", "number", (tour) => number(tour.km)],
    ["Cost", "number cost", (tour) => money(tour.cost)],
  ], tours, tourLink);
}

function listTours() {
  fill("#panel header", html("h2", {}, "Tours", html("small", {}, "Pick one to follow it")));
  fill("#list", plan.tours.length ? toursTable(plan.tours) : "No tours.");
}

function listStops(tour) {
  const facts = [
    dateText(tour.from), `${clock(tour.from)} to ${clock(tour.to)}`, count(tour.services.length, "stop"),
    known(tour.km) && `${number(tour.km, 1)} ${plan.distanceUnit}`,
  ];
  fill("#panel header",
    html("h2", {}, html("span", {}, dot(tour.colour), tourTitle(tour), tourBadges(tour))),
    html("p", { class: "soft" }, !plan.date && html("span", { class: "paper" }, "Date ____________ · "), joined(facts)),
    columnsLine(tour));
  fill("#list", html("ol", {}, tour.stops.map((stop) => stopCard(stop, false))));
}

function listFound({ title, entries }) {
  const kindOf = (entry) => (entry.stops ? "tour" : entry.tour ? "stop" : "unserved item");
  const among = (all, kind) => all.filter((entry) => kindOf(entry) === kind);
  const amounts = ["tour", "stop", "unserved item"].filter((kind) => among(entries, kind).length)
    .map((kind) => count(among(entries, kind).length, kind));
  const first = entries.slice(0, MOST_FOUND);
  const tours = among(first, "tour");
  const parts = [
    html("ol", {}, first.filter((entry) => !entry.stops).map((entry) => (entry.tour ? stopCard(entry, true) : unservedCard(entry)))),
    tours.length && toursTable(tours),
  ];
  fill("#panel header", html("h2", {}, `${title}: ${amounts.join(", ") || "nothing"}`));
  fill("#list", first[0]?.stops ? parts.reverse() : parts,
    entries.length > MOST_FOUND && html("p", { class: "soft" }, `Only the first ${MOST_FOUND} are listed.`));
}

// All that is known of a stop, in lines that wrap: nothing is cut off on a phone or on paper.
function stopCard(stop, withTour) {
  const notes = [
    clock(stop.arrival) !== clock(stop.start) && `arrives ${clock(stop.arrival)}`,
    clock(stop.departure) !== clock(stop.start) && `leaves ${clock(stop.departure)}`,
    stop.window && `window ${windowText(stop)}`,
    known(stop.item) && !stop.late && !stop.past && known(stop.slack) && `${duration(stop.slack)} to spare`,
    !stop.late && !stop.risky && stop.chance > 0 && `${chanceText(stop)} chance of being late`,
    rideText(stop) && `ride ${rideText(stop)}`,
    rangeText(stop) && `range ${rangeText(stop)}`,
    !withTour && loadText(stop) && `aboard ${loadText(stop)}`,
  ];
  const ink = stop.late || isTrouble(stop) ? "var(--bad)" : stop.past ? "var(--past)" : stop.tour.colour;
  const onlyOnPaper = isCoordinates(stop.place) && known(stop.item) && !stop.giver;
  return html("li", { ...stopLink(stop), class: stop.past ? "past" : "" },
    html("span", { class: "position", style: `background:${ink}` }, String(stop.position)),
    html("time", {}, clock(stop.start)),
    html("div", {},
      html("p", {}, html("b", {}, taskText(stop)),
        stop.place && html("span", { class: onlyOnPaper ? "paper" : "" }, ` at ${stop.place}`),
        stop.late && badge("bad", `${duration(stop.late)} late`),
        stop.risky && badge("warn", `${chanceText(stop)} chance of being late`), stateBadge(stop)),
      withTour && html("p", {}, joined([tourTitle(stop.tour), ...ownColumns(stop.tour).map(([, text]) => text)])),
      columnsLine(stop),
      html("p", { class: "soft" }, joined(notes))));
}

function unservedCard(entry) {
  return html("li", {}, html("span"), html("span"), html("div", {},
    html("p", {}, html("b", {}, entry.item), badge("bad", "unserved")),
    columnsLine(entry), html("p", { class: "soft" }, entry.reason)));
}

// The picked tour once more, as a wide table with each stop against its window.
function drawStops() {
  const { tour } = selection;
  find("#stops").hidden = !tour;
  if (!tour) return;
  const columns = [
    ["#", "number soft", (stop) => String(stop.position)],
    ["Action", "", actionText],
    ["Item", "", (stop) => stop.item],
    ["Location", "", (stop) => stop.place],
    ["State", "", stateBadge],
    ["Arrival", "number", (stop) => clock(stop.arrival)],
    ["Wait", "number", (stop) => stop.start - stop.arrival > 1e-3 && duration(stop.start - stop.arrival)],
    ["Departure", "number", (stop) => clock(stop.departure)],
    ["Window", "number", windowText],
    ["Slack", "number", (stop) => duration(stop.slack)],
    ["Chance late", "number", chanceText],
    ["Ride", "number", rideText],
    ["Range", "number", rangeText],
    ["Load", "number", loadText],
    [`${clock(tour.from)} to ${clock(tour.to)}`, "gantt", gantt],
    ...extraColumns(tour.stops),
    ["Metres from road", "number", (stop) => stop.extra.meters_from_road],
  ];
  fill("#stops h2", html("span", {}, dot(tour.colour), `${tourTitle(tour)}, against its windows`));
  const attributes = (stop) => ({ ...stopLink(stop), class: stop.late || isTrouble(stop) ? "bad" : stop.past ? "past" : "" });
  fill("#stops .scroll", table(columns, tour.stops, attributes));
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
