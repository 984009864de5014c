// Makes figures and tables readable on a narrow screen, both on a single page and on the site.

const PHONE = matchMedia("(max-width: 40rem)");
const isSentence = (cell) => cell.textContent.length > 40;

// A tap shows a shrunken figure at its full size, around the point that was tapped.
document.addEventListener("click", ({ target, offsetX }) => {
  if (!target.matches("main img") || target.closest("a")) return;
  const share = offsetX / target.width;
  const figures = target.closest(".slider")?.querySelectorAll("img") ?? [target];
  figures.forEach((figure) => figure.classList.toggle("enlarged"));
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

function isCramped(table) {
  const sentences = [...table.querySelectorAll("td")].some(isSentence);
  const overflows = table.offsetWidth > table.parentNode.clientWidth + 1;
  return overflows || (sentences && table.rows[0].cells.length > 2);
}

function stackWideTables() {
  for (const table of document.querySelectorAll("main table")) {
    table.classList.remove("stacked");
    if (PHONE.matches && isCramped(table)) {
      labelCells(table);
      table.classList.add("stacked");
    }
  }
}

addEventListener("load", stackWideTables);
PHONE.addEventListener("change", stackWideTables);
document.addEventListener("toggle", stackWideTables, true); // a fold was opened
