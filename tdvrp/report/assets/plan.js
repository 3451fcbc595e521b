// The plan, with what follows from it, and small helpers that build elements.
// Users' text never passes through innerHTML.

const find = (selector) => document.querySelector(selector);
const plan = JSON.parse(find("#data").textContent);
const sum = (values) => values.reduce((total, value) => total + value, 0);
const least = (values) => values.reduce((a, b) => Math.min(a, b), Infinity);
const most = (values) => values.reduce((a, b) => Math.max(a, b), -Infinity);
const known = (value) => value !== null && value !== undefined;

const RISKY = 0.1; // the chance of being late from which a stop is marked
const RISKY_TEXT = `Late with a chance of ${100 * RISKY}% or more`;
const isTrouble = (stop) => stop.outcome === "failed" || stop.outcome === "broken";

const PALETTE = ["#2f6fdf", "#ec7a23", "#1f9e74", "#b455c8", "#d9a300", "#17a2bd", "#e0548b",
  "#6c62d9", "#7fa520", "#a5683f", "#5b7f95", "#c24b3a"];

plan.tours.forEach((tour, index) => {
  Object.assign(tour, { index, number: tour.number ?? index + 1 });
  tour.colour = PALETTE[index] ?? `hsl(${(index * 137.5) % 360} 58% ${42 + (index % 3) * 7}%)`;
  tour.stops.forEach((stop, position) => {
    Object.assign(stop, { tour, position });
    stop.timed = known(stop.departure);
    stop.risky = !stop.late && stop.chance >= RISKY;
  });
  const timed = tour.stops.filter((stop) => stop.timed);
  tour.from = timed[0]?.arrival ?? 0;
  tour.to = timed.at(-1)?.departure ?? 0;
  tour.driving = sum(timed.map((stop) => stop.drive ?? 0));
  tour.services = tour.stops.filter((stop) => known(stop.item));
  tour.late = tour.services.filter((stop) => stop.late).length;
});

const allStops = plan.tours.flatMap((tour) => tour.stops);
const allServices = plan.tours.flatMap((tour) => tour.services);
const deadlines = allServices.filter((stop) => known(stop.slack));
const day = {
  from: plan.tours.length ? least(plan.tours.map((tour) => tour.from)) : 0,
  to: plan.tours.length ? most(plan.tours.map((tour) => tour.to)) : 0,
};

function build(node, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
  for (const child of children.flat(4)) if (child) node.append(child);
  return node;
}

function html(tag, attributes = {}, ...children) {
  return build(document.createElement(tag), attributes, children);
}

function svg(tag, attributes = {}, ...children) {
  return build(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);
}

function picture(width, height, ...children) {
  return svg("svg", { width, height, viewBox: `0 0 ${width} ${height}` }, ...children);
}

function fill(selector, ...children) {
  find(selector).replaceChildren();
  return build(find(selector), {}, children);
}

const dot = (colour) => html("i", { class: "dot", style: `background:${colour}` });
const badge = (kind, text) => [" ", html("span", { class: `badge ${kind}` }, text)];

// A column is [heading, class, cell of a row]. One whose cells are all empty is left out.
function table(columns, rows, attributes = () => ({})) {
  const shown = columns
    .map(([heading, kind, cell]) => ({ heading, kind, cells: rows.map(cell) }))
    .filter(({ cells }) => cells.some(Boolean));
  const line = (row, k) => html("tr", attributes(row),
    shown.map(({ kind, cells }) => html("td", { class: kind }, cells[k])));
  return html("table", {},
    html("thead", {}, html("tr", {}, shown.map((c) => html("th", { class: c.kind }, c.heading)))),
    html("tbody", {}, rows.map(line)));
}

// A column of `table` for each of the firm's own columns that any of the rows has.
function extraColumns(rows) {
  const names = new Set(rows.flatMap((row) => ownColumns(row).map(([name]) => name)));
  return [...names].map((name) =>
    [name, "prose", (row) => Object.hasOwn(row.extra, name) && row.extra[name]]);
}
