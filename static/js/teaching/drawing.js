// A sheet as a table that looks as it does in Excel. A cell's text is only ever set as text.
import { el } from "../worksheet/dom.js";
import { letterOf } from "./ranges.js";

/** @typedef {import("./types.js").Sheet} Sheet */

const ROW_NUMBERS_PX = 38;

/**
 * Black or white, whichever reads better on this fill.
 * @param {string} fill
 */
function inkOn(fill) {
  const [red, green, blue] = [1, 3, 5].map((at) => (Number.parseInt(fill.slice(at, at + 2), 16) / 255) ** 2.2);
  return 0.2126 * red + 0.7152 * green + 0.0722 * blue > 0.179 ? "#000" : "#fff";
}

/**
 * How far a cell's text may run: over the empty cells to its right, as in Excel.
 * @param {Sheet} sheet
 * @param {number} row
 * @param {number} column
 */
function roomFor(sheet, row, column) {
  const next = sheet.cells[row].findIndex(([text], at) => at > column && text);
  return sheet.widths.slice(column, next < 0 ? undefined : next).reduce((sum, width) => sum + width, 0);
}

/**
 * @param {Sheet} sheet
 * @param {number} row
 * @param {number} column
 * @param {boolean} isMerged
 * @returns {HTMLTableCellElement}
 */
function cellAt(sheet, row, column, isMerged) {
  const [text, styleNumber] = sheet.cells[row][column];
  const { classes, fill } = sheet.styles[styleNumber];
  const cell = el("td", { id: `cell-${letterOf(column)}${row + 1}`, "data-row": row, "data-column": column });
  cell.classList.add(...classes);
  if (fill) {
    cell.classList.add("filled");
    cell.style.setProperty("--fill", fill);
    cell.style.setProperty("--ink", inkOn(fill));
  }
  if (!text) return cell;
  const words = el("span", {}, text);
  const staysInside = isMerged || ["wrap", "center", "right"].some((each) => classes.includes(each));
  if (!staysInside) words.style.maxWidth = `${roomFor(sheet, row, column) - 8}px`;
  cell.append(words);
  return cell;
}

/**
 * Return the table, and its cells by row and column. A merged cell stands at every spot that it covers.
 * @param {Sheet} sheet
 */
export function drawSheet(sheet) {
  /** @type {HTMLTableCellElement[][]} */
  const cells = sheet.cells.map(() => []);
  const merged = new Map(sheet.merged.map((block) => [`${block.top} ${block.left}`, block]));
  const lines = sheet.cells.map((_, row) => {
    const line = el("tr", {}, el("th", { scope: "row" }, String(row + 1)));
    for (let column = 0; column < sheet.widths.length; column++) {
      if (cells[row][column]) continue;
      const block = merged.get(`${row} ${column}`);
      const cell = cellAt(sheet, row, column, Boolean(block));
      const [bottom, right] = block ? [block.bottom, block.right] : [row, column];
      if (block) Object.assign(cell, { rowSpan: bottom - row + 1, colSpan: right - column + 1 });
      for (let down = row; down <= bottom; down++) {
        for (let across = column; across <= right; across++) cells[down][across] = cell;
      }
      line.append(cell);
    }
    return line;
  });
  const widths = [ROW_NUMBERS_PX, ...sheet.widths];
  const letters = sheet.widths.map((_, column) => el("th", { scope: "col" }, letterOf(column)));
  /** @type {HTMLTableElement} */
  const table = el(
    "table.xl",
    { role: "grid", tabindex: 0, "aria-multiselectable": "true", "aria-readonly": "true" },
    el(
      "colgroup",
      {},
      widths.map((width) => el("col", { style: `width: ${width}px` })),
    ),
    el("thead", {}, el("tr", {}, el("th", { scope: "col" }, el("span.unseen", {}, "Row")), letters)),
    el("tbody", {}, lines),
  );
  table.style.width = `${widths.reduce((sum, width) => sum + width)}px`;
  return { table, cells };
}
