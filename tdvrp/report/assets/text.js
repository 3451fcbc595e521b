// How numbers, times and stops are written.

const capital = (text) => text[0].toUpperCase() + text.slice(1);
const joined = (parts, between = " · ") => parts.filter(Boolean).join(between);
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

// What the local clocks show at a time, in minutes since the first day began.
function wallMinutes(time) {
  const lead = plan.clockChanges.findLast(([from], k) => from <= time || !k)?.[1] ?? 0;
  return Math.floor(((time + lead) * 60) / plan.hour + 1 / 120);
}

// A time's day, such as "Mon, 02 Mar 2026", if the problem has dates.
function dateText(time) {
  return plan.date ? new Date(Date.parse(`${plan.date}Z`) + wallMinutes(time) * 60000).toUTCString().slice(0, 16) : "";
}

// On a later day a time is "01:30 +1", or with dates "Tue 01:30".
function clock(time) {
  if (!known(time)) return "";
  if (!plan.hour) return number(time, 1);
  const minutes = wallMinutes(time);
  const days = Math.floor(minutes / 1440);
  const text = `${two(Math.floor(minutes / 60) - 24 * days)}:${two(minutes - 60 * Math.floor(minutes / 60))}`;
  if (!plan.date) return days ? `${text} ${days > 0 ? "+" : "−"}${Math.abs(days)}` : text;
  return days === Math.floor(wallMinutes(day.from) / 1440) ? text : `${dateText(time).slice(0, 3)} ${text}`;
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

const tourTitle = (tour) => `Tour ${tour.number}: ${tour.name}`;
const taskText = (stop) => joined([`${actionText(stop)} ${stop.item ?? ""}`.trim(), stop.giver && `from ${stop.giver}`], " ");
const percent = (share) => (share > 0 && share < 0.005 ? "< 1%" : `${number(100 * share)}%`);
const chanceText = (stop) => (known(stop.chance) ? percent(stop.chance) : "");
const rideText = (stop) => duration(stop.ride);
const OUTCOMES = { early: "done early", broken: "broken down" };
const stateText = (stop) => OUTCOMES[stop.outcome] ?? stop.outcome ?? (stop.past ? "past" : "");

const rangeText = (stop) => (known(stop.range) ? `${number(Math.round(stop.range))} km` : "");

function actionText({ action, during, unpaid, start, departure, charged }) {
  if (known(charged)) return `Charge ${number(Math.round(charged))} km`;
  if (action === "position") return departure > start ? "Held up" : "On the way";
  if (action !== "break") return capital(action);
  const word = plan.hour && departure - start >= 3 * plan.hour ? "Rest" : "Break";
  const where = { driving: " on the road", service: " during the stop" }[during] ?? "";
  return `${word} of ${duration(departure - start)}${where}${unpaid ? ", unpaid" : ""}`;
}

// The firm's own columns of a tour, a stop or an unserved item, as [name, text].
function ownColumns({ extra }) {
  return Object.entries(extra).filter(([name, text]) => text && name !== "meters_from_road");
}

const isCoordinates = (place) => /^-?\d+\.\d+, ?-?\d+\.\d+$/.test(place);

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
  const slack = stop.late ? `${duration(stop.late)} late` : `slack ${duration(stop.slack)}`;
  return [
    joined([taskText(stop), stateText(stop)]),
    `${tourTitle(stop.tour)}, stop ${stop.position}${stop.place ? `, at ${stop.place}` : ""}`,
    stop.timed && `Arrives ${clock(stop.arrival)}${waited}, leaves ${clock(stop.departure)}`,
    stop.window && `Window ${windowText(stop)}${known(stop.slack) ? `, ${slack}` : ""}`,
    stop.chance > 0 && `${chanceText(stop)} chance of being late`,
    rideText(stop) && `Ride of ${rideText(stop)}`,
    rangeText(stop) && `Range left ${rangeText(stop)}`,
    ...Object.entries(stop.extra).map(([name, text]) => text && `${name}: ${text}`),
  ];
}

// Show these lines beside the pointer, or hide the tip if there are none.
function showTip(event, lines) {
  const tip = find("#tip");
  tip.hidden = !lines || event.pointerType === "touch";
  if (tip.hidden) return;
  tip.replaceChildren(...lines.filter(Boolean).map((line) => html("div", {}, line)));
  tip.style.left = `${Math.min(event.clientX + 14, innerWidth - tip.offsetWidth - 20)}px`;
  tip.style.top = `${Math.min(event.clientY + 14, innerHeight - tip.offsetHeight - 8)}px`;
}
