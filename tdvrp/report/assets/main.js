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

// Scroll the panel's list to the picked stop, and leave the page where it is.
function revealStop() {
  const [list, card] = [find("#list"), find("#list li.picked")];
  if (!card) return;
  const lowest = card.offsetTop + card.offsetHeight - list.clientHeight;
  list.scrollTop = Math.min(card.offsetTop, Math.max(list.scrollTop, lowest));
}

function followSelection({ detail: before }) {
  const changed = ["tour", "query", "slack"].some((part) => before[part] !== selection[part]);
  document.body.classList.toggle("following", known(selection.tour));
  if (changed) {
    drawPanel();
    drawStops();
    find("#list").scrollTop = 0;
  }
  if (before.tour !== selection.tour) fitMap();
  showOnMap(selection.stop);
  markSelection();
  revealStop();
}

const bringIntoView = (selector) => find(selector).scrollIntoView({ block: "nearest" });

function activate(element) {
  const link = element.closest("[data-tour], [data-slack], [data-section]");
  if (!link) return;
  if (link.dataset.section) return find(link.dataset.section).scrollIntoView();
  if (link.dataset.slack) showSlack(Number(link.dataset.slack));
  else if (linked(link).tour) pickStop(linked(link));
  else pickTour(linked(link));
  bringIntoView(link.dataset.stop && plan.map ? "#map" : "#panel header");
}

// Left and right go through the tours. Up and down go through the stops of the picked one.
function moveSelection(key) {
  const { tour, stop } = selection;
  const step = ["ArrowLeft", "ArrowUp"].includes(key) ? -1 : 1;
  if (["ArrowLeft", "ArrowRight"].includes(key) && plan.tours.length) {
    pickTour(plan.tours.at(((tour?.index ?? Math.min(0, -step)) + step) % plan.tours.length));
    return true;
  }
  const next = tour?.stops[(stop?.position ?? 0) + step];
  if (next) pickStop(next);
  return Boolean(next);
}

function pressKey(event) {
  if (event.defaultPrevented || event.ctrlKey || event.metaKey || event.altKey) return;
  const searching = event.target === find("#search");
  if (event.key === "Escape") showAll();
  else if (event.key === "Enter" && searching) {
    find("#list [data-tour]")?.click();
    find("#search").blur();
  } else if (event.key === "Enter" && !event.target.matches("button")) activate(event.target);
  else if (event.key.startsWith("Arrow") && !searching && moveSelection(event.key)) event.preventDefault();
}

addEventListener("click", (event) => activate(event.target));
addEventListener("keydown", pressKey);
addEventListener("pick", followSelection);
addEventListener("hashchange", selectFromAddress);
matchMedia("print").addEventListener("change", fitMap);
matchMedia("(prefers-color-scheme: dark)").addEventListener("change", drawPictures);
find("#search").oninput = (event) => select({ ...NOTHING, query: event.target.value });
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
drawTotals();
drawTrouble();
drawChanges();
drawCosts();
drawPanel();
startMap();
drawPictures();
selectFromAddress();
