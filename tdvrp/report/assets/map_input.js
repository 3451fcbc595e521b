// Working the map by mouse, touch and keys.

const REACH = { mouse: 11, touch: 20 };

function pointerOnMap(event) {
  const frame = find("#routes").getBoundingClientRect();
  return [event.clientX - frame.left, event.clientY - frame.top];
}

function nearest(candidates, distance, reach) {
  let [best, bestDistance] = [null, reach];
  for (const candidate of candidates) {
    const away = distance(candidate);
    if (away < bestDistance) [best, bestDistance] = [candidate, away];
  }
  return best;
}

function distanceToLine([x, y], line) {
  const points = line.map(onScreen);
  return least(points.slice(1).map(([bx, by], k) => {
    const [ax, ay] = points[k];
    const along = ((x - ax) * (bx - ax) + (y - ay) * (by - ay)) / ((bx - ax) ** 2 + (by - ay) ** 2 || 1);
    const share = Math.max(0, Math.min(1, along));
    return Math.hypot(ax + share * (bx - ax) - x, ay + share * (by - ay) - y);
  }));
}

// The stop or unserved item under the pointer. The picked tour's numbered marks lie on top.
function markAt(event) {
  const [at, reach] = [pointerOnMap(event), REACH[event.pointerType] ?? REACH.mouse];
  const others = [...allServices, ...plan.unserved].filter((mark) => mark.point);
  const marks = [...numbered, ...others.map((stop) => ({ stop, at: onScreen(stop.point) }))];
  const among = (all, within) => nearest(all, (mark) => apart(at, mark.at), within)?.stop;
  return among(numbered, MARK) ?? among(marks, reach);
}

function tourAt(event) {
  const [at, reach] = [pointerOnMap(event), 0.6 * (REACH[event.pointerType] ?? REACH.mouse)];
  const among = (tours) => nearest(tours, (tour) => distanceToLine(at, tour.line), reach);
  return among(selection.tour ? [selection.tour] : []) ?? among(plan.tours);
}

function clickMap(event) {
  const mark = markAt(event);
  if (mark?.tour) return pickStop(mark, { onMap: true });
  if (mark) return select({ ...NOTHING, query: mark.item });
  const tour = tourAt(event);
  if (tour && tour !== selection.tour) pickTour(tour, { onMap: true });
}

function hoverMap(event) {
  const mark = markAt(event);
  find("#routes").style.cursor = mark ? "pointer" : "";
  showTip(event, mark && (mark.tour ? describe(mark) : [`Unserved: ${mark.item}`, mark.reason]));
}

// One pointer drags the map, and two pinch it. A press that hardly moves is a click.
function listenToPointers(canvas) {
  const pressed = new Map();
  let moved = 0;
  canvas.onpointerdown = (event) => {
    if (!pressed.size) moved = 0;
    pressed.set(event.pointerId, pointerOnMap(event));
  };
  canvas.onpointermove = (event) => {
    const [from, to] = [pressed.get(event.pointerId), pointerOnMap(event)];
    if (!from) return hoverMap(event);
    pressed.set(event.pointerId, to);
    moved += apart(from, to);
    const other = [...pressed].find(([id]) => id !== event.pointerId)?.[1];
    if (moved < 6) return;
    if (other) zoomMap(apart(to, other) / (apart(from, other) || 1), other);
    else panMap(to[0] - from[0], to[1] - from[1]);
  };
  canvas.onpointerup = (event) => pressed.delete(event.pointerId);
  canvas.onclick = (event) => {
    if (moved < 6) clickMap(event);
  };
  canvas.onpointerleave = (event) => {
    pressed.delete(event.pointerId);
    showTip(event, null);
  };
}

// The wheel scrolls the page until the map is clicked, or Ctrl is held.
function listenToMap(canvas) {
  listenToPointers(canvas);
  canvas.addEventListener("wheel", (event) => {
    if (!event.ctrlKey && !event.metaKey && document.activeElement !== canvas) return;
    event.preventDefault();
    zoomMap(Math.exp(-event.deltaY * (event.deltaMode ? 0.05 : 0.002)), pointerOnMap(event));
  }, { passive: false });
  const keys = {
    ArrowLeft: () => panMap(60, 0), ArrowRight: () => panMap(-60, 0),
    ArrowUp: () => panMap(0, 60), ArrowDown: () => panMap(0, -60),
    "+": () => zoomMap(1.6), "-": () => zoomMap(1 / 1.6),
  };
  canvas.onkeydown = (event) => {
    if (!Object.hasOwn(keys, event.key) || event.ctrlKey || event.metaKey || event.altKey) return;
    keys[event.key]();
    event.preventDefault();
  };
  find("#zoom-in").onclick = keys["+"];
  find("#zoom-out").onclick = keys["-"];
  find("#zoom-fit").onclick = fitMap;
}
