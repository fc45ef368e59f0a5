// The unit that a mass column is typed in.
//
// An entry never depends on that choice: a bare number in it is always in the project's unit, and any other carries its
// own, as "4200 g". The choice only decides which of the two the cell spells out, so changing it cannot change a mass.
// Where the sheet doubts the column's masses, the heading may have been wrong all along, and the user is asked.
import { ask, count, el } from "./dom.js";

/** @typedef {import("./types.js").Field} Field */
/** @typedef {import("./types.js").Grid} Grid */
/** @typedef {{ field: Field, name: string }} Named */

/** @type {Record<string, number>} */
const GRAMS = { g: 1, kg: 1000, lb: 453.59237 };
const BARE = /^[+\-−]?[\d.,\s]*\d[\d.,\s]*(?:e[+\-−]?\d+)?$/i;

/** @param {string} name */
const columnOf = (name) => name.replace(/\.\d+(?=\.|$)/g, "");

/**
 * Return the digits of an entry that is a number in `unit`, and else nothing.
 * @param {string} entry
 * @param {string} unit
 */
function digitsIn(entry, unit) {
  const digits = entry.trim().slice(0, -unit.length).trim();
  return entry.trim().endsWith(unit) && BARE.test(digits) ? digits : "";
}

export class MassUnits {
  /** @type {Map<string, string>} */
  #chosen = new Map();
  /** @type {Map<string, string>} */
  #follows = new Map();

  /**
   * @param {Grid} grid
   * @param {string} key what this browser remembers the choices under; without one, none is offered
   */
  constructor(grid, key) {
    this.grid = grid;
    this.key = key && `geolab.units.${key}`;
  }

  /**
   * Put a cell that has a name of its own under a column's heading, as the pan is under the retained masses.
   * @param {string} name
   * @param {string} column
   */
  follow(name, column) {
    this.#follows.set(columnOf(name), columnOf(column));
  }

  /**
   * The unit in the heading of this cell or column.
   * @param {Named} cell
   */
  of({ field, name }) {
    if (!this.#offers(field)) return field.unit ?? "";
    const column = this.#column(name);
    if (!this.#chosen.has(column)) this.#chosen.set(column, this.#initial(field, column));
    return this.#chosen.get(column) ?? "";
  }

  /**
   * @param {Named} cell
   * @param {string} typed
   */
  asEntry(cell, typed) {
    return this.#differs(cell) && BARE.test(typed.trim()) ? `${typed.trim()} ${this.of(cell)}` : typed;
  }

  /**
   * @param {Named} cell
   * @param {string} entry
   */
  asShown(cell, entry) {
    if (!this.#differs(cell)) return entry;
    if (BARE.test(entry.trim())) return `${entry.trim()} ${cell.field.unit}`;
    return digitsIn(entry, this.of(cell)) || entry;
  }

  /**
   * A value that a blank cell draws from elsewhere, in the unit of its heading.
   * @param {Named} cell
   * @param {{ text: string, value: unknown }} drawn
   */
  asDrawn(cell, { text, value }) {
    if (!this.#differs(cell) || typeof value !== "number") return text;
    const grams = cell.field.name.endsWith("_kg") ? value * 1000 : value;
    return String(Number((grams / GRAMS[this.of(cell)]).toPrecision(5)));
  }

  /**
   * The unit as a heading shows it: words, or a list to choose from.
   * @param {Named} cell
   */
  heading(cell) {
    const { field, name } = cell;
    if (!this.#offers(field) || this.grid.locked) return field.unit && el("span.ws-unit", {}, ` (${this.of(cell)})`);
    const options = Object.keys(GRAMS).map((unit) => el("option", {}, unit));
    // Tab passes it by: from the keyboard, a unit is typed after its number.
    const select = el("select.ws-unit", { "aria-label": `Unit of ${field.label}`, tabindex: -1 }, options);
    select.addEventListener("change", () => {
      const [former, chosen] = [this.of(cell), select.value];
      this.#choose(this.#column(name), chosen);
      this.#offerToReread(cell, former, chosen);
    });
    this.grid.onUpdate(() => {
      if (select.value !== this.of(cell)) select.value = this.of(cell);
    });
    return select;
  }

  /**
   * Grams typed under a heading of pounds are mended in one step, which can be undone.
   * @param {Named} heading
   * @param {string} former
   * @param {string} chosen
   */
  #offerToReread({ field, name }, former, chosen) {
    const { cells, entries } = this.grid;
    const typed = Object.entries(entries.all())
      .filter(([each]) => this.#column(each) === this.#column(name))
      .map(([each, entry]) => [each, digitsIn(BARE.test(entry.trim()) ? `${entry} ${field.unit}` : entry, former)])
      .filter(([, digits]) => digits);
    if (!typed.some(([each]) => cells.get(each)?.box.matches("[data-level=error], [data-level=warning]"))) return;
    const [[, first]] = typed;
    const effect = `${first} ${former} would become ${first} ${chosen}`;
    const others = typed.length > 1 ? `, and likewise ${count(typed.length - 1, "more mass", "more masses")}` : "";
    ask({
      title: `Was ${field.label} weighed in ${chosen}?`,
      body: el("p", {}, `${effect}${others}.`),
      action: `Yes, read as ${chosen}`,
      cancel: `No, keep ${former}`,
      confirm: () => entries.set(Object.fromEntries(typed.map(([each, digits]) => [each, `${digits} ${chosen}`]))),
    });
  }

  /** @param {Field} field */
  #offers(field) {
    return Boolean(this.key) && field.type === "number" && /_k?g$/.test(field.name) && (field.unit ?? "") in GRAMS;
  }

  /** @param {Named} cell */
  #differs(cell) {
    return this.#offers(cell.field) && this.of(cell) !== cell.field.unit;
  }

  /** @param {string} name */
  #column(name) {
    return this.#follows.get(columnOf(name)) ?? columnOf(name);
  }

  /**
   * A column that is begun opens in the unit that it was typed in, on whichever device.
   * @param {Field} field
   * @param {string} column
   */
  #initial(field, column) {
    const units = Object.keys(GRAMS);
    const entry = Object.entries(this.grid.entries.all()).find(([name]) => this.#column(name) === column)?.[1];
    const unit = entry ? units.find((each) => digitsIn(entry, each)) : this.#remembered()[column];
    return unit && units.includes(unit) ? unit : (field.unit ?? "");
  }

  /** @returns {Record<string, string>} */
  #remembered() {
    try {
      return JSON.parse(localStorage.getItem(this.key) ?? "{}") ?? {};
    } catch {
      return {};
    }
  }

  /**
   * @param {string} column
   * @param {string} unit
   */
  #choose(column, unit) {
    this.#chosen.set(column, unit);
    try {
      localStorage.setItem(this.key, JSON.stringify({ ...this.#remembered(), [column]: unit }));
    } catch {
      // The choice then lasts as long as the page.
    }
    this.grid.update(true);
    this.grid.root.dispatchEvent(new Event("units"));
  }
}
