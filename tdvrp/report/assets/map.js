// The map. Streets have a canvas of their own, which is only shifted while the view moves.

const view = { x: 0, y: 0, zoom: 1 };
const onScreen = ([x, y]) => [view.x + x * view.zoom, view.y + y * view.zoom];
const colour = (name) => getComputedStyle(document.body).getPropertyValue(`--${name}`);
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
  listenToMap(find("#routes"));
}

function fitMap() {
  if (!plan.map) return;
  const { clientWidth: width, clientHeight: height } = find("#map");
  const tours = picked ? [picked] : plan.tours;
  const marks = [...tours.flatMap((tour) => tour.stops), ...(picked ? [] : plan.unserved)];
  const points = [...tours.flatMap((tour) => tour.line), ...marks.map((mark) => mark.point)].filter(known);
  const [xs, ys] = [0, 1].map((axis) => (points.length ? points.map((point) => point[axis]) : [0]));
  const extent = (values) => Math.max(most(values) - least(values), 200);
  view.zoom = Math.min((width - 112) / extent(xs), (height - 64) / extent(ys));
  view.x = (width - view.zoom * (least(xs) + most(xs))) / 2;
  view.y = (height - view.zoom * (least(ys) + most(ys))) / 2;
  drawStreets();
  drawMap();
}

function zoomMap(factor, x = find("#map").clientWidth / 2, y = find("#map").clientHeight / 2) {
  const zoom = Math.max(1e-5, Math.min(8, view.zoom * factor));
  const change = zoom / view.zoom;
  Object.assign(view, { x: x + (view.x - x) * change, y: y + (view.y - y) * change, zoom });
  moveMap();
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

function disc(pen, point, radius, fillStyle, label) {
  const [x, y] = onScreen(point);
  Object.assign(pen, { fillStyle }).beginPath();
  pen.arc(x, y, radius, 0, 2 * Math.PI);
  pen.stroke();
  pen.fill();
  if (label) Object.assign(pen, { fillStyle: "#fff", font: "bold 10px sans-serif" }).fillText(label, x, y + 0.5);
}

function square(pen, point, half, fillStyle) {
  const [x, y] = onScreen(point);
  pen.strokeRect(x - half, y - half, 2 * half, 2 * half);
  Object.assign(pen, { fillStyle }).fillRect(x - half, y - half, 2 * half, 2 * half);
}

function drawMap() {
  const pen = cleared(find("#routes"));
  const [land, ink, soft, bad] = ["land", "ink", "soft", "bad"].map(colour);
  const radius = allStops.length > 1000 ? 2 : allStops.length > 300 ? 2.6 : 3.4;
  const others = plan.tours.filter((tour) => tour !== picked);
  pen.globalAlpha = picked ? 0.16 : 0.85;
  for (const tour of others) stroke(pen, [tour.line], tour.colour, radius / 1.9);
  Object.assign(pen, { globalAlpha: picked ? 0.25 : 1, strokeStyle: land, lineWidth: 1.5 });
  for (const stop of others.flatMap((tour) => tour.services)) {
    if (stop.point) disc(pen, stop.point, stop.late ? 5 : radius, stop.late ? bad : stop.tour.colour);
  }
  pen.globalAlpha = 1;
  if (picked) drawPicked(pen, land, bad);
  Object.assign(pen, { strokeStyle: land, lineWidth: 3 });
  for (const { point, action } of allStops) {
    if (point && ["start", "reload", "end"].includes(action)) square(pen, point, 5.5, ink);
  }
  for (const { point, penalty } of plan.unserved.filter((entry) => entry.point)) {
    Object.assign(pen, { strokeStyle: known(penalty) ? soft : bad, lineWidth: known(penalty) ? 1.5 : 4 });
    disc(pen, point, radius, land);
  }
  drawScale();
}

function drawPicked(pen, land, bad) {
  const walks = picked.services.filter((stop) => stop.parking && stop.point);
  stroke(pen, [picked.line], land, 6);
  stroke(pen, [picked.line], picked.colour, 3);
  pen.setLineDash([3, 3]);
  stroke(pen, walks.map((stop) => [stop.parking, stop.point]), picked.colour, 1.5);
  pen.setLineDash([]);
  pen.lineWidth = 3;
  for (const stop of walks) square(pen, stop.parking, 2.5, land);
  Object.assign(pen, { strokeStyle: land, lineWidth: 2.5 });
  for (const stop of picked.services.filter(({ point }) => point).reverse()) {
    disc(pen, stop.point, 8, stop.late ? bad : picked.colour, stop.position);
  }
}

function drawScale() {
  const metres = roundStep(60 / view.zoom);
  const textContent = metres < 1000 ? `${metres} m` : `${number(metres / 1000)} km`;
  Object.assign(find("#scale"), { hidden: !plan.map.metres, textContent });
  find("#scale").style.width = `${metres * view.zoom}px`;
}

// The stop or unserved item under the pointer. Those of the picked tour come first.
function markAt(event) {
  const frame = find("#routes").getBoundingClientRect();
  let [nearest, best] = [null, 11];
  for (const mark of [...allStops, ...plan.unserved].filter(({ point, item }) => point && known(item))) {
    const [x, y] = onScreen(mark.point);
    const distance = Math.hypot(frame.left + x - event.clientX, frame.top + y - event.clientY);
    const rank = distance - (mark.tour === picked && distance < 9 ? 9 : 0);
    if (rank < best) [nearest, best] = [mark, rank];
  }
  return nearest;
}

// The wheel scrolls the page until the map is clicked, or Ctrl is held.
function listenToMap(canvas) {
  let drag = null;
  let dragged = false;
  canvas.onpointerdown = (event) => {
    drag = { x: view.x - event.clientX, y: view.y - event.clientY };
    dragged = false;
  };
  canvas.onpointermove = (event) => {
    if (drag && event.buttons) {
      const [x, y] = [drag.x + event.clientX, drag.y + event.clientY];
      dragged ||= Math.hypot(x - view.x, y - view.y) > 4;
      if (dragged) {
        Object.assign(view, { x, y });
        moveMap();
      }
    }
    const mark = !event.buttons && markAt(event);
    canvas.style.cursor = mark?.tour ? "pointer" : "";
    showTip(event, mark && (mark.tour ? describe(mark) : [`Unserved: ${mark.item}`, mark.reason]));
  };
  canvas.onpointerleave = (event) => {
    drag = null;
    showTip(event, null);
  };
  canvas.onclick = (event) => dragged || pick(markAt(event)?.tour ?? null);
  canvas.addEventListener("wheel", (event) => {
    if (!event.ctrlKey && !event.metaKey && document.activeElement !== canvas) return;
    event.preventDefault();
    zoomMap(Math.exp(-event.deltaY * (event.deltaMode ? 0.05 : 0.002)), event.offsetX, event.offsetY);
  }, { passive: false });
  find("#zoom-in").onclick = () => zoomMap(1.6);
  find("#zoom-out").onclick = () => zoomMap(1 / 1.6);
  find("#zoom-fit").onclick = fitMap;
}
