// The map. Streets have a canvas of their own, which is only shifted while the view moves.

const view = { x: 0, y: 0, zoom: 1, width: 0, height: 0 };
const onScreen = ([x, y]) => [view.x + x * view.zoom, view.y + y * view.zoom];
const colour = (name) => getComputedStyle(document.body).getPropertyValue(`--${name}`);
const apart = ([ax, ay], [bx, by]) => Math.hypot(ax - bx, ay - by);
const MARK = 9;
const ARROW_SPACING = 70;
const MOST_NUMBERED = 400;
let numbered = [];
let streets = [];
let streetsView = null;
let streetsTimer = 0;
let nextFrame = 0;

function unpack({ sizes, steps }) {
  let [x, y, k] = [0, 0, 0];
  return sizes.map((size) => Array.from({ length: size }, () => [x += steps[k++], y += steps[k++]]));
}

function startMap() {
  if (!plan.map) return;
  find("#map").hidden = false;
  streets = unpack(plan.map.streets);
  unpack(plan.map.lines).forEach((line, k) => { plan.tours[k].line = line; });
  for (const stop of allStops) {
    stop.point = plan.map.stops[stop.tour.index][stop.position];
    stop.parking = plan.map.parking[stop.tour.index][stop.position];
  }
  plan.unserved.forEach((entry, k) => { entry.point = plan.map.unserved[k]; });
  Object.assign(find("#credit"), { hidden: !plan.map.credit, textContent: plan.map.credit });
  drawMapLegend();
  listenToMap(find("#routes"));
}

function fitMap() {
  if (!plan.map) return;
  const { clientWidth: width, clientHeight: height } = find("#map");
  const picked = selection.tour;
  const tours = picked ? [picked] : plan.tours;
  const marks = [...tours.flatMap((tour) => tour.stops), ...(picked ? [] : plan.unserved)];
  const points = [...tours.flatMap((tour) => tour.line), ...marks.map((mark) => mark.point)].filter(known);
  const [xs, ys] = [0, 1].map((axis) => (points.length ? points.map((point) => point[axis]) : [0]));
  const extent = (values) => Math.max(most(values) - least(values), 200);
  Object.assign(view, { width, height });
  view.zoom = Math.min((width - 112) / extent(xs), (height - 110) / extent(ys));
  view.x = (width - view.zoom * (least(xs) + most(xs))) / 2;
  view.y = (height - 16 - view.zoom * (least(ys) + most(ys))) / 2;
  drawStreets();
  drawMap();
}

function zoomMap(factor, x = view.width / 2, y = view.height / 2) {
  const zoom = Math.max(1e-5, Math.min(8, view.zoom * factor));
  const change = zoom / view.zoom;
  Object.assign(view, { x: x + (view.x - x) * change, y: y + (view.y - y) * change, zoom });
  moveMap();
}

function panMap(right, down) {
  Object.assign(view, { x: view.x + right, y: view.y + down });
  moveMap();
}

function isInView([x, y], margin = 0) {
  return x > margin && x < view.width - margin && y > margin && y < view.height - margin;
}

// Draw the selection, and move the map if the picked stop is out of sight.
function showOnMap(stop) {
  if (!plan.map) return;
  if (stop?.point && !isInView(onScreen(stop.point), 2 * MARK)) {
    const [x, y] = onScreen(stop.point);
    panMap(view.width / 2 - x, view.height / 2 - y);
  }
  drawMap();
}

function moveMap() {
  const change = view.zoom / streetsView.zoom;
  const [x, y] = [view.x - streetsView.x * change, view.y - streetsView.y * change];
  find("#streets").style.transform = `translate(${x}px, ${y}px) scale(${change})`;
  clearTimeout(streetsTimer);
  streetsTimer = setTimeout(drawStreets, 150);
  cancelAnimationFrame(nextFrame);
  nextFrame = requestAnimationFrame(drawMap);
}

function cleared(canvas) {
  canvas.width = canvas.clientWidth * devicePixelRatio;
  canvas.height = canvas.clientHeight * devicePixelRatio;
  const pen = canvas.getContext("2d");
  pen.scale(devicePixelRatio, devicePixelRatio);
  return Object.assign(pen, { lineJoin: "round", textAlign: "center", textBaseline: "middle" });
}

// Points that are too close to tell apart are passed over.
function stroke(pen, lines, strokeStyle, lineWidth) {
  Object.assign(pen, { strokeStyle, lineWidth }).beginPath();
  for (const line of lines) {
    let [lastX, lastY] = [Infinity, Infinity];
    line.forEach((point, k) => {
      const [x, y] = onScreen(point);
      if (Math.abs(x - lastX) + Math.abs(y - lastY) < 2.5 && k < line.length - 1) return;
      pen[k ? "lineTo" : "moveTo"](x, y);
      [lastX, lastY] = [x, y];
    });
  }
  pen.stroke();
}

function drawStreets() {
  const canvas = find("#streets");
  const pen = cleared(canvas);
  const [ink, width] = [colour("street"), view.zoom > 0.3 ? 2 : 1 / devicePixelRatio];
  for (let k = 0; k < streets.length; k += 500) stroke(pen, streets.slice(k, k + 500), ink, width);
  canvas.style.transform = "";
  streetsView = { ...view };
}

function disc(pen, [x, y], radius, fillStyle, label) {
  Object.assign(pen, { fillStyle }).beginPath();
  pen.arc(x, y, radius, 0, 2 * Math.PI);
  pen.stroke();
  pen.fill();
  if (label) Object.assign(pen, { fillStyle: "#fff", font: "bold 10px sans-serif" }).fillText(label, x, y + 0.5);
}

function square(pen, [x, y], half, fillStyle) {
  pen.strokeRect(x - half, y - half, 2 * half, 2 * half);
  Object.assign(pen, { fillStyle }).fillRect(x - half, y - half, 2 * half, 2 * half);
}

const isDepot = (stop) => stop.point && ["start", "reload", "end"].includes(stop.action);

// What is picked or was looked for stands out, and the rest fades.
function drawMap() {
  const pen = cleared(find("#routes"));
  const [land, ink, soft, bad] = ["land", "ink", "soft", "bad"].map(colour);
  const picked = selection.tour;
  const sought = picked ? null : found();
  const radius = allStops.length > 1000 ? 2 : allStops.length > 300 ? 2.6 : 3.4;
  const others = plan.tours.filter((tour) => tour !== picked);
  const dots = (stops, size) => stops.filter((stop) => stop.point).forEach((stop) =>
    disc(pen, onScreen(stop.point), Math.max(size, stop.late ? 5 : 0), stop.late ? bad : stop.tour.colour));
  pen.globalAlpha = picked || sought ? 0.16 : 0.85;
  for (const tour of others) stroke(pen, [tour.line], tour.colour, radius / 1.9);
  Object.assign(pen, { globalAlpha: picked || sought ? 0.25 : 1, strokeStyle: land, lineWidth: 1.5 });
  dots(others.flatMap((tour) => tour.services), radius);
  for (const { point, penalty } of plan.unserved.filter((entry) => entry.point)) {
    Object.assign(pen, { strokeStyle: known(penalty) ? soft : bad, lineWidth: known(penalty) ? 1.5 : 4 });
    disc(pen, onScreen(point), radius, land);
  }
  Object.assign(pen, { globalAlpha: 1, strokeStyle: ink, lineWidth: 3 });
  dots(sought?.stops ?? [], 6);
  for (const { point } of sought?.unserved ?? []) if (point) disc(pen, onScreen(point), 6, land);
  for (const tour of sought?.tours ?? []) stroke(pen, [tour.line], tour.colour, 3);
  if (picked) drawCourse(pen, picked, land);
  Object.assign(pen, { strokeStyle: land, lineWidth: 3 });
  for (const stop of allStops.filter(isDepot)) square(pen, onScreen(stop.point), 5.5, ink);
  numbered = picked ? spreadMarks(picked) : [];
  drawMarks(pen, land, ink, bad);
  drawScale();
}

// A tour's line with its direction, and the walks from its parking places.
function drawCourse(pen, tour, land) {
  const walks = tour.services.filter((stop) => stop.parking && stop.point);
  stroke(pen, [tour.line], land, 6);
  stroke(pen, [tour.line], tour.colour, 3);
  pen.setLineDash([3, 3]);
  stroke(pen, walks.map((stop) => [stop.parking, stop.point]), tour.colour, 1.5);
  pen.setLineDash([]);
  pen.lineWidth = 3;
  for (const stop of walks) square(pen, onScreen(stop.parking), 2.5, land);
  Object.assign(pen, { strokeStyle: land, lineWidth: 2, fillStyle: tour.colour });
  const head = new Path2D("M7 0L-5 6L-2 0L-5 -6z");
  for (const [x, y, angle] of arrows(tour.line)) {
    pen.save();
    pen.translate(x, y);
    pen.rotate(angle);
    pen.stroke(head);
    pen.fill(head);
    pen.restore();
  }
}

// [x, y, angle] at even distances along a line, as far as they are in view.
function arrows(line) {
  const [points, all] = [line.map(onScreen), []];
  let ahead = ARROW_SPACING / 2;
  points.slice(1).forEach(([bx, by], k) => {
    const [[ax, ay], length] = [points[k], apart(points[k], [bx, by])];
    for (; ahead < length; ahead += ARROW_SPACING) {
      all.push([ax + ((bx - ax) * ahead) / length, ay + ((by - ay) * ahead) / length, Math.atan2(by - ay, bx - ax)]);
    }
    ahead -= length;
  });
  return all.filter((arrow) => isInView(arrow));
}

// A place for the number of each stop in view. One that would hide another moves out along a spiral.
function spreadMarks(tour) {
  const stops = tour.services.filter((stop) => stop.point && isInView(onScreen(stop.point)));
  const taken = tour.stops.filter(isDepot).map((stop) => onScreen(stop.point));
  const isFree = (at) => stops.length > MOST_NUMBERED || taken.every((other) => apart(at, other) >= 2 * MARK);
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

function drawMarks(pen, land, ink, bad) {
  Object.assign(pen, { strokeStyle: ink, lineWidth: 1 }).beginPath();
  for (const { stop, at } of numbered) {
    pen.moveTo(...onScreen(stop.point));
    pen.lineTo(...at);
  }
  pen.stroke();
  Object.assign(pen, { strokeStyle: land, lineWidth: 2 });
  const mark = ({ stop, at }, radius) => disc(pen, at, radius, stop.late ? bad : stop.tour.colour, stop.position);
  for (const each of numbered) mark(each, MARK - 0.5);
  Object.assign(pen, { strokeStyle: ink, lineWidth: 5 });
  const picked = numbered.find(({ stop }) => stop === selection.stop);
  if (picked) mark(picked, MARK - 0.5);
  else if (selection.stop?.point) square(pen, onScreen(selection.stop.point), 7, selection.tour.colour);
}

function drawMapLegend() {
  const unserved = plan.unserved.filter((entry) => entry.point);
  const entries = [
    ["depot", "Start, reload or end", true],
    ["stop", "Stop, in its tour's colour", true],
    ["late", "Late", slackClasses[0].stops.length],
    ["missed", "Unserved", unserved.some((entry) => !known(entry.penalty))],
    ["dropped", "Left out", unserved.some((entry) => known(entry.penalty))],
    ["parking", "Parking", allStops.some((stop) => stop.parking)],
  ];
  fill("#map .legend", entries.filter(([, , shown]) => shown)
    .map(([kind, name]) => html("span", {}, html("i", { class: `dot ${kind}` }), name)));
}

function drawScale() {
  const metres = roundStep(60 / view.zoom);
  const textContent = metres < 1000 ? `${metres} m` : `${number(metres / 1000)} km`;
  Object.assign(find("#scale"), { hidden: !plan.map.metres, textContent });
  find("#scale").style.width = `${metres * view.zoom}px`;
}
