// Cost by kind, slack to deadlines, and cost over time.

const CHART = 170;

function drawCosts() {
  const names = {
    fixed: "Vehicles", time: "Working time", wages: "Extra wages", deadlines: "Close or late stops",
    penalties: "Items left out",
  };
  const costs = Object.entries(plan.costs).filter(([, cost]) => cost).sort((a, b) => b[1] - a[1]);
  for (const [kind, cost] of costs) {
    const share = (100 * cost) / sum(costs.map(([, part]) => Math.abs(part)));
    find("#costs").append(html("div", { class: "bar" },
      html("span", {}, names[kind] ?? capital(kind)), html("b", {}, money(cost)),
      html("span", { class: "number soft" }, `${number(share)}%`),
      html("div", {}, html("i", { style: `width:${Math.abs(share)}%` }))));
  }
  if (!costs.length) find("#costs").append(html("p", { class: "soft" }, "Nothing to show."));
}

// An empty picture as wide as the section, in place of the one that it had.
function chartIn(section) {
  section.querySelector("svg")?.remove();
  const width = section.querySelector("h2").clientWidth;
  return [section.appendChild(sheet(width, CHART)), width];
}

function drawCharts() {
  const history = (plan.run?.history ?? []).filter(([, cost]) => known(cost));
  find("#slack").hidden = !deadlines.length;
  find("#history").hidden = !history.length;
  if (deadlines.length) drawSlack(...chartIn(find("#slack")));
  if (history.length) drawHistory(...chartIn(find("#history")), history);
}

// [label, count] for each class of slack. The first holds the late stops.
function slackClasses() {
  const slacks = deadlines.filter((stop) => !stop.late).map((stop) => stop.slack);
  const step = roundStep(Math.max(most(slacks), 1) / 12);
  const labels = plan.hour ? [2, 5, 15, 30, 60, 120] : [1, 2, 3, 4, 5, 6].map((k) => k * step);
  const limits = [-Infinity, ...labels.map((m) => (plan.hour ? (m * plan.hour) / 60 : m)), Infinity];
  const name = (k) => (k < labels.length ? `< ${number(labels[k], 1)}` : "more");
  const within = (k) => slacks.filter((slack) => slack >= limits[k] && slack < limits[k + 1]).length;
  return [["late", deadlines.length - slacks.length], ...limits.slice(1).map((_, k) => [name(k), within(k)])];
}

function drawSlack(picture, width) {
  const classes = slackClasses();
  const [highest, pitch] = [most(classes.map(([, amount]) => amount)), width / classes.length];
  classes.forEach(([label, amount], k) => {
    const height = Math.max(((CHART - 40) * amount) / highest, 1);
    const [x, y] = [(k + 0.5) * pitch, CHART - 20 - height];
    const fill = `var(--${amount ? ["bad", "wait", "wait"][k] ?? "accent" : "line"})`;
    picture.append(
      svg("rect", { x: x - 0.38 * pitch, y, width: 0.76 * pitch, height, rx: 3, fill }),
      svg("text", { x, y: y - 5, "text-anchor": "middle" }, number(amount)),
      svg("text", { x, y: CHART - 4, "text-anchor": "middle" }, label));
  });
  find("#slack small").textContent = `Stops by ${plan.hour ? "minutes" : "time"} to spare`;
}

function drawHistory(picture, width, history) {
  const costs = history.map(([, cost]) => cost);
  const step = roundStep((most(costs) - least(costs) || most(costs) / 10 || 1) / 3);
  const low = Math.floor(least(costs) / step) * step;
  const high = Math.max(Math.ceil(most(costs) / step) * step, low + step);
  const levels = ticks(low - step / 2, high + step / 2, step);
  const left = 10 + 6.4 * most(levels.map((level) => number(level, 3).length));
  const end = Math.max(plan.run.seconds, history.at(-1)[0]) || 1;
  const x = (seconds) => left + ((width - left - 14) * seconds) / end;
  const y = (cost) => 8 + ((CHART - 28) * (high - cost)) / (high - low);
  for (const level of levels) {
    picture.append(svg("path", { d: `M${left} ${y(level)}H${x(end)}`, stroke: "var(--line)" }),
      svg("text", { x: left - 6, y: y(level) + 4, "text-anchor": "end" }, number(level, 3)));
  }
  for (const seconds of ticks(0, end, roundStep(end / 5))) {
    picture.append(svg("text", { x: x(seconds), y: CHART - 4, "text-anchor": "middle" }, `${number(seconds, 3)} s`));
  }
  const steps = history.map(([seconds, cost]) => `H${x(seconds)}V${y(cost)}`).join("");
  const d = `M${x(history[0][0])} ${y(costs[0])}${steps}H${x(end)}`;
  picture.append(
    svg("path", { d: `${d}V${y(low)}H${x(history[0][0])}z`, fill: "var(--accent)", opacity: 0.1 }),
    svg("path", { d, fill: "none", stroke: "var(--accent)", "stroke-width": 2, "stroke-linejoin": "round" }));
  picture.onpointermove = (event) => {
    const at = event.clientX - picture.getBoundingClientRect().left;
    const state = history.findLast(([seconds]) => x(seconds) <= at);
    showTip(event, state && [money(state[1]), `${count(state[2], "tour")} after ${number(state[0], 1)} s`]);
  };
  picture.onpointerleave = (event) => showTip(event, null);
  const saved = 100 * (1 - costs.at(-1) / costs[0]);
  find("#history small").textContent = saved >= 0.05 ? `${number(saved, 1)}% below the first plan` : "";
}
