// What the reader has picked or is looking for. It is kept in the page's address, so a reload
// keeps it and a link can be sent: #tour=3&stop=5, #find=bakery or #slack=1.

const NOTHING = { tour: null, stop: null, query: "", slack: null };
const selection = { ...NOTHING };

// Change some parts of the selection. The event "pick" carries the selection as it was before.
function select(changes) {
  const detail = { ...selection };
  Object.assign(selection, changes);
  const { tour, stop, query, slack } = selection;
  const parts = { tour: tour?.number, stop: stop?.position, find: query || null, slack };
  const address = new URLSearchParams(Object.entries(parts).filter(([, value]) => known(value)));
  history.replaceState(null, "", `#${address}`);
  dispatchEvent(new CustomEvent("pick", { detail }));
}

const pickTour = (tour) => select({ tour, stop: null });
const pickStop = (stop) => select({ tour: stop.tour, stop });
const showAll = () => select(NOTHING);
const showSlack = (slack) => select({ ...NOTHING, slack });

function selectFromAddress() {
  const parts = new URLSearchParams(location.hash.slice(1));
  const index = (name) => (/^\d+$/.test(parts.get(name)) ? Number(parts.get(name)) : null);
  const tour = plan.tours[index("tour") - 1] ?? null;
  const slack = slackClasses[index("slack")] ? index("slack") : null;
  select({ tour, stop: tour?.stops[index("stop")] ?? null, query: parts.get("find") ?? "", slack });
}

// Classes of stops by the time that they have to spare. The first holds those that are late.
const slackClasses = (() => {
  const inTime = deadlines.filter((stop) => !stop.late);
  const step = roundStep(Math.max(most(inTime.map((stop) => stop.slack)), 1) / 12);
  const labels = plan.hour ? [2, 5, 15, 30, 60, 120] : [1, 2, 3, 4, 5, 6].map((k) => k * step);
  const limits = [-Infinity, ...labels.map((m) => (plan.hour ? (m * plan.hour) / 60 : m)), Infinity];
  const extent = (k) => {
    if (k === labels.length) return `${duration(limits[k])} or more`;
    return `${k ? `${duration(limits[k])} to ` : ""}under ${duration(limits[k + 1])}`;
  };
  return [
    { label: "late", title: "Late", stops: deadlines.filter((stop) => stop.late) },
    ...limits.slice(1).map((limit, k) => ({
      label: k < labels.length ? `< ${number(labels[k], 1)}` : "more",
      title: `${capital(extent(k))} to spare`,
      stops: inTime.filter((stop) => stop.slack >= limits[k] && stop.slack < limit),
    })),
  ];
})();

// Text without its case and accents.
const folded = (text) => text.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase();

// The tours, stops and unserved items that are looked for, or null if nothing is.
// Every word of a query must occur. An item of exactly that name comes first.
function found() {
  if (known(selection.slack)) {
    const { title, stops } = slackClasses[selection.slack];
    return { title, tours: [], stops: [...stops].sort((a, b) => a.slack - b.slack), unserved: [] };
  }
  const query = folded(selection.query).trim();
  if (!query) return null;
  const words = query.split(/\s+/);
  const matches = (entry) => {
    entry.text ??= folded([entry.name, entry.item, entry.location,
      ...ownColumns(entry).map(([, text]) => text)].join(" "));
    return words.every((word) => entry.text.includes(word));
  };
  const exact = (entry) => folded(entry.item ?? "") === query;
  const among = (entries) => entries.filter(matches).sort((a, b) => exact(b) - exact(a));
  return { title: "Found", tours: among(plan.tours), stops: among(allServices), unserved: among(plan.unserved) };
}
