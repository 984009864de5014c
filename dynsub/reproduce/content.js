// Makes figures and tables fit the screen, both on a single page and on the site.

const PHONE = matchMedia("(max-width: 40rem)");
const isSentence = (cell) => cell.textContent.length > 40;

// A tap shows a shrunken figure at its full size, around the point that was tapped.
document.addEventListener("click", ({ target, offsetX }) => {
  if (!target.matches("main img") || target.closest("a")) return;
  const share = offsetX / target.width;
  target.classList.toggle("enlarged");
  target.parentNode.scrollLeft = share * target.width - target.parentNode.clientWidth / 2;
});

function labelCells(table) {
  const [heads, ...rows] = table.rows;
  heads.classList.add("heads");
  for (const cell of rows.flatMap((row) => [...row.querySelectorAll("td:not([data-label])")])) {
    cell.dataset.label = heads.cells[cell.cellIndex]?.textContent ?? "";
    cell.classList.toggle("sentence", isSentence(cell));
    if (cell.hasChildNodes()) {
      const content = document.createElement("span");
      content.append(...cell.childNodes);
      cell.append(content);
    }
  }
}

const hasColumnsOfProse = (table) =>
  table.rows[0].cells.length > 2 && [...table.querySelectorAll("td")].some(isSentence);

// A table that is a little too wide is shrunk, and one that is much too wide is stacked.
function fitTables() {
  for (const table of document.querySelectorAll("main table")) {
    table.classList.remove("stacked");
    table.style.zoom = "";
    if (!table.offsetWidth) continue; // it is folded away
    const room = table.parentNode.clientWidth / table.offsetWidth;
    if (room < (PHONE.matches ? 0.995 : 0.75) || (PHONE.matches && hasColumnsOfProse(table))) {
      labelCells(table);
      table.classList.add("stacked");
    } else if (room < 0.995) {
      table.style.zoom = 0.98 * room;
    }
  }
}

addEventListener("load", fitTables);
addEventListener("resize", fitTables);
document.addEventListener("toggle", fitTables, true); // a fold was opened
