// Tables that may be longer than the sheet shows. A long paste becomes a recording, and a later row opens by its number.
import { ask, button, el } from "../worksheet/dom.js";
import { MOST_ROWS } from "../worksheet/grid.js";
import { rowOf } from "../worksheet/order.js";

/** @typedef {import("../worksheet/types.js").Cell} Cell */
/** @typedef {import("../worksheet/types.js").Grid} Grid */

const NOT_AT_TOP = `Paste more than ${MOST_ROWS} rows into the first row, and all of them at once. Nothing was pasted.`;

/**
 * Return the pasted lines as a logger's file. Unless they bring headings, they get those of the columns pasted into.
 * @param {string[]} lines
 * @param {Cell} cell
 */
function asFile(lines, cell) {
  const first = lines[0].split("\t");
  const columns = rowOf(cell).slice(rowOf(cell).indexOf(cell));
  const headings = first.map((_, index) => {
    const { label = `Column ${index + 1}`, unit = "" } = columns[index]?.field ?? {};
    return unit ? `${label} (${unit})` : label;
  });
  const isHeaded = first.some((text) => /^\s*\p{L}/u.test(text));
  return new File([[...(isHeaded ? [] : [headings.join("\t")]), ...lines].join("\n")], "Pasted rows.txt");
}

/**
 * Thousands of cells would slow every save, where a recording does not.
 * @param {Grid} grid
 * @param {HTMLElement} section
 * @param {(file: File) => void} take
 */
export function takeLongPastes(grid, section, take) {
  section.addEventListener("paste", (event) => {
    const cell = grid.cells.get(/** @type {HTMLInputElement} */ (event.target).name);
    const lines = (event.clipboardData?.getData("text/plain") ?? "").trimEnd().split(/\r\n|\r|\n/);
    if (!cell?.table || lines.length <= MOST_ROWS) return;
    event.preventDefault();
    event.stopPropagation();
    if (cell.row === 0) take(asFile(lines, cell));
    else grid.root.dispatchEvent(new CustomEvent("refusal", { detail: NOT_AT_TOP }));
  });
}

/**
 * Return a button for the rows past those that are drawn.
 * @param {Grid} grid
 * @param {string} table its name
 * @param {number} most how many rows it may have
 */
export function laterRowButton(grid, table, most) {
  function open() {
    const columns = [...grid.cells.values()].filter(
      ({ name, control, box }) => name.startsWith(`${table}.0.`) && control && !box.closest("[hidden]"),
    );
    let count = most;
    while (count && !grid.filled.has(`${table}.${count - 1}`)) count -= 1;
    const last = grid.locked ? count : Math.min(count + 1, most);
    const number = el("input", { type: "number", min: 1, max: last, value: last, required: true });
    const inputs = columns.map(({ control }) =>
      el("input", { type: "text", maxlength: control.maxLength, readonly: grid.locked }),
    );
    const nameOf = (/** @type {number} */ index) => `${table}.${Number(number.value) - 1}.${columns[index].field.name}`;
    const load = () => {
      for (const [index, input] of inputs.entries()) input.value = grid.entries.get(nameOf(index));
    };
    number.addEventListener("input", load);
    load();
    const field = (/** @type {string} */ label, /** @type {HTMLElement} */ input) =>
      el("label.ws-field", {}, el("span.ws-label", {}, label), input);
    const cells = columns.map(({ field: { label, unit } }, index) =>
      field(unit ? `${label} (${unit})` : label, inputs[index]),
    );
    const confirm = () =>
      grid.entries.set(Object.fromEntries(inputs.map((input, index) => [nameOf(index), input.value])));
    const body = [field(`Row, from 1 to ${last}`, number), el("div.hd-values", {}, cells)];
    const buttons = grid.locked ? { action: "Close", cancel: "" } : { action: "Keep this row" };
    ask({ title: "A row by its number", body, confirm, ...buttons });
  }
  const isFull = () => most > MOST_ROWS && [MOST_ROWS - 1, MOST_ROWS].some((row) => grid.filled.has(`${table}.${row}`));
  return grid.showWhen(button("Go to row…", open, ".small"), isFull);
}
