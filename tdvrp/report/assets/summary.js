// The flags at the top, the totals, and the tables of what is wrong or has changed.

function drawHeader() {
  const start = plan.date && new Date(Date.parse(`${plan.date}Z`) + (day.from / plan.hour) * 36e5);
  find("#subtitle").textContent = [
    start && start.toUTCString().slice(0, 16),
    plan.tours.length && plan.hour && `${clock(day.from)} to ${clock(day.to)}`,
    known(plan.now) && `planned again at ${clock(plan.now)}`,
    plan.run && `${count(plan.run.iterations, "iteration")} in ${number(plan.run.seconds, 1)} s`,
  ].filter(Boolean).join("  ·  ");
  const missed = plan.unserved.filter((entry) => !known(entry.penalty)).length;
  const dropped = plan.unserved.length - missed;
  const section = (id) => ({ "data-section": id });
  const flags = [
    [plan.violations.length, "bad", (n) => count(n, "broken rule"), section("#violations")],
    [plan.forced.length, "bad", (n) => `${count(n, "rule")} broken by events`, section("#forced")],
    [missed, "bad", (n) => `${count(n, "required item")} unserved`, section("#unserved")],
    [slackClasses[0].stops.length, "bad", (n) => count(n, "late stop"), { "data-slack": 0 }],
    [dropped, "warn", (n) => `${count(n, "optional item")} left out`, section("#unserved")],
  ].filter(([amount]) => amount);
  if (!flags.length) flags.push([1, "good", () => "Every item is served", section("#panel")]);
  if (plan.changes.length) flags.push([plan.changes.length, "warn", (n) => count(n, "change"), section("#changes")]);
  fill("#verdicts", flags.map(([amount, kind, text, link]) => html("button", { class: kind, ...link }, text(amount))));
}

function drawTotals() {
  const carried = new Set(allServices.map((stop) => stop.item));
  const served = carried.size - plan.unserved.filter((entry) => carried.has(entry.item)).length;
  const working = sum(plan.tours.map((tour) => tour.to - tour.from));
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
      `highest chance ${percent(most(chances))}`],
  ];
  for (const [name, value, note] of tiles.filter(Boolean)) {
    const figure = html("dd", {}, html("b", {}, value), html("small", {}, note || ""));
    find("#totals").append(html("div", {}, html("dt", {}, name), figure));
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
  const stopOf = (change) => plan.tours[change.new_tour - 1]?.services
    .find((stop) => stop.item === change.item && stop.action === change.action);
  const columns = [
    ["Stop", "prose", taskText],
    ["Was", "prose", (change) => side(change.old_tour, change.old_time) ?? "Not planned"],
    ["Is now", "prose", (change) => side(change.new_tour, change.new_time) ?? "Taken out"],
  ];
  find("#changes").hidden = !plan.changes.length;
  fill("#changes .scroll", table(columns, plan.changes, (change) => (stopOf(change) ? stopLink(stopOf(change)) : {})));
}
