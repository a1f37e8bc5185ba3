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
  if (openPanel() && !event.target.closest("article.panel, a")) closePanel();
});
