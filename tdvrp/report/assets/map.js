// The map: its view, and the ways of drawing on it.

const view = { x: 0, y: 0, zoom: 1, width: 0, height: 0 };
const onScreen = ([x, y]) => [view.x + x * view.zoom, view.y + y * view.zoom];
const colour = (name) => getComputedStyle(document.body).getPropertyValue(`--${name}`);
const apart = ([ax, ay], [bx, by]) => Math.hypot(ax - bx, ay - by);
let nextFrame = 0;

function unpack({ sizes, steps }) {
  let [x, y, k] = [0, 0, 0];
  return sizes.map((size) => Array.from({ length: size }, () => [x += steps[k++], y += steps[k++]]));
}

function startMap() {
  if (!plan.map) return;
  find("#map").hidden = false;
  startGround();
  unpack(plan.map.legs).forEach((leg, k) => {
    Object.assign(allStops[k], { leg, point: plan.map.stops[k], parking: plan.map.parking[k] });
  });
  for (const tour of plan.tours) tour.line = tour.stops.flatMap((stop) => stop.leg);
  plan.unserved.forEach((entry, k) => { entry.point = plan.map.unserved[k]; });
  Object.assign(find("#credit"), { hidden: !plan.map.credit, textContent: plan.map.credit });
  drawMapLegend();
  listenToMap(find("#routes"));
}

function fitMap() {
  if (!plan.map) return;
  const [width, height] = [find("#map").clientWidth, find("#map").clientHeight - find("#map footer").offsetHeight];
  const picked = selection.tour;
  const tours = picked ? [picked] : plan.tours;
  const marks = [...tours.flatMap((tour) => tour.stops), ...(picked ? [] : plan.unserved)];
  const points = [...tours.flatMap((tour) => tour.line), ...marks.map((mark) => mark.point)].filter(known);
  const [xs, ys] = [0, 1].map((axis) => (points.length ? points.map((point) => point[axis]) : [0]));
  const extent = (values) => Math.max(most(values) - least(values), 200);
  Object.assign(view, { width, height });
  view.zoom = Math.min((width - 112) / extent(xs), (height - 70) / extent(ys));
  view.x = (width - view.zoom * (least(xs) + most(xs))) / 2;
  view.y = (height + 10 - view.zoom * (least(ys) + most(ys))) / 2;
  drawGround();
  drawMap();
}

// Unless a point is given, the picked stop stays where it is, or else the middle of the map.
function zoomMap(factor, at) {
  const picked = selection.stop?.point && onScreen(selection.stop.point);
  const [x, y] = at ?? (picked && isInView(picked) ? picked : [view.width / 2, view.height / 2]);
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
  if (stop?.point && !isInView(onScreen(stop.point), MARK)) {
    const [x, y] = onScreen(stop.point);
    panMap(view.width / 2 - x, view.height / 2 - y);
  }
  drawMap();
}

function moveMap() {
  shiftGround();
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

// Draw with the origin at [x, y], and turned by the angle.
function turned(pen, [x, y, angle], draw) {
  pen.save();
  pen.translate(x, y);
  pen.rotate(angle);
  draw();
  pen.restore();
}

// [x, y, angle] at even distances along a line of points, the first after `ahead`.
function evenlyAlong(points, spacing, ahead) {
  const all = [];
  points.slice(1).forEach(([bx, by], k) => {
    const [[ax, ay], length] = [points[k], apart(points[k], [bx, by])];
    for (; ahead < length; ahead += spacing) {
      all.push([ax + ((bx - ax) * ahead) / length, ay + ((by - ay) * ahead) / length, Math.atan2(by - ay, bx - ax)]);
    }
    ahead -= length;
  });
  return all;
}

function drawScale() {
  const metres = roundStep(60 / view.zoom);
  const textContent = metres < 1000 ? `${metres} m` : `${number(metres / 1000)} km`;
  Object.assign(find("#scale"), { hidden: !plan.map.metres, textContent });
  find("#scale").style.width = `${metres * view.zoom}px`;
}
