// A part of the sheet that is folded into one line of its values, as the set-up is.
import { asText } from "./controls.js";
import { el } from "./dom.js";

/** @typedef {import("./types.js").Cell} Cell */
/** @typedef {import("./types.js").Grid} Grid */

export class Fold {
  /**
   * @param {Grid} grid
   * @param {string} title
   * @param {HTMLElement[]} parts
   */
  constructor(grid, title, parts) {
    this.grid = grid;
    this.line = el("span.ws-fold-line");
    const action = el("span.ws-fold-action", { "aria-hidden": "true" });
    this.summary = el("summary", {}, el("strong", {}, title), this.line, action);
    this.element = el("details.ws-fold", { reveal: () => this.open() }, this.summary, parts);
  }

  open() {
    this.element.open = true;
  }

  /** Whether it asks for something that nothing else supplies, and so must be seen. */
  get lacksSomething() {
    const isNeeded = (/** @type {Cell} */ { field, name, table }) =>
      !(field.more || field.equipment || table || field.type === "flag" || this.#isNested(name));
    return this.#cells().some((cell) => isNeeded(cell) && !this.#valueOf(cell));
  }

  /** Write the line again, from what the cells show now. */
  refresh() {
    const items = new Map();
    for (const cell of this.#cells()) {
      const value = this.#valueOf(cell);
      if (!value) continue;
      const block = cell.box.closest("[data-block]");
      if (block instanceof HTMLElement) items.set(block.dataset.block, "given");
      else items.set(cell.field.label, value);
    }
    const key = JSON.stringify([...items]);
    if (this.line.dataset.shown === key) return;
    this.line.dataset.shown = key;
    this.line.replaceChildren(
      ...[...items].map(([label, value]) => el("span", {}, `${label} `, el("b", {}, value), " ")),
    );
  }

  /** @param {string} name */
  #isNested(name) {
    return name.slice(this.grid.prefix.length).includes(".");
  }

  #cells() {
    const isShown = (/** @type {Cell} */ { box, control }) =>
      control && this.element.contains(box) && !this.element.contains(box.closest("[hidden]"));
    return [...this.grid.cells.values()].filter(isShown);
  }

  /** @param {Cell} cell */
  #valueOf(cell) {
    const { control, field, name } = cell;
    if (field.type === "flag") return asText(control.checked);
    if (control instanceof HTMLSelectElement) {
      const isChosen = this.grid.entries.get(name) || field.default != null || this.grid.ifBlank(field);
      return isChosen ? control.selectedOptions[0].text : "";
    }
    const text = control.value || (control.placeholder ?? "").replace(/^–$/, "");
    return /^[\d.,+-]+$/.test(text) ? `${text} ${this.grid.units.of(cell)}`.trim() : text;
  }
}
