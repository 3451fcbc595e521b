// The tours on the map: their lines, their stops, and the legend.

const MARK = 9;
const ARROW_SPACING = 70;
const MOST_NUMBERED = 400;
let numbered = [];

const isDepot = (stop) => stop.point && ["start", "reload", "charge", "end"].includes(stop.action) && !isTrouble(stop);

// What is picked or was looked for stands out, and the rest fades.
function drawMap() {
  const pen = cleared(find("#routes"));
  const inks = Object.fromEntries(["land", "ink", "soft", "bad", "wait", "past"].map((name) => [name, colour(name)]));
  const picked = selection.tour;
  const sought = picked ? null : found?.entries;
  const radius = allStops.length > 1000 ? 2 : allStops.length > 300 ? 2.6 : 3.4;
  const others = plan.tours.filter((tour) => tour !== picked);
  pen.globalAlpha = picked || sought ? 0.16 : 0.85;
  for (const tour of others) drawLegs(pen, tour, radius / 1.9, inks);
  pen.globalAlpha = picked || sought ? 0.25 : 1;
  for (const entry of [...others.flatMap((tour) => tour.services), ...plan.unserved]) drawDot(pen, entry, radius, inks);
  pen.globalAlpha = 1;
  for (const entry of sought ?? []) {
    if (entry.stops) drawLegs(pen, entry, 3, inks);
    else drawDot(pen, entry, sought.length > MOST_NUMBERED ? radius : 6, inks);
  }
  if (picked) drawCourse(pen, picked, inks);
  Object.assign(pen, { strokeStyle: inks.land, lineWidth: 3 });
  for (const stop of allStops.filter(isDepot)) square(pen, onScreen(stop.point), 5.5, inks.ink);
  for (const stop of allStops.filter((each) => each.point && isTrouble(each))) drawTroubleSign(pen, stop, inks);
  numbered = picked ? spreadMarks(picked) : [];
  drawMarks(pen, inks);
  drawScale();
}

function drawLegs(pen, tour, width, inks) {
  const legs = (past) => tour.stops.filter((stop) => Boolean(stop.past) === past).map((stop) => stop.leg);
  if (known(plan.now)) stroke(pen, legs(true), inks.past, width);
  stroke(pen, legs(false), tour.colour, width);
}

const fillOf = (stop, inks) => (stop.late || isTrouble(stop) ? inks.bad : stop.past ? inks.past : stop.tour.colour);

// A stop, with a ring if it is at risk; or an unserved item.
function drawDot(pen, entry, radius, inks) {
  if (!entry.point || !isInView(onScreen(entry.point), -10)) return;
  const isOptional = known(entry.penalty);
  const [strokeStyle, lineWidth] = !entry.tour ? [isOptional ? inks.soft : inks.bad, isOptional ? 1.5 : 4]
    : entry.risky ? [inks.wait, 2 * Math.min(radius, 3)] : [inks.land, 1.5];
  Object.assign(pen, { strokeStyle, lineWidth });
  disc(pen, onScreen(entry.point), Math.max(radius, entry.late ? 5 : 0), entry.tour ? fillOf(entry, inks) : inks.land);
}

function drawTroubleSign(pen, stop, inks) {
  Object.assign(pen, { strokeStyle: inks.land, lineWidth: 3 });
  disc(pen, onScreen(stop.point), MARK - 1, inks.bad, stop.outcome === "failed" ? "×" : "!");
}

// A tour's line with its direction, the leg to the picked stop, and the walks from parking places.
function drawCourse(pen, tour, inks) {
  const walks = tour.services.filter((stop) => stop.parking && stop.point);
  stroke(pen, [tour.line], inks.land, 6);
  drawLegs(pen, tour, 3, inks);
  if (selection.stop) {
    stroke(pen, [selection.stop.leg], inks.ink, 8);
    stroke(pen, [selection.stop.leg], tour.colour, 4);
  }
  pen.setLineDash([3, 3]);
  stroke(pen, walks.map((stop) => [stop.parking, stop.point]), tour.colour, 1.5);
  pen.setLineDash([]);
  pen.lineWidth = 3;
  for (const stop of walks) square(pen, onScreen(stop.parking), 2.5, inks.land);
  Object.assign(pen, { strokeStyle: inks.land, lineWidth: 2, fillStyle: tour.colour });
  const head = new Path2D("M7 0L-5 6L-2 0L-5 -6z");
  for (const arrow of arrows(tour.stops.filter((stop) => !stop.past).flatMap((stop) => stop.leg))) {
    turned(pen, arrow, () => {
      pen.stroke(head);
      pen.fill(head);
    });
  }
}

function arrows(line) {
  return evenlyAlong(line.map(onScreen), ARROW_SPACING, ARROW_SPACING / 2).filter((arrow) => isInView(arrow));
}

// A place for the number of each stop in view. One that would hide another moves out along a spiral.
function spreadMarks(tour) {
  const stops = tour.services.filter((stop) => stop.point && isInView(onScreen(stop.point)));
  const taken = tour.stops.filter((stop) => stop.point && (isDepot(stop) || isTrouble(stop))).map((stop) => onScreen(stop.point));
  const isFree = (at) => stops.length > MOST_NUMBERED || taken.every((other) => apart(at, other) >= 2 * MARK);
  stops.sort((a, b) => (b === selection.stop) - (a === selection.stop));
  return stops.map((stop) => {
    const [x, y] = onScreen(stop.point);
    let at = [x, y];
    for (let turn = 1; !isFree(at); turn++) {
      const radius = 6 * Math.sqrt(turn);
      at = [x + radius * Math.cos(2.4 * turn), y + radius * Math.sin(2.4 * turn)];
    }
    taken.push(at);
    return { stop, at };
  });
}

function drawMarks(pen, inks) {
  Object.assign(pen, { strokeStyle: inks.ink, lineWidth: 1 }).beginPath();
  for (const { stop, at } of numbered) {
    pen.moveTo(...onScreen(stop.point));
    pen.lineTo(...at);
  }
  pen.stroke();
  for (const { stop, at } of [...numbered].reverse()) {
    const [strokeStyle, lineWidth] = stop === selection.stop ? [inks.ink, 5] : stop.risky ? [inks.wait, 5] : [inks.land, 2];
    Object.assign(pen, { strokeStyle, lineWidth });
    disc(pen, at, MARK - 0.5, fillOf(stop, inks), stop.position);
  }
  if (selection.stop?.point && !known(selection.stop.item)) {
    Object.assign(pen, { strokeStyle: inks.ink, lineWidth: 5 });
    square(pen, onScreen(selection.stop.point), 7, fillOf(selection.stop, inks));
  }
}

function drawMapLegend() {
  const unserved = plan.unserved.filter((entry) => entry.point);
  const any = (test) => allStops.some(test);
  const entries = [
    ["depot", "Start, reload or end", true],
    ["stop", "Stop", true],
    ["done", "Past", any((stop) => stop.past)],
    ["risky", RISKY_TEXT, any((stop) => stop.risky)],
    ["late", "Late", slackClasses[0].stops.length],
    ["late", "× Failed", any((stop) => stop.outcome === "failed")],
    ["late", "! Broken down", any((stop) => stop.outcome === "broken")],
    ["missed", "Unserved", unserved.some((entry) => !known(entry.penalty))],
    ["dropped", "Left out", unserved.some((entry) => known(entry.penalty))],
    ["parking", "Parking", any((stop) => stop.parking && known(stop.item))],
  ];
  fill("#map .legend", entries.filter(([, , shown]) => shown)
    .map(([kind, name]) => html("span", {}, html("i", { class: `dot ${kind}` }), name)));
}
