// Draw the page, and keep its parts in step with the selection and the window's width.

function drawPictures() {
  fitMap();
  drawTimeline();
  drawCharts();
  markSelection();
}

// The tour or stop that an element stands for.
function linked(element) {
  const tour = plan.tours[element.dataset.tour];
  return "stop" in element.dataset ? tour.stops[element.dataset.stop] : tour;
}

function markSelection() {
  for (const element of document.querySelectorAll("[data-tour]")) {
    element.classList.toggle("picked", [selection.tour, selection.stop].includes(linked(element)));
  }
}

// Scroll the list to the picked stop, and the page as far as it takes to see the map and that card.
function reveal(withMap) {
  const [list, card] = [find("#list"), find("#list li.picked")];
  if (card) {
    const lowest = card.offsetTop + card.offsetHeight - list.clientHeight;
    const isBelowMap = find("#panel").offsetTop > find("#map").offsetTop;
    list.scrollTop = Math.min(card.offsetTop, isBelowMap ? Infinity : Math.max(list.scrollTop, lowest));
  }
  if (withMap && plan.map) find("#map").scrollIntoView({ block: "nearest" });
  (card ?? find("#panel header")).scrollIntoView({ block: "nearest" });
}

// The focus goes to what is picked, or else to the row of what was. Typing and the map keep it.
function moveFocus(before) {
  const row = before.tour && find(`#list [data-tour="${before.tour.index}"]`);
  (find("#list li.picked") ?? row ?? find("#panel header")).focus({ preventScroll: true });
}

function followSelection({ detail: { before, typed, onMap } }) {
  const changed = ["tour", "query", "list"].some((part) => before[part] !== selection[part]);
  if (!changed && before.stop === selection.stop && !selection.tour) return;
  document.body.classList.toggle("following", known(selection.tour));
  document.body.classList.toggle("finding", Boolean(selection.query));
  if (changed) {
    drawPanel();
    drawStops();
    find("#list").scrollTop = 0;
  }
  if (before.tour !== selection.tour && !onMap) fitMap();
  showOnMap(selection.stop);
  markSelection();
  if (typed) return;
  reveal(!onMap);
  if (!onMap && !document.activeElement.closest("#tools")) moveFocus(before);
}

function activate(element) {
  const link = element.closest("[data-tour], [data-list], [data-section]");
  if (!link) return;
  const { section, list } = link.dataset;
  if (section) find(section).scrollIntoView();
  else if (list) select({ ...NOTHING, list: list === "risk" ? list : Number(list) });
  else if (linked(link).tour) pickStop(linked(link));
  else pickTour(linked(link));
}

// Left and right go through the tours. Up and down go through the stops of the picked one, or else
// through the rows of the list.
function moveSelection(key) {
  const { tour, stop } = selection;
  const step = ["ArrowLeft", "ArrowUp"].includes(key) ? -1 : 1;
  if (["ArrowLeft", "ArrowRight"].includes(key) && plan.tours.length) {
    pickTour(plan.tours.at(((tour?.index ?? Math.min(0, -step)) + step) % plan.tours.length));
    return true;
  }
  if (tour) {
    const next = tour.stops[(stop?.position ?? 0) + step];
    if (next) pickStop(next, { replace: known(stop) });
    return Boolean(next);
  }
  if (!document.activeElement.closest("#panel, #search")) return false;
  const rows = [find("#search"), ...document.querySelectorAll("#list [data-tour]")];
  rows[Math.max(rows.indexOf(document.activeElement), 0) + step]?.focus();
  return true;
}

function pickBestMatch() {
  const best = found?.entries[0];
  if (best?.stops) pickTour(best);
  else if (best?.tour) pickStop(best);
  else find("#panel header").focus();
}

function pressKey(event) {
  if (event.defaultPrevented || event.ctrlKey || event.metaKey || event.altKey) return;
  const { key, target } = event;
  const searching = target === find("#search");
  if (key === "Escape") showAll();
  else if (key === "Enter" && searching) pickBestMatch();
  else if (key === "Enter" && !target.matches("button")) activate(target);
  else if (key.startsWith("Arrow") && (!searching || key === "ArrowDown") && moveSelection(key)) {
    event.preventDefault();
  }
}

addEventListener("click", (event) => activate(event.target));
addEventListener("keydown", pressKey);
addEventListener("pick", followSelection);
addEventListener("hashchange", selectFromAddress);
history.scrollRestoration = "manual";
matchMedia("print").addEventListener("change", fitMap);
matchMedia("(prefers-color-scheme: dark)").addEventListener("change", drawPictures);
find("#search").oninput = (event) => select({ ...NOTHING, query: event.target.value },
  { typed: true, replace: Boolean(selection.query) && !selection.tour });
find("#back").onclick = () => (selection.tour ? pickTour(null) : showAll());
find("#print").onclick = () => print();
find("#previous").onclick = () => moveSelection("ArrowLeft");
find("#next").onclick = () => moveSelection("ArrowRight");

// A phone's address bar changes the height as the page scrolls. That must not reset the map.
let drawnWidth = innerWidth;
addEventListener("resize", () => {
  if (innerWidth !== drawnWidth) drawPictures();
  drawnWidth = innerWidth;
});

drawHeader();
drawNews();
drawTotals();
drawTrouble();
drawChanges();
drawCosts();
drawPanel();
startMap();
drawPictures();
selectFromAddress();
