// Draw the page, and keep its parts in step with the picked tour and the window's width.

function drawPictures() {
  fitMap();
  drawTimeline();
  drawCharts();
}

function pickRow(event) {
  const row = event.target.closest("[data-tour]");
  if (!row) return;
  pick(plan.tours[row.dataset.tour]);
  fitMap();
}

addEventListener("click", pickRow);
addEventListener("keydown", (event) => {
  if (event.key === "Enter") pickRow(event);
  if (event.key === "Escape") pick(null);
});
addEventListener("pick", () => {
  for (const row of document.querySelectorAll("[data-tour]")) {
    row.classList.toggle("picked", plan.tours[row.dataset.tour] === picked);
  }
  if (plan.map) drawMap();
  drawStops();
});
addEventListener("resize", drawPictures);
matchMedia("(prefers-color-scheme: dark)").addEventListener("change", drawPictures);

drawHeader();
drawTotals();
drawTours();
drawTrouble();
drawCosts();
drawStops();
startMap();
drawPictures();
