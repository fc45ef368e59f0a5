// The schedule folds away the kinds that the project has not used. A family's button shows or hides its columns.
const matrix = /** @type {HTMLTableElement} */ (document.querySelector(".matrix"));

/**
 * A column with a tick in it stays, so that nothing is scheduled unseen.
 * @param {string} family
 * @param {boolean} open
 */
function unfold(family, open) {
  const rows = [...matrix.rows];
  for (const head of rows[0].cells) {
    if (head.dataset.family !== family) continue;
    const column = rows.map((row) => row.cells[head.cellIndex]);
    const shown = open || column.some((cell) => cell.querySelector(":checked"));
    for (const cell of column) cell.hidden = !shown;
  }
  if (open) rows[0].querySelector(`[data-family="${family}"]`)?.scrollIntoView({ block: "nearest", inline: "center" });
}

for (const button of /** @type {NodeListOf<HTMLElement>} */ (document.querySelectorAll(".families button"))) {
  button.addEventListener("click", () => {
    const open = button.ariaPressed !== "true";
    button.ariaPressed = String(open);
    unfold(button.dataset.family ?? "", open);
  });
}
