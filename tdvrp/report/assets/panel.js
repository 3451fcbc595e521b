// The panel beside the map. It lists all tours, the picked tour's stops, or what was looked for.

const MOST_FOUND = 200;

const tourLink = (tour) => ({ "data-tour": tour.index, tabindex: 0 });
const stopLink = (stop) => ({ ...tourLink(stop.tour), "data-stop": stop.position });

function drawPanel() {
  const { tour } = selection;
  const results = found();
  if (find("#search").value !== selection.query) find("#search").value = selection.query;
  find("#back").hidden = !tour && !results;
  find("#back").textContent = tour && results ? "‹ Back" : "‹ All tours";
  find("#tools").hidden = !tour;
  if (tour) listStops(tour);
  else if (results) listFound(results);
  else listTours();
}

function tourBadges(tour) {
  return [tour.late && badge("bad", `${number(tour.late)} late`), tour.changed && badge("warn", "changed")];
}

function columnsLine(entry) {
  const columns = ownColumns(entry).map(([name, text]) =>
    html("span", {}, html("span", { class: "soft" }, `${name} `), text));
  return columns.length && html("p", { class: "columns" }, columns);
}

function toursTable(tours) {
  return table([
    ["#", "number soft", (tour) => number(tour.number)],
    ["Vehicle", "name", (tour) => [dot(tour.colour), tour.name, ...tourBadges(tour), columnsLine(tour)]],
    ["Stops", "number", (tour) => number(tour.services.length)],
    ["Time", "number", (tour) => duration(tour.to - tour.from)],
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
    `${clock(tour.from)} to ${clock(tour.to)}`, count(tour.services.length, "stop"),
    known(tour.km) && `${number(tour.km, 1)} ${plan.distanceUnit}`,
  ];
  fill("#panel header",
    html("h2", {}, html("span", {}, dot(tour.colour), tourTitle(tour), tourBadges(tour))),
    html("p", { class: "soft" }, joined(facts)), columnsLine(tour));
  fill("#list", html("ol", {}, tour.stops.map((stop) => stopCard(stop, false))));
}

function listFound({ title, tours, stops, unserved }) {
  const amounts = [[tours, "tour"], [stops, "stop"], [unserved, "unserved item"]]
    .filter(([entries]) => entries.length).map(([entries, noun]) => count(entries.length, noun));
  fill("#panel header", html("h2", {}, `${title}: ${amounts.join(", ") || "nothing"}`));
  fill("#list",
    tours.length && toursTable(tours.slice(0, MOST_FOUND)),
    html("ol", {}, stops.slice(0, MOST_FOUND).map((stop) => stopCard(stop, true)),
      unserved.slice(0, MOST_FOUND).map(unservedCard)),
    most([tours, stops, unserved].map((entries) => entries.length)) > MOST_FOUND
      && html("p", { class: "soft" }, `Only the first ${MOST_FOUND} are listed.`));
}

// All that is known of a stop, in lines that wrap: nothing is cut off on a phone or on paper.
function stopCard(stop, withTour) {
  const notes = [
    clock(stop.arrival) !== clock(stop.start) && `arrives ${clock(stop.arrival)}`,
    clock(stop.departure) !== clock(stop.start) && `leaves ${clock(stop.departure)}`,
    stop.window && `window ${windowText(stop)}`,
    withTour && !stop.late && known(stop.slack) && `${duration(stop.slack)} to spare`,
    !stop.late && stop.chance >= 0.005 && `${chanceText(stop)} chance of being late`,
    rideText(stop) && `ride ${rideText(stop)}`,
    !withTour && loadText(stop) && `aboard ${loadText(stop)}`,
  ];
  return html("li", { ...stopLink(stop), class: stop.past ? "past" : "" },
    html("span", { class: "position", style: `background:${stop.late ? "var(--bad)" : stop.tour.colour}` },
      String(stop.position)),
    html("time", {}, clock(stop.start)),
    html("div", {},
      html("p", {}, html("b", {}, taskText(stop)), placeText(stop) && ` at ${placeText(stop)}`,
        stop.late && badge("bad", `${duration(stop.late)} late`),
        stop.outcome && badge(stop.outcome === "early" ? "good" : "bad", stop.outcome)),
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
    ["Location", "", (stop) => stop.location],
    ["Arrival", "number", (stop) => clock(stop.arrival)],
    ["Wait", "number", (stop) => stop.start - stop.arrival > 1e-3 && duration(stop.start - stop.arrival)],
    ["Departure", "number", (stop) => clock(stop.departure)],
    ["Window", "number", windowText],
    ["Slack", "number", (stop) => duration(stop.slack)],
    ["Chance late", "number", chanceText],
    ["Ride", "number", rideText],
    ["Load", "number", loadText],
    [`${clock(tour.from)} to ${clock(tour.to)}`, "gantt", gantt],
    ...extraColumns(tour.stops),
    ["Metres from road", "number", (stop) => stop.extra.meters_from_road],
  ];
  fill("#stops h2", html("span", {}, dot(tour.colour), `${tourTitle(tour)}, against its windows`));
  const attributes = (stop) => ({ ...stopLink(stop), class: stop.late ? "bad" : "" });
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
