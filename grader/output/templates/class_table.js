"use strict";
// Sorts and filters the class's table. The listeners are on the document, because the desk replaces the table.
const classRows = () => [...document.querySelectorAll("#class tbody tr")];
const collator = new Intl.Collator("ko", { numeric: true });

document.addEventListener("click", (event) => {
  const heading = event.target.closest("#class th");
  if (!heading) return;
  const sign = heading.getAttribute("aria-sort") === "ascending" ? -1 : 1;
  for (const other of heading.parentNode.cells) other.removeAttribute("aria-sort");
  heading.setAttribute("aria-sort", sign > 0 ? "ascending" : "descending");
  const compare = heading.classList.contains("number") ? (a, b) => a - b : collator.compare;
  const cells = classRows().map((row) => [row.cells[heading.cellIndex].textContent.trim(), row]);
  // An empty cell is not a zero, so it comes last in both directions.
  const filled = cells.filter(([text]) => text).sort(([a], [b]) => sign * compare(a, b));
  const empty = cells.filter(([text]) => !text);
  document.querySelector("#class tbody").replaceChildren(...[...filled, ...empty].map(([, row]) => row));
});

const searchable = (text) => text.normalize("NFC").toLowerCase();
document.addEventListener("input", (event) => {
  if (event.target.id !== "filter") return;
  const words = searchable(event.target.value).split(/\s+/).filter(Boolean);
  const rows = classRows();
  for (const row of rows) {
    const text = searchable([row.dataset.ids, ...[...row.cells].map((cell) => cell.textContent)].join(" "));
    row.hidden = !words.every((word) => text.includes(word));
  }
  const shown = rows.filter((row) => !row.hidden).length;
  document.querySelector("#shown").value = words.length ? `${shown} / ${rows.length}` : "";
});

