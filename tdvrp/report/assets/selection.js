// What the reader has picked or is looking for. It is kept in the page's address, so a reload keeps
// it, Back returns to it, and a link can be sent: #order=A106, #tour=3, #find=bakery or #slack=1.
// A link names an order rather than its place in a tour, so it still holds after replanning.

const NOTHING = { tour: null, stop: null, query: "", list: null };
const selection = { ...NOTHING };
let found = null; // { title, entries } for the query or the list

// Change some parts of the selection. `how.replace` adds no step to the browser's history. The event
// "pick" carries `how`, and the selection as it was before.
function select(changes, how = {}) {
  const before = { ...selection };
  Object.assign(selection, changes);
  if (before.query !== selection.query || before.list !== selection.list) found = lookUp(selection);
  const address = addressOf(selection);
  const isNew = !how.replace && address !== addressOf(before);
  history[isNew ? "pushState" : "replaceState"](null, "", address);
  dispatchEvent(new CustomEvent("pick", { detail: { before, ...how } }));
}

const pickTour = (tour, how) => select({ tour, stop: null }, how);
const pickStop = (stop, how) => select({ tour: stop.tour, stop }, how);
const showAll = () => select(NOTHING);

function lookUp({ query, list }) {
  if (list === "risk") return { title: "Most likely to be late", entries: riskiest };
  if (known(list)) {
    const { title, stops } = slackClasses[list];
    return { title, entries: [...stops].sort((a, b) => a.slack - b.slack) };
  }
  return query.trim() ? { title: "Found", entries: search(query) } : null;
}

// The stop that a link to this order means.
function stopOf(item, action) {
  const stops = allServices.filter((stop) => stop.item === item).sort(byRelevance);
  return stops.find((stop) => stop.action === action) ?? stops[0];
}

function addressOf({ tour, stop, query, list }) {
  const byOrder = known(stop?.item) && stopOf(stop.item, stop.action) === stop;
  const parts = {
    ...(byOrder ? { order: stop.item, action: stopOf(stop.item) === stop ? null : stop.action }
      : { tour: tour?.number, stop: stop?.position }),
    find: query || null,
    ...(list === "risk" ? { risk: 1 } : { slack: list }),
  };
  return `#${new URLSearchParams(Object.entries(parts).filter(([, value]) => known(value)))}`;
}

// An order that is on no tour is searched for, which shows why it is unserved.
function selectFromAddress() {
  const parts = new URLSearchParams(location.hash.slice(1));
  const index = (name) => (/^\d+$/.test(parts.get(name)) ? Number(parts.get(name)) : null);
  const tour = plan.tours.find(({ number }) => number === index("tour"));
  const stop = stopOf(parts.get("order"), parts.get("action"))
    ?? tour?.stops[index("stop")] ?? null;
  select({
    stop,
    tour: stop?.tour ?? tour ?? null,
    query: parts.get("find") ?? (stop ? null : parts.get("order")) ?? "",
    list: parts.has("risk") ? "risk" : slackClasses[index("slack")] ? index("slack") : null,
  }, { replace: true });
}
