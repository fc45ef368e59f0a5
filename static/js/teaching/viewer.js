// The sheet on which cells are pointed at, by mouse, touch or keyboard, and on which taught cells are marked.
import { el } from "../worksheet/dom.js";
import { drawSheet } from "./drawing.js";
import { between } from "./ranges.js";

/** @typedef {import("./ranges.js").Block} Block */
/** @typedef {import("./ranges.js").Spot} Spot */
/** @typedef {"click" | "shift-click" | "tap" | "enter"} Gesture */
/** @typedef {{ block: Block, label: string, tone: string }} Mark */

const PAGE_ROWS = 15;
const EDGE_PX = 30; // a drag that comes this near the frame scrolls the sheet
/** @type {Record<string, [number, number]>} */
const STEPS = {
  ArrowUp: [-1, 0],
  ArrowDown: [1, 0],
  ArrowLeft: [0, -1],
  ArrowRight: [0, 1],
  PageUp: [-PAGE_ROWS, 0],
  PageDown: [PAGE_ROWS, 0],
  Home: [0, -Infinity],
  End: [0, Infinity],
};

export class Viewer {
  /** @type {HTMLTableCellElement[][]} */
  #cells = [];
  /** @type {HTMLTableElement} */
  #table = el("table");
  #marks = el("div", { "aria-hidden": "true" });
  #frame = el("div.xl-selection");
  #anchor = { row: 0, column: 0 };
  #cursor = { row: 0, column: 0 };
  /** @type {Mark[]} */
  #marked = [];
  #resizing = new ResizeObserver(() => {
    this.mark(this.#marked);
    this.#moveTo(this.#cursor);
  });
  #dragging = false;
  #byTouch = false;

  /**
   * @param {HTMLElement} root it scrolls
   * @param {(block: Block, gesture: Gesture) => void} onPointed
   */
  constructor(root, onPointed) {
    this.root = root;
    this.onPointed = onPointed;
    root.addEventListener("pointerdown", (event) => this.#press(event));
    root.addEventListener("click", (event) => this.#tap(event));
    root.addEventListener("keydown", (event) => this.#key(event));
    addEventListener("pointermove", (event) => this.#drag(event));
    addEventListener("pointerup", (event) => this.#release(event));
  }

  /** @param {import("./types.js").Sheet} sheet */
  show(sheet) {
    const hadFocus = this.root.contains(document.activeElement);
    ({ table: this.#table, cells: this.#cells } = drawSheet(sheet));
    this.#table.ariaLabel = `Sheet ${sheet.name}`;
    this.#table.setAttribute("aria-describedby", "teach-prompt teach-keys");
    this.mark([]);
    this.#resizing.disconnect();
    this.#resizing.observe(this.#table);
    this.root.replaceChildren(el("div.xl-paper", {}, this.#table, this.#marks, this.#frame));
    this.select({ top: 0, left: 0, bottom: 0, right: 0 });
    if (hadFocus) this.focus();
  }

  focus() {
    this.#table.focus({ preventScroll: true });
  }

  /** @param {Block} block */
  select({ top, left, bottom, right }) {
    if (!this.#cells[top]?.[left]) return;
    this.#anchor = { row: top, column: left };
    this.#moveTo(this.#within(bottom, right));
    this.#reveal(this.#cells[top][left]);
  }

  /** @param {Mark[]} marks */
  mark(marks) {
    this.#marked = marks;
    const shown = marks.filter(({ block }) => this.#cells[block.top]?.[block.left]);
    const boxes = shown.map(({ block, label, tone }) =>
      this.#laidOver(el(`div.xl-mark.${tone}`, {}, el("span", {}, label)), block),
    );
    this.#marks.replaceChildren(...boxes);
  }

  /**
   * @param {number} row
   * @param {number} column
   */
  #within(row, column) {
    const clamp = (/** @type {number} */ value, /** @type {number} */ count) => Math.max(0, Math.min(value, count - 1));
    return { row: clamp(row, this.#cells.length), column: clamp(column, this.#cells[0].length) };
  }

  /**
   * @param {HTMLElement} box
   * @param {Block} block
   */
  #laidOver(box, block) {
    const end = this.#within(block.bottom, block.right);
    const [first, last] = [this.#cells[block.top][block.left], this.#cells[end.row][end.column]];
    box.style.top = `${first.offsetTop}px`;
    box.style.left = `${first.offsetLeft}px`;
    box.style.width = `${last.offsetLeft + last.offsetWidth - first.offsetLeft}px`;
    box.style.height = `${last.offsetTop + last.offsetHeight - first.offsetTop}px`;
    return box;
  }

  /** A merged cell counts as its first spot, which is where its value is. */
  #selection() {
    const [from, to] = [this.#anchor, this.#cursor].map(({ row, column }) => spotOf(this.#cells[row][column]));
    return between(from, to);
  }

  /** @param {Spot} spot */
  #moveTo(spot) {
    this.#cursor = spot;
    const block = this.#selection();
    this.#laidOver(this.#frame, block);
    for (const cell of this.#table.querySelectorAll("[aria-selected]")) cell.removeAttribute("aria-selected");
    for (const row of this.#cells.slice(block.top, block.bottom + 1)) {
      for (const cell of row.slice(block.left, block.right + 1)) cell.setAttribute("aria-selected", "true");
    }
    this.#table.setAttribute("aria-activedescendant", this.#cells[spot.row][spot.column].id);
  }

  /**
   * Scroll the sheet alone, so that the page stays where it is.
   * @param {HTMLElement} cell
   */
  #reveal(cell) {
    const { root } = this;
    const corner = this.#cells[0][0]; // the letters and numbers cover as much as lies before it
    const [bottom, right] = [cell.offsetTop + cell.offsetHeight, cell.offsetLeft + cell.offsetWidth];
    root.scrollTop = Math.min(Math.max(root.scrollTop, bottom - root.clientHeight), cell.offsetTop - corner.offsetTop);
    root.scrollLeft = Math.min(
      Math.max(root.scrollLeft, right - root.clientWidth),
      cell.offsetLeft - corner.offsetLeft,
    );
  }

  /** @param {PointerEvent} event */
  #press(event) {
    this.#byTouch = event.pointerType === "touch"; // a finger's drag scrolls
    const cell = cellOf(event.target);
    if (!cell || this.#byTouch || event.button !== 0) return;
    event.preventDefault();
    this.focus();
    this.#dragging = true;
    if (!event.shiftKey) this.#anchor = spotOf(cell);
    this.#moveTo(spotOf(cell));
  }

  /** @param {PointerEvent} event */
  #drag({ clientX, clientY }) {
    if (!this.#dragging) return;
    const { top, left, bottom, right } = this.root.getBoundingClientRect();
    const push = (/** @type {number} */ at, /** @type {number} */ low, /** @type {number} */ high) =>
      Math.min(at - low - EDGE_PX, 0) + Math.max(at - high + EDGE_PX, 0);
    this.root.scrollBy(push(clientX, left, right) / 2, push(clientY, top, bottom) / 2);
    const cell = cellOf(document.elementFromPoint(clientX, clientY));
    if (cell) this.#moveTo(spotOf(cell));
  }

  /** @param {PointerEvent} event */
  #release(event) {
    if (!this.#dragging) return;
    this.#dragging = false;
    this.onPointed(this.#selection(), event.shiftKey ? "shift-click" : "click");
  }

  /** @param {MouseEvent} event */
  #tap(event) {
    const cell = cellOf(event.target);
    if (!cell || !this.#byTouch) return;
    this.#anchor = spotOf(cell);
    this.#moveTo(this.#anchor);
    this.onPointed(this.#selection(), "tap");
  }

  /** @param {KeyboardEvent} event */
  #key(event) {
    if (event.key === "Enter" && !event.shiftKey) {
      event.preventDefault();
      this.onPointed(this.#selection(), "enter");
    }
    if (!(event.key in STEPS) || event.altKey) return;
    event.preventDefault();
    const spot = this.#stepped(STEPS[event.key], event.ctrlKey || event.metaKey);
    if (!event.shiftKey) this.#anchor = spot;
    this.#moveTo(spot);
    this.#reveal(this.#cells[spot.row][spot.column]);
  }

  /**
   * One step leaves a merged cell whole. A leap goes to the end of the filled cells, or over a gap to the next one.
   * @param {[number, number]} step
   * @param {boolean} leaps
   */
  #stepped([down, across], leaps) {
    const at = (/** @type {Spot} */ { row, column }) => this.#cells[row][column];
    const beyond = (/** @type {Spot} */ from) => {
      for (let spot = from; ; ) {
        const next = this.#within(spot.row + down, spot.column + across);
        if (at(next) !== at(from) || (next.row === spot.row && next.column === spot.column)) return next;
        spot = next;
      }
    };
    const isFilled = (/** @type {Spot} */ spot) => Boolean(at(spot).textContent);
    let spot = beyond(this.#cursor);
    const inRun = isFilled(this.#cursor) && isFilled(spot);
    while (leaps && at(beyond(spot)) !== at(spot) && (inRun ? isFilled(beyond(spot)) : !isFilled(spot))) {
      spot = beyond(spot);
    }
    return spot;
  }
}

/** @param {EventTarget | null} target */
const cellOf = (target) => (target instanceof Element ? target.closest(".xl td") : null);

/**
 * @param {Element} cell
 * @returns {Spot}
 */
const spotOf = (cell) => ({
  row: Number(cell.getAttribute("data-row")),
  column: Number(cell.getAttribute("data-column")),
});
