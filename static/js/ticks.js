// A box that ticks the others of its form which match its `data-tick-all` selector.
for (const all of document.querySelectorAll("[data-tick-all]")) {
  all.onchange = () => all.form.querySelectorAll(all.dataset.tickAll).forEach((box) => (box.checked = all.checked));
}
