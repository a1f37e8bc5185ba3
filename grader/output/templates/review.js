"use strict";
const body = document.querySelector("#class tbody");
const rows = [...body.rows];
const headings = [...document.querySelectorAll("#class th")];
const collator = new Intl.Collator("ko", { numeric: true });

headings.forEach((heading, column) =>
  heading.addEventListener("click", () => {
    const sign = heading.getAttribute("aria-sort") === "ascending" ? -1 : 1;
    headings.forEach((other) => other.removeAttribute("aria-sort"));
    heading.setAttribute("aria-sort", sign > 0 ? "ascending" : "descending");
    const compare = heading.classList.contains("number") ? (a, b) => a - b : collator.compare;
    const cells = rows.map((row) => [row.cells[column].textContent.trim(), row]);
    // An empty cell is no zero: it comes last either way.
    cells.sort(([a], [b]) => (a && b ? sign * compare(a, b) : !a - !b));
    body.replaceChildren(...cells.map(([, row]) => row));
  }),
);

const searchable = (text) => text.normalize("NFC").toLowerCase();
const texts = rows.map((row) => searchable([...row.cells].map((cell) => cell.textContent).join(" ")));
document.querySelector("#filter").addEventListener("input", (event) => {
  const words = searchable(event.target.value).split(/\s+/).filter(Boolean);
  rows.forEach((row, index) => (row.hidden = !words.every((word) => texts[index].includes(word))));
  const shown = rows.filter((row) => !row.hidden).length;
  document.querySelector("#shown").value = words.length ? `${shown} of ${rows.length}` : "";
});

const openPanel = () => document.querySelector(".panel:target");
const closePanel = () => (location.hash = "closed");
document.addEventListener("keydown", (event) => {
  const panel = openPanel();
  if (!panel || event.altKey || event.ctrlKey || event.metaKey || event.shiftKey) return;
  if (event.key === "Escape") closePanel();
  const step = { ArrowLeft: "prev", ArrowRight: "next" }[event.key];
  if (step) panel.querySelector(`a[rel=${step}]`)?.click();
});
document.addEventListener("mousedown", (event) => {
  if (openPanel() && !event.target.closest(".panel, a")) closePanel();
});
