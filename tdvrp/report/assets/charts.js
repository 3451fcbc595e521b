// Cost by kind, slack to deadlines, and cost over time.

const CHART = 170;

function drawCosts() {
  const costs = Object.entries(plan.costs).filter(([, cost]) => cost).sort((a, b) => b[1] - a[1]);
  for (const [kind, cost] of costs) {
    const share = (100 * cost) / sum(costs.map(([, part]) => Math.abs(part)));
    find("#costs").append(html("div", { class: "bar" },
      html("span", {}, kind), html("b", {}, money(cost)),
      html("span", { class: "number soft" }, `${number(share)}%`),
      html("div", {}, html("i", { style: `width:${Math.abs(share)}%` }))));
  }
  if (!costs.length) find("#costs").append(html("p", { class: "soft" }, "Nothing to show."));
}

// An empty picture as wide as the section, in place of the one that it had.
function chartIn(section) {
  section.querySelector("svg")?.remove();
  const width = section.querySelector("h2").clientWidth;
  return [section.appendChild(picture(width, CHART)), width];
}

function drawCharts() {
  const history = (plan.run?.history ?? []).filter(([, cost]) => known(cost));
  find("#slack").hidden = !deadlines.length;
  find("#history").hidden = !history.length;
  if (deadlines.length) drawSlack(...chartIn(find("#slack")));
  if (history.length) drawHistory(...chartIn(find("#history")), history);
}

function drawSlack(chart, width) {
  const highest = most(slackClasses.map(({ stops }) => stops.length));
  const pitch = width / slackClasses.length;
  slackClasses.forEach(({ label, title, stops }, k) => {
    const height = Math.max(((CHART - 40) * stops.length) / highest, 1);
    const [x, y] = [(k + 0.5) * pitch, CHART - 20 - height];
    const colour = `var(--${stops.length ? ["bad", "wait", "wait"][k] ?? "accent" : "line"})`;
    chart.append(svg("g", { "data-list": k, tabindex: 0, role: "button", "aria-label": title },
      svg("rect", { x: k * pitch, width: pitch, height: CHART, rx: 6, class: "target" }),
      svg("rect", { x: x - 0.38 * pitch, y, width: 0.76 * pitch, height, rx: 3, fill: colour }),
      svg("text", { x, y: y - 5, "text-anchor": "middle" }, number(stops.length)),
      svg("text", { x, y: CHART - 4, "text-anchor": "middle" }, label)));
  });
  find("#slack small").textContent = `Pick by ${plan.hour ? "minutes" : "time"} to spare`;
}

function drawHistory(chart, width, history) {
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
    chart.append(svg("path", { d: `M${left} ${y(level)}H${x(end)}`, stroke: "var(--line)" }),
      svg("text", { x: left - 6, y: y(level) + 4, "text-anchor": "end" }, number(level, 3)));
  }
  for (const seconds of ticks(0, end, roundStep(end / 5))) {
    chart.append(svg("text", { x: x(seconds), y: CHART - 4, "text-anchor": "middle" }, `${number(seconds, 3)} s`));
  }
  const steps = history.map(([seconds, cost]) => `H${x(seconds)}V${y(cost)}`).join("");
  const d = `M${x(history[0][0])} ${y(costs[0])}${steps}H${x(end)}`;
  chart.append(
    svg("path", { d: `${d}V${y(low)}H${x(history[0][0])}z`, fill: "var(--accent)", opacity: 0.1 }),
    svg("path", { d, fill: "none", stroke: "var(--accent)", "stroke-width": 2, "stroke-linejoin": "round" }));
  chart.onpointermove = (event) => {
    const at = event.clientX - chart.getBoundingClientRect().left;
    const state = history.findLast(([seconds]) => x(seconds) <= at);
    showTip(event, state && [money(state[1]), `${count(state[2], "tour")} after ${number(state[0], 1)} s`]);
  };
  chart.onpointerleave = (event) => showTip(event, null);
  const saved = 100 * (1 - costs.at(-1) / costs[0]);
  find("#history small").textContent = saved >= 0.05 ? `${number(saved, 1)}% below the search's first plan` : "";
}
