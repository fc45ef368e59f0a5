// Draws a table of readings: one line for each row, and a blank one to go on in.
import { asText } from "./controls.js";
import { button, el } from "./dom.js";
import { sieveName } from "./sieves.js";

/** @typedef {import("./types.js").Cell} Cell */
/** @typedef {import("./types.js").Field} Field */
/** @typedef {import("./types.js").Grid} Grid */
/** @typedef {import("./types.js").Table} Table */

const MOST_COLUMNS_ON_A_PHONE = 4;
/** @type {WeakMap<Grid, Map<string, string>>} the standard set last chosen on this page, by the table's field */
const chosenSets = new WeakMap();

export class TableView {
  /** @type {Set<Field>} */
  #shown = new Set();

  /**
   * @param {Grid} grid
   * @param {object} table
   * @param {Field} table.field
   * @param {string} table.name
   * @param {string} table.label
   * @param {Field[]} table.columns
   * @param {Field[]} table.beside the readings declared next to it, of which some may close it as its last line
   * @param {(column: Field) => boolean} table.applies
   */
  constructor(grid, { field, name, label, columns, beside, applies }) {
    this.grid = grid;
    this.field = field;
    this.label = label;
    this.presetColumns = new Set(
      Object.values(field.presets ?? {})
        .flat()
        .flatMap(Object.keys),
    );
    const lead = columns[0].setup || this.presetColumns.has(columns[0].name) ? columns[0] : undefined;
    /** @type {Table} */
    this.table = {
      name,
      least: field.rows ?? 1,
      most: field.most_rows,
      down: Boolean(field.down),
      endsEarly: Boolean(field.ends_early),
      columns,
      lead,
      rows: [],
      foot: [],
      count: 0,
    };
    this.namesSieves = lead?.name === "size_mm" && Object.keys(grid.sieveNames).length > 0;

    const body = el("tbody");
    this.element = el("table.ws-table", { "aria-label": label });
    this.element.classList.toggle("names-sieves", this.namesSieves);
    grid.growRows(this.table, (row) => body.append(this.#row(row)));
    grid.onUpdate(() => {
      this.#shown = new Set(columns.filter((column) => applies(column) || this.#isUsed(column)));
      this.element.classList.toggle("is-wide", this.#shown.size > MOST_COLUMNS_ON_A_PHONE);
    });
    const foot = this.#foot(beside);
    this.element.append(this.#head(), body, foot);
  }

  /** What stands beside the table's title. */
  tools() {
    if (this.grid.locked) return [];
    // A phone draws a wide table as cards, without the headings in which the units are chosen.
    const units = button("Units", () => this.element.classList.toggle("shows-units"), ".small.ws-show-units");
    return [this.presetColumns.size > 0 && this.#presets(), this.element.querySelector("select.ws-unit") && units];
  }

  /** @param {Field} column */
  #isUsed(column) {
    const { name, rows, foot } = this.table;
    const inFoot = foot.some((cell) => cell.under?.column === column && this.grid.filled.has(cell.name));
    return inFoot || rows.some((_, row) => this.grid.filled.has(`${name}.${row}.${column.name}`));
  }

  /**
   * @param {Field} column
   * @param {HTMLElement} element
   */
  #inColumn(column, element) {
    return this.grid.showWhen(element, () => this.#shown.has(column));
  }

  #head() {
    const headings = this.table.columns.map((field) => {
      const unit = this.grid.units.heading({ field, name: `${this.table.name}.${field.name}` });
      return this.#inColumn(field, el("th", { scope: "col", title: field.help || null }, field.label, unit));
    });
    const first = el("th", { scope: "col" }, this.namesSieves ? "US sieve" : this.field.row_label || "Row");
    return el("thead", {}, el("tr", {}, first, headings, !this.grid.locked && el("td.ws-row-end")));
  }

  /**
   * @param {Field} column
   * @param {Cell} cell
   */
  #data(column, cell) {
    const data = el("td", {}, cell.box);
    /** @type {string | undefined} */
    let labelled;
    this.grid.onUpdate(() => {
      const unit = this.grid.units.of(cell);
      if (unit !== labelled) data.dataset.label = unit ? `${column.label} (${unit})` : column.label;
      labelled = unit;
    });
    return this.#inColumn(column, data);
  }

  /** @param {number} row */
  #row(row) {
    const { grid, table } = this;
    const [at, title] = [`${table.name}.${row}`, `${this.label} ${row + 1}`];
    const cells = table.columns.map((column) =>
      grid.addCell(column, `${at}.${column.name}`, `${title}, ${column.label}`, { table, row }),
    );
    table.rows.push(cells);
    const heading = el("th", { scope: "row" }, String(row + 1));
    grid.places.set(at, heading);
    if (this.namesSieves) {
      grid.onUpdate(() => {
        const name = sieveName(grid.entries.get(cells[0].name), grid.sieveNames) || "–";
        if (heading.textContent !== name) heading.textContent = name;
      });
    }
    const clear = () => {
      const typed = cells.filter(({ control }) => control && !control.readOnly && !control.disabled);
      grid.entries.set(Object.fromEntries(typed.map(({ name }) => [name, ""])));
    };
    const about = { type: "button", tabindex: -1, title: "Clear this row", "aria-label": `Clear ${title}` };
    const end = !grid.locked && el("td.ws-row-end", {}, el("button", { ...about, click: clear }, "×"));
    const data = cells.map((cell) => this.#data(cell.field, cell));
    return el("tr", {}, heading, data, end);
  }

  /** @param {Field[]} beside */
  #foot(beside) {
    const { grid, table } = this;
    const fieldUnder = (/** @type {Field} */ column) =>
      beside.find(({ name }) => name === this.field.last_row?.[column.name]);
    const title = table.columns.map(fieldUnder).findLast(Boolean)?.label;
    if (!title) return "";
    const data = table.columns.map((column) => {
      const field = fieldUnder(column);
      if (!field) return this.#inColumn(column, el("td.ws-void"));
      const name = table.name.slice(0, -this.field.name.length) + field.name;
      const label = this.label.slice(0, -this.field.label.length) + field.label;
      grid.units.follow(name, `${table.name}.${column.name}`);
      const cell = grid.addCell(field, name, label, { under: { table, column } });
      table.foot.push(cell);
      return this.#data(column, cell);
    });
    return el("tfoot", {}, el("tr", {}, el("th", { scope: "row" }, title), data));
  }

  /** @param {Record<string, unknown>[]} rows those of a standard set */
  #layOut(rows) {
    /** @type {Record<string, string>} */
    const cells = {};
    for (let row = 0; row < Math.max(rows.length, this.table.count); row++) {
      for (const key of this.presetColumns) cells[`${this.table.name}.${row}.${key}`] = asText(rows[row]?.[key]);
    }
    this.grid.entries.set(cells);
  }

  /** Offered only until something is weighed: another set would put the masses on other sieves. */
  #presets() {
    const { presets = {}, label } = this.field;
    const options = Object.keys(presets).map((name) => el("option", {}, name));
    const prompt = el("option", { value: "" }, "Use a standard set…");
    const select = el("select", { "aria-label": `Standard set of ${label}` }, prompt, options);
    const chosen = chosenSets.get(this.grid) ?? new Map();
    chosenSets.set(this.grid, chosen);
    this.table.repeatSet = () => {
      const rows = presets[chosen.get(this.field.name)];
      // Specimens are read at the same penetrations, but each subsample has sieves of its own.
      if (!rows || this.table.lead?.setup || this.grid.filled.has(this.table.name)) return false;
      this.#layOut(rows);
      return true;
    };
    select.addEventListener("change", () => {
      this.#layOut(presets[select.value]);
      chosen.set(this.field.name, select.value);
      select.value = "";
      select.dispatchEvent(new Event("preset", { bubbles: true }));
    });
    this.grid.onUpdate(() => {
      const isBegun = this.table.columns.some((each) => !this.presetColumns.has(each.name) && this.#isUsed(each));
      select.classList.toggle("is-spent", isBegun);
    });
    return select;
  }
}
