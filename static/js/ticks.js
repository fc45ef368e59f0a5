// A box that ticks the others of its form which match its `data-tick-all` selector. It may come after the page has loaded.
addEventListener("change", ({ target: all }) => {
  if (all.dataset.tickAll) all.form.querySelectorAll(all.dataset.tickAll).forEach((box) => (box.checked = all.checked));
});
