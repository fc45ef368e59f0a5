// Moving about the grid from the keyboard, pasting blocks, and undo.
import { el } from "./dom.js";
import { MOST_ROWS } from "./grid.js";

const usable = (cell) => Boolean(cell?.control && !cell.control.disabled && !cell.control.readOnly && !cell.control.closest("[hidden]"));
export const inOrder = (grid) => [...grid.root.querySelectorAll("[data-cell]")].map((control) => grid.cells.get(control.name)).filter(usable);
const rowOf = (cell, step = 0) => (cell.table.rows[cell.row + step] ?? []).filter(usable);
const inColumn = (cell, step) => rowOf(cell, step).find((other) => other.field === cell.field);

/** Where typing starts: the first cell that neither holds a reading nor takes one from elsewhere. */
export const firstBlank = (grid) => inOrder(grid).find(({ control, name, box }) => control.type === "text" && !grid.entries.get(name) && !box.classList.contains("is-derived"));

export function focusCell(cell) {
  cell?.control?.focus();
  if (cell?.control?.type === "text") cell.control.select();
}

/** Where Enter goes. It depends only on what was typed, never on a reply, so that fast typing lands as slow typing does. */
function nextCell(grid, cell) {
  const has = (other) => Boolean(other) && grid.filled.has(other.name);
  const order = inOrder(grid);
  let index = order.indexOf(cell) + 1;
  if (cell.table) {
    const row = rowOf(cell);
    if (cell.table.down && cell !== row[0] && has(rowOf(cell, 1)[0])) return inColumn(cell, 1);
    // A blank row ends the table, at the first column that the row above has filled.
    const rest = cell.table.rows.slice(cell.row).flat();
    if (!rest.some(has) && (has(inColumn(cell, -1)) || cell === row.at(-1))) index = order.findLastIndex((other) => other.table === cell.table) + 1;
  }
  // What the readings give is not asked for: a water content after its tin, or the densities that end a weighed row.
  const given = (other) => other?.field.shared && !has(other) && has(cell) && cell.field.type === "number" && other.table === cell.table && other.row === cell.row;
  const afterTin = cell.field.name.endsWith("dry_g") && given(order[index]);
  if (afterTin) index += 1;
  if (cell.table && (afterTin || cell.field.shared) && has(rowOf(cell)[0])) while (given(order[index])) index += 1;
  const next = order[index];
  return next?.table?.down && next.table !== cell.table && has(next) ? order[index + 1] : next;
}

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
    block.forEach((line, row) => line.slice(0, columns.length).forEach((text, column) => (cells[`${cell.table.name}.${cell.row + row}.${columns[column].field.name}`] = text)));
  } else {
    const texts = block.flat();
    const order = inOrder(grid).filter((other) => !other.table && other.control.type === "text");
    const targets = order.slice(order.indexOf(cell));
    if (texts.length > targets.length || (block.length > 1 && block[0].length > 1)) return "Paste a block into the first cell of a table. Nothing was pasted.";
    texts.forEach((text, index) => (cells[targets[index].name] = text));
  }
  if (Object.values(cells).some((text) => text.length > cell.control.maxLength)) return "The block holds a text too long for a cell. Nothing was pasted.";
  grid.entries.set(cells);
  return "";
}

// Excel quotes a cell that holds a quote, such as 3/4".
const unquoted = (text) => (/^".*"$/.test(text) ? text.slice(1, -1).replaceAll('""', '"') : text);
// It also quotes one with a line break, which must not start a new row.
const onOneLine = (text) => text.replace(/(^|[\t\r\n])("(?:[^"\t]|"")*")(?=$|[\t\r\n])/g, (_, before, quoted) => before + quoted.replace(/[\r\n]+/g, " "));

/** `onEnd` is called when Enter leaves the last cell. */
export function bindKeys(grid, onEnd = () => {}) {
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
      const next = event.shiftKey ? ((cell.table?.down && inColumn(cell, -1)) || order[order.indexOf(cell) - 1]) ?? cell : nextCell(grid, cell);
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
    if (problem) grid.notes.get(cell.name)?.replaceChildren(el("p.ws-note.is-error", { role: "alert" }, problem));
  };
}
