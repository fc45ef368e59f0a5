// The rarer readings wait behind buttons, one for each topic: "Oversize correction", "Water to add".
import { button, el } from "./dom.js";

/** @typedef {import("./types.js").Field} Field */
/** @typedef {import("./types.js").Grid} Grid */

/** @param {Field} field */
export const isBlock = (field) => ["table", "group"].includes(field.type);

/** @param {Field} field */
export const isRare = (field) => Boolean(field.more) || Object.keys(field.opens_with ?? {}).length > 0;

/**
 * Return the topic of each rare field: its table or section, or `others` for those that have neither to themselves.
 * @param {Field[]} fields
 * @param {string} others
 */
export function topicsOf(fields, others) {
  /** @param {Field} field */
  function ownTopic(field) {
    if (isBlock(field)) return field.section || field.label;
    const section = fields.filter((other) => other.section === field.section);
    return field.section && section.length > 1 && section.every(isRare) ? field.section : "";
  }
  const rare = fields.filter(isRare);
  const loose = rare.filter((field) => !ownTopic(field));
  return new Map(rare.map((field) => [field, ownTopic(field) || (loose.length > 1 ? others : field.label)]));
}

export class Topics {
  /** @type {Set<string>} */
  #open = new Set();

  /** @param {Grid} grid */
  constructor(grid) {
    this.grid = grid;
  }

  /** @param {string} key */
  isOpen(key) {
    return this.#open.has(key);
  }

  /**
   * @param {string} key
   * @param {string} label
   * @param {() => boolean} hasMore whether opening it would show anything
   */
  button(key, label, hasMore) {
    const toggle = button(label, () => this.#toggle(key), ".small.ws-more");
    this.grid.onUpdate(() => {
      const [expanded, spent] = [String(this.isOpen(key)), !this.isOpen(key) && !hasMore()];
      if (toggle.ariaExpanded !== expanded) toggle.ariaExpanded = expanded;
      if (toggle.hidden !== spent) toggle.hidden = spent;
    });
    return toggle;
  }

  /** @param {HTMLElement[]} buttons */
  row(buttons) {
    return buttons.length ? [el("div.ws-topics", {}, buttons)] : [];
  }

  /** @param {string} key */
  #toggle(key) {
    const shown = () => [...this.grid.cells.values()].filter(({ box }) => box.offsetParent);
    const before = new Set(shown());
    if (!this.#open.delete(key)) this.#open.add(key);
    this.grid.update(false);
    // It may have opened far from its button, and the next number typed is meant for it.
    const opened = shown().find((cell) => !before.has(cell))?.box;
    opened?.scrollIntoView({ block: "nearest" });
    opened?.querySelector("input")?.focus();
  }
}
