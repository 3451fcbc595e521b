// The plan, and how its elements and numbers are written. Text never passes through innerHTML.

const find = (selector) => document.querySelector(selector);
const plan = JSON.parse(find("#data").textContent);
const sum = (values) => values.reduce((total, value) => total + value, 0);
const least = (values) => values.reduce((a, b) => Math.min(a, b), Infinity);
const most = (values) => values.reduce((a, b) => Math.max(a, b), -Infinity);
const known = (value) => value !== null && value !== undefined;
const capital = (text) => text[0].toUpperCase() + text.slice(1);

const PALETTE = ["#2f6fdf", "#ec7a23", "#1f9e74", "#b455c8", "#d9a300", "#17a2bd", "#e0548b",
  "#6c62d9", "#7fa520", "#a5683f", "#5b7f95", "#c24b3a"];

plan.tours.forEach((tour, index) => {
  tour.index = index;
  tour.colour = PALETTE[index] ?? `hsl(${(index * 137.5) % 360} 58% ${42 + (index % 3) * 7}%)`;
  tour.stops.forEach((stop, position) => {
    Object.assign(stop, { tour, position });
    stop.left = position ? tour.stops[position - 1].departure : stop.arrival;
    stop.timed = known(stop.departure);
    stop.late = known(stop.slack) && stop.slack < -1e-6;
  });
  const timed = tour.stops.filter((stop) => stop.timed);
  tour.from = timed[0]?.arrival ?? 0;
  tour.to = timed.at(-1)?.departure ?? 0;
  tour.driving = sum(timed.map((stop) => stop.arrival - stop.left));
  tour.services = tour.stops.filter((stop) => known(stop.item));
});
const allStops = plan.tours.flatMap((tour) => tour.stops);
const deadlines = allStops.filter((stop) => known(stop.item) && known(stop.slack));

function build(node, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
  for (const child of children.flat()) if (known(child)) node.append(child);
  return node;
}

function html(tag, attributes = {}, ...children) {
  return build(document.createElement(tag), attributes, children);
}

function svg(tag, attributes = {}, ...children) {
  return build(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);
}

function sheet(width, height, ...children) {
  return svg("svg", { width, height, viewBox: `0 0 ${width} ${height}` }, ...children);
}

const dot = (colour) => html("i", { class: "dot", style: `background:${colour}` });

// A column is [heading, class, cell of a row]. One whose cells are all empty is left out.
function table(columns, rows, attributes = () => ({})) {
  const shown = columns
    .map(([heading, kind, cell]) => ({ heading, kind, cells: rows.map(cell) }))
    .filter(({ cells }) => cells.some((cell) => known(cell) && cell !== ""));
  const line = (row, k) => html("tr", attributes(row),
    shown.map(({ kind, cells }) => html("td", { class: kind }, cells[k])));
  return html("table", {},
    html("thead", {}, html("tr", {}, shown.map((c) => html("th", { class: c.kind }, c.heading)))),
    html("tbody", {}, rows.map(line)));
}

const FORMATS = [0, 1, 2, 3].map((places) =>
  new Intl.NumberFormat("en", { maximumFractionDigits: places }));
const CENTS = new Intl.NumberFormat("en", { minimumFractionDigits: 2, maximumFractionDigits: 2 });
const number = (value, places = 0) => (known(value) ? FORMATS[places].format(value) : "");
const count = (amount, noun) => `${number(amount)} ${noun}${amount === 1 ? "" : "s"}`;
const two = (value) => String(value).padStart(2, "0");

function money(value) {
  if (!known(value)) return "∞";
  return plan.cost < 1e5 ? CENTS.format(value) : number(value);
}

function clock(time) {
  if (!known(time)) return "";
  if (!plan.hour) return number(time, 1);
  const minutes = Math.floor((time * 60) / plan.hour + 1 / 120);
  if (!plan.date) {
    const size = Math.abs(minutes);
    return `${minutes < 0 ? "−" : ""}${two(Math.floor(size / 60))}:${two(size % 60)}`;
  }
  const moment = new Date(Date.parse(`${plan.date}Z`) + minutes * 60000).toUTCString();
  const firstDay = Math.floor(time / plan.hour / 24) === Math.floor(day.from / plan.hour / 24);
  return (firstDay ? "" : `${moment.slice(0, 3)} `) + moment.slice(17, 22);
}

function duration(span) {
  if (!known(span)) return "";
  if (!plan.hour) return number(Math.abs(span) < 0.05 ? 0 : span, 1);
  const seconds = Math.round((Math.abs(span) * 3600) / plan.hour);
  const minutes = Math.round(seconds / 60);
  const sign = span < 0 && seconds ? "−" : "";
  if (seconds && seconds < 60) return `${sign}${seconds} s`;
  if (minutes < 60) return `${sign}${minutes} min`;
  return `${sign}${number(Math.floor(minutes / 60))} h ${two(minutes % 60)}`;
}

const day = {
  from: plan.tours.length ? least(plan.tours.map((tour) => tour.from)) : 0,
  to: plan.tours.length ? most(plan.tours.map((tour) => tour.to)) : 0,
};

function windowText({ window }) {
  return window ? `${clock(window[0])}–${clock(window[1])}` : "";
}

function loadText({ load }) {
  const amounts = Object.entries(load);
  const unit = (name) => (amounts.length === 1 && name === "load" ? "" : ` ${name}`);
  return amounts.map(([name, amount]) => number(amount, 3) + unit(name)).join(", ");
}

// The smallest round step that is at least `rough`: 1, 2 or 5 times a power of ten.
function roundStep(rough) {
  const power = 10 ** Math.floor(Math.log10(rough || 1));
  return [1, 2, 5, 10].map((factor) => factor * power).find((step) => step >= rough);
}

function timeStep(rough) {
  if (!plan.hour) return roundStep(rough);
  const steps = [1, 2, 5, 10, 15, 30, 60, 120, 180, 360, 720].map((m) => (m * plan.hour) / 60);
  return steps.find((step) => step >= rough) ?? roundStep(rough / plan.hour / 24) * plan.hour * 24;
}

function ticks(from, to, step) {
  const first = Math.ceil(from / step);
  return Array.from({ length: Math.floor(to / step) - first + 1 }, (_, k) => (first + k) * step);
}

function describe(stop) {
  const waited = stop.start > stop.arrival ? `, waits ${duration(stop.start - stop.arrival)}` : "";
  const slack = stop.late ? `${duration(-stop.slack)} late` : `slack ${duration(stop.slack)}`;
  return [
    `${capital(stop.action)} ${stop.item ?? ""}`,
    `${stop.tour.name}, stop ${stop.position}${stop.location ? `, at ${stop.location}` : ""}`,
    stop.timed && `Arrives ${clock(stop.arrival)}${waited}, leaves ${clock(stop.departure)}`,
    stop.window && `Window ${windowText(stop)}${known(stop.slack) ? `, ${slack}` : ""}`,
    ...Object.entries(stop.extra).map(([name, text]) => text && `${name}: ${text}`),
  ];
}

// Show these lines beside the pointer, or hide the tip if there are none.
function showTip(event, lines) {
  const tip = find("#tip");
  tip.hidden = !lines;
  if (!lines) return;
  tip.replaceChildren(...lines.filter(Boolean).map((line) => html("div", {}, line)));
  tip.style.left = `${Math.min(event.clientX + 14, innerWidth - tip.offsetWidth - 20)}px`;
  tip.style.top = `${Math.min(event.clientY + 14, innerHeight - tip.offsetHeight - 8)}px`;
}

// The tour that is picked out, or null.
let picked = null;

function pick(tour) {
  picked = tour === picked ? null : tour;
  dispatchEvent(new Event("pick"));
}
