// The flags at the top, the news, the totals, and the tables of what is wrong or has changed.

function drawHeader() {
  find("#subtitle").textContent = [
    dateText(day.from),
    plan.tours.length && plan.hour && `${clock(day.from)} to ${clock(day.to)}`,
    known(plan.now) && `planned again at ${clock(plan.now)}`,
    plan.run && `${count(plan.run.iterations, "iteration")} in ${number(plan.run.seconds, 1)} s`,
  ].filter(Boolean).join("  ·  ");
  find("#pages").hidden = !plan.pages;
  fill("#pages", (plan.pages ?? []).map(([name, file], k) =>
    (k === (plan.page ?? 0) ? html("b", {}, name) : html("a", { href: encodeURIComponent(file) }, name))));
  const missed = plan.unserved.filter((entry) => !known(entry.penalty)).length;
  const dropped = plan.unserved.length - missed;
  const section = (id) => ({ "data-section": id });
  const flags = [
    [plan.violations.length, "bad", (n) => count(n, "broken rule"), section("#violations")],
    [plan.forced.length, "bad", (n) => `${count(n, "rule")} broken by events`, section("#forced")],
    [missed, "bad", (n) => `${count(n, "required item")} unserved`, section("#unserved")],
    [slackClasses[0].stops.length, "bad", (n) => count(n, "late stop"), { "data-list": 0 }],
    [dropped, "warn", (n) => `${count(n, "optional item")} left out`, section("#unserved")],
  ].filter(([amount]) => amount);
  if (!flags.length) flags.push([1, "good", () => "Every item is served", section("#panel")]);
  if (plan.changes.length) flags.push([plan.changes.length, "warn", (n) => count(n, "change"), section("#changes")]);
  fill("#verdicts", flags.map(([amount, kind, text, link]) => html("button", { class: kind, ...link }, text(amount))));
}

function drawNews() {
  const lines = (texts) => html("div", {}, texts.map((text) => html("p", {}, text)));
  const tours = plan.tours.filter((tour) => tour.events.length || tour.instructions.length);
  const gravity = (tour) => ["extra tour", "cancellation", "delayed", "failed stop", "broken down"].indexOf(tour.events[0]?.[0]);
  find("#news").hidden = !tours.length;
  fill("#news ul", tours.sort((a, b) => gravity(b) - gravity(a)).map((tour) => html("li", tourLink(tour),
    lines([[dot(tour.colour), html("b", {}, tour.name), tourBadges(tour)], ...tour.events.map(([, text]) => text)]),
    lines(tour.instructions))));
}

function drawTotals() {
  const carried = new Set(allServices.map((stop) => stop.order ?? stop.item));
  const incomplete = new Set(plan.unserved.map((entry) => entry.order ?? entry.item));
  const served = [...carried].filter((item) => !incomplete.has(item)).length;
  const working = sum(plan.tours.map((tour) => tour.working));
  const driving = sum(plan.tours.map((tour) => tour.driving));
  const distances = plan.tours.map((tour) => tour.km).filter(known);
  const late = slackClasses[0].stops.length;
  const slacks = deadlines.map((stop) => stop.slack).sort((a, b) => a - b);
  const chances = allServices.map((stop) => stop.chance).filter(known);
  const tiles = [
    ["Cost", money(plan.cost), served && known(plan.cost) && `${money(plan.cost / served)} an item`],
    ["Tours", number(plan.tours.length), count(allServices.length, "stop")],
    ["Items served", number(served), `of ${number(plan.items)}`],
    ["Working time", duration(working), working && `${number((100 * driving) / working)}% driving`],
    distances.length && ["Distance", `${number(sum(distances), 1)} ${plan.distanceUnit}`,
      `longest tour ${number(most(distances), 1)} ${plan.distanceUnit}`],
    slacks.length && ["Median slack", duration(slacks[slacks.length >> 1]),
      late ? count(late, "late stop") : "no stop is late"],
    chances.length && ["Late stops to expect", `${number(sum(chances), 1)} of ${number(chances.length)}`,
      `highest chance ${percent(most(chances))}`, { "data-list": "risk", tabindex: 0, role: "button" }],
  ];
  for (const [name, value, note, link] of tiles.filter(Boolean)) {
    const figure = html("dd", {}, html("b", {}, value), html("small", {}, note || ""));
    find("#totals").append(html("div", link, html("dt", {}, name), figure));
  }
}

function drawTrouble() {
  const verdicts = {
    impossible: "Impossible", no_room: "No room", not_worth_it: "Not worth its cost",
    not_planned: "Not planned", failed: "Failed",
  };
  const columns = [
    ["Item", "", (entry) => entry.item],
    ["Verdict", "", (entry) => html("span", { class: known(entry.penalty) ? "warn" : "bad" },
      verdicts[entry.kind] ?? entry.kind)],
    ["Reason", "prose", (entry) => entry.reason],
    ["Penalty", "number", (entry) => (known(entry.penalty) ? money(entry.penalty) : "")],
    ...extraColumns(plan.unserved),
  ];
  find("#unserved").hidden = !plan.unserved.length;
  find("#unserved .scroll").append(table(columns, plan.unserved));
  for (const kind of ["violations", "forced"]) {
    find(`#${kind}`).hidden = !plan[kind].length;
    fill(`#${kind} ul`, plan[kind].map((text) => html("li", {}, text)));
  }
}

function drawChanges() {
  const side = (tourNumber, time) => {
    const tour = plan.tours[tourNumber - 1];
    return tour && [dot(tour.colour), `${tourTitle(tour)}, ${clock(time)}`];
  };
  const link = (change) => {
    const stop = plan.tours[change.new_tour - 1]?.services
      .findLast(({ item, action }) => item === change.item && action === change.action);
    return stop ? stopLink(stop) : {};
  };
  const onlyMoves = (change) => change.old_tour === change.new_tour;
  const columns = [
    ["Stop", "prose", taskText],
    ["Was", "prose", (change) => side(change.old_tour, change.old_time) ?? "Not planned"],
    ["Is now", "prose", (change) => side(change.new_tour, change.new_time) ?? "Taken out"],
  ];
  find("#changes").hidden = !plan.changes.length;
  fill("#changes .scroll", table(columns, [...plan.changes].sort((a, b) => onlyMoves(a) - onlyMoves(b)), link));
}
