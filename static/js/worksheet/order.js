// The cells that take typing, in the order of the sheet.

/** @typedef {import("./types.js").Cell} Cell */
/** @typedef {import("./types.js").Grid} Grid */

/** @param {Cell | undefined} cell */
export function usable(cell) {
  const control = cell?.control;
  return Boolean(
    control && !control.disabled && !control.readOnly && !control.closest("[hidden], .ws-fold:not([open])"),
  );
}

/**
 * @param {Grid} grid
 * @returns {Cell[]}
 */
export function inOrder(grid) {
  const controls = [...grid.root.querySelectorAll("[data-cell]")];
  return controls.flatMap((control) => grid.cells.get(control.getAttribute("name") ?? "") ?? []).filter(usable);
}

/**
 * The cells of this cell's row, or of the row `step` below it.
 * @param {Cell} cell
 */
export const rowOf = (cell, step = 0) => (cell.table?.rows[cell.row + step] ?? []).filter(usable);

/**
 * @param {Cell} cell
 * @param {number} step
 */
export const inColumn = (cell, step) => rowOf(cell, step).find((other) => other.field === cell.field);

/**
 * Put the cursor in a cell, opening the fold or the tab that it is in.
 * @param {Cell | undefined} cell
 * @param {FocusOptions} [options]
 */
export function focusCell(cell, options) {
  if (!cell?.control) return;
  cell.control.dispatchEvent(new Event("reveal", { bubbles: true }));
  cell.control.focus(options);
  if (cell.control.type === "text") cell.control.select();
}
