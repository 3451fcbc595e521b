// What lies under the tours: streets, water and names. It has a canvas of its own, which is only
// shifted while the view moves.

const NAMES_FROM = { place: 0, water: 0.04, lake: 0.04, street: 0.15 }; // pixels a metre
const LABEL_CELL = 14;
const ground = { streets: [], landmarks: [], view: null, timer: 0 };

function startGround() {
  const { streets, landmarks } = plan.map;
  ground.streets = unpack(streets);
  ground.landmarks = unpack(landmarks).map((line, k) =>
    ({ kind: landmarks.labels[k][0], name: landmarks.labels[k][1], line }));
}

function shiftGround() {
  const change = view.zoom / ground.view.zoom;
  const [x, y] = [view.x - ground.view.x * change, view.y - ground.view.y * change];
  find("#streets").style.transform = `translate(${x}px, ${y}px) scale(${change})`;
  clearTimeout(ground.timer);
  ground.timer = setTimeout(drawGround, 150);
}

function drawGround() {
  const canvas = find("#streets");
  const pen = cleared(canvas);
  const linesOf = (kind) => ground.landmarks.filter((each) => each.kind === kind).map((each) => each.line);
  stroke(pen, linesOf("lake"), colour("water"), 1);
  Object.assign(pen, { fillStyle: colour("water") }).fill("evenodd");
  stroke(pen, linesOf("water"), colour("water"), Math.max(1.5, 8 * view.zoom));
  const [ink, width] = [colour("street"), view.zoom > NAMES_FROM.street ? Math.min(8, 2 + 4 * view.zoom) : 1 / devicePixelRatio];
  for (let k = 0; k < ground.streets.length; k += 500) stroke(pen, ground.streets.slice(k, k + 500), ink, width);
  ground.labels = drawNames(pen);
  canvas.style.transform = "";
  ground.view = { ...view };
}

// Write each name once, along its line, where no other name stands. Returns those that it wrote.
function drawNames(pen) {
  const [taken, written] = [new Set(), new Set()];
  Object.assign(pen, { strokeStyle: colour("land"), lineWidth: 3, fillStyle: colour("soft") });
  for (const [kind, zoom] of Object.entries(NAMES_FROM)) {
    if (view.zoom < zoom) continue;
    pen.font = { place: "600 12px sans-serif", street: "11px sans-serif" }[kind] ?? "italic 11px sans-serif";
    for (const { name, line } of ground.landmarks.filter((each) => each.kind === kind && each.name)) {
      const points = written.has(name) ? [] : line.map(onScreen);
      if (!points.some((point) => isInView(point, -view.width))) continue;
      const { width } = pen.measureText(name);
      const spots = kind === "place" || kind === "lake" ? [[...middle(points), 0]] : straightSpots(points, width);
      const spot = spots.find((each) => isInView(each, width / 2) && claim(taken, each, width));
      if (spot) writeAt(pen, name, spot, written);
    }
  }
  return [...written];
}

const middle = (points) => [0, 1].map((axis) => sum(points.map((point) => point[axis])) / points.length);

// [x, y, angle] at the middles of stretches that are nearly straight, and nearly as long as a label.
function straightSpots(points, width) {
  const marks = evenlyAlong(points, 0.4 * width, 0);
  return marks.slice(2).flatMap(([bx, by], k) => {
    const [[ax, ay], [x, y]] = [marks[k], marks[k + 1]];
    return apart([ax, ay], [bx, by]) > 0.76 * width ? [[x, y, Math.atan((by - ay) / (bx - ax))]] : [];
  });
}

// Take the cells of a grid that a label covers, unless one is taken. Returns whether it did.
function claim(taken, [x, y, angle], width) {
  const cells = ticks(-width / 2 - 6, width / 2 + 6, LABEL_CELL / 2).flatMap((along) => [-6, 6].map((across) =>
    [x + along * Math.cos(angle) - across * Math.sin(angle), y + along * Math.sin(angle) + across * Math.cos(angle)]
      .map((pixels) => Math.floor(pixels / LABEL_CELL)).join()));
  if (cells.some((cell) => taken.has(cell))) return false;
  for (const cell of cells) taken.add(cell);
  return true;
}

function writeAt(pen, name, spot, written) {
  turned(pen, spot, () => {
    pen.strokeText(name, 0, 0);
    pen.fillText(name, 0, 0);
  });
  written.add(name);
}
