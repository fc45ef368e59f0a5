// Moving about the grid from the keyboard, pasting blocks, and undo.
import { EnterKey } from "./enter.js";
import { MOST_ROWS } from "./grid.js";
import { markFindings } from "./marks.js";
import { focusCell, inColumn, inOrder, rowOf, usable } from "./order.js";

export { focusCell, inOrder };

/** Where typing starts: the first cell that neither holds a reading nor takes one from elsewhere. */
export const firstBlank = (grid) => inOrder(grid).find(({ control, name, box }) => control.type === "text" && !grid.entries.get(name) && !box.classList.contains("is-derived"));

function arrowTarget(grid, cell, key) {
  const { control } = cell;
  if (control.type !== "text") return undefined;
  const order = inOrder(grid);
  const step = key === "ArrowUp" || key === "ArrowLeft" ? -1 : 1;
  if (key === "ArrowUp" || key === "ArrowDown") {
    if (!cell.table) return order[order.indexOf(cell) + step];
    const inside = order.filter((other) => other.table === cell.table);
    return inColumn(cell, step) ?? order[order.indexOf(inside.at(step < 0 ? 0 : -1)) + step];
  }
  const atEdge = step < 0 ? control.selectionStart === 0 : control.selectionEnd === control.value.length;
  return atEdge ? order[order.indexOf(cell) + step] : undefined;
}

/** Put a block of cells in from `cell` on. Returns why it does not fit, if it does not. */
function pasteBlock(grid, cell, block) {
  const cells = {};
  if (cell.table) {
    const columns = rowOf(cell).slice(rowOf(cell).indexOf(cell));
    const width = Math.max(...block.map((line) => line.findLastIndex(Boolean) + 1));
    if (width > columns.length) return `The block has ${width} columns, but there is room for ${columns.length} from this cell. Nothing was pasted.`;
    if (cell.row + block.length > MOST_ROWS) return `A table holds at most ${MOST_ROWS} rows. Nothing was pasted.`;
    block.forEach((line, row) => line.slice(0, columns.length).forEach((text, column) => (cells[`${cell.table.name}.${cell.row + row}.${columns[column].field.name}`] = grid.units.asEntry(columns[column], text))));
  } else {
    const texts = block.flat();
    const order = inOrder(grid).filter((other) => !other.table && other.control.type === "text");
    const targets = order.slice(order.indexOf(cell));
    if (texts.length > targets.length || (block.length > 1 && block[0].length > 1)) return "Paste a block into the first cell of a table. Nothing was pasted.";
    texts.forEach((text, index) => (cells[targets[index].name] = grid.units.asEntry(targets[index], text)));
  }
  if (Object.values(cells).some((text) => text.length > cell.control.maxLength)) return "The block holds a text too long for a cell. Nothing was pasted.";
  grid.entries.set(cells);
  return "";
}

// Excel quotes a cell that holds a quote, such as 3/4".
const unquoted = (text) => (/^".*"$/.test(text) ? text.slice(1, -1).replaceAll('""', '"') : text);
// It also quotes one with a line break, which must not start a new row.
const onOneLine = (text) => text.replace(/(^|[\t\r\n])("(?:[^"\t]|"")*")(?=$|[\t\r\n])/g, (_, before, quoted) => before + quoted.replace(/[\r\n]+/g, " "));

/** Hand the reason to the grid's messages, which a grid with none is given first. */
function refuse(grid, reason) {
  const isUnheard = () => grid.root.dispatchEvent(new CustomEvent("refusal", { detail: reason, cancelable: true }));
  if (!isUnheard()) return;
  markFindings(grid, []);
  isUnheard();
}

/** `onEnd` is called when Enter leaves the last cell. Returns what steers Enter. */
export function bindKeys(grid, onEnd = () => {}) {
  const enter = new EnterKey(grid);
  grid.root.addEventListener("focusin", ({ target }) => grid.cells.has(target.name) && enter.arriveAt(grid.cells.get(target.name)));
  grid.root.addEventListener("focusout", () => grid.entries.endTyping());
  grid.root.onkeydown = (event) => {
    const cell = grid.cells.get(event.target.name);
    if (!usable(cell) || event.isComposing || event.altKey) return;
    const key = event.key.toLowerCase();
    if (event.ctrlKey || event.metaKey) {
      if (key !== "z" && key !== "y") return;
      event.preventDefault();
      focusCell(grid.cells.get(key === "y" || event.shiftKey ? grid.entries.redo() : grid.entries.undo()));
    } else if (key === "enter" && cell.field.type !== "note") {
      event.preventDefault();
      const order = inOrder(grid);
      const next = event.shiftKey ? ((cell.table?.down && inColumn(cell, -1)) || order[order.indexOf(cell) - 1]) ?? cell : enter.next(cell);
      next ? focusCell(next) : onEnd();
    } else if (key.startsWith("arrow") && !event.shiftKey) {
      const next = arrowTarget(grid, cell, event.key);
      if (next) event.preventDefault();
      focusCell(next);
    }
  };
  grid.root.onpaste = (event) => {
    const cell = grid.cells.get(event.target.name);
    const text = event.clipboardData.getData("text/plain").replace(/[\r\n]+$/, "");
    if (!usable(cell) || cell.control.type !== "text" || !/[\t\r\n]/.test(text)) return;
    event.preventDefault();
    const block = onOneLine(text).split(/\r\n|\r|\n/, MOST_ROWS + 1).map((line) => line.split("\t").map((each) => unquoted(each.trim())));
    const problem = pasteBlock(grid, cell, block);
    if (problem) refuse(grid, problem);
  };
  return enter;
}
