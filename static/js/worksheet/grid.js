// Draws a sheet from `layout()`. Elements are only ever added or hidden, so that redrawing never moves the cursor.
import { asText, makeControl, readControl, writeControl } from "./controls.js";
import { button, el } from "./dom.js";

export const MOST_ROWS = 200;

const isBlock = (field) => ["table", "group"].includes(field.type);
const heading = (field) => [field.label, field.unit && el("span.ws-unit", {}, ` (${field.unit})`)];

/** A derived cell named as a reading shares that reading's cell. */
function merged(fields) {
  const has = (field, derived) => fields.some((other) => other.name === field.name && (other.type === "derived") === derived);
  return fields.filter((field) => field.type !== "derived" || !has(field, false)).map((field) => ({ ...field, shared: field.type !== "derived" && has(field, true) }));
}

/** A group inside a row becomes more columns. */
const columnsOf = (fields) =>
  merged(fields).flatMap((field) =>
    field.type === "group" ? columnsOf(field.fields).map((inner) => ({ ...inner, name: `${field.name}.${inner.name}`, more: inner.more || field.more })) : [field],
  );

const needsPanels = (fields) => fields.some((field) => ["table", "numbers"].includes(field.type) || (field.type === "group" && needsPanels(field.fields)));

export class Grid {
  cells = new Map(); // by name: {field, name, label, box, control, note, origin} and, in a table, {table, row}
  notes = new Map(); // where a finding about a whole table, row or group is written
  filled = new Set(); // the names of cells with something in them, and of the rows and tables around those
  #updates = [];
  #more = false;

  constructor(root, { layout, entries, prefix = "", locked = false, engineer = true, title = "", moreLabel = "More readings" }) {
    Object.assign(this, { root, layout, entries, prefix, locked, engineer });
    root.classList.add("ws-grid");
    root.classList.toggle("is-locked", locked);
    root.replaceChildren(...this.#fields(layout, prefix, "", title));
    const hasMore = (fields) => fields.some((field) => field.more || hasMore(field.fields ?? []));
    if (!locked && hasMore(layout)) root.append(this.#moreButton(moreLabel));
    root.oninput = ({ target }) => {
      if (this.cells.has(target.name)) entries.set({ [target.name]: readControl(target) }, { typing: target.type === "text" || target.type === "textarea" });
    };
    entries.addEventListener("edit", () => this.update(true));
    entries.addEventListener("rebase", ({ detail }) => this.update(detail));
    root.addEventListener("focusout", ({ target }) => {
      if (this.cells.has(target.name)) writeControl(target, this.cells.get(target.name).field, entries.get(target.name));
    });
    this.update(true);
  }

  /** Bring the sheet in line with the entries. The echo of a save leaves the cell under the cursor alone. */
  update(underCursor) {
    this.filled.clear();
    for (const name of Object.keys(this.entries.all())) name.split(".").forEach((_, index, keys) => this.filled.add(keys.slice(0, index + 1).join(".")));
    for (const update of this.#updates) update(); // an update may add rows, and with them more updates
    for (const { control, field, name } of this.cells.values()) {
      if (!control) continue;
      const text = this.entries.get(name);
      const busy = control === document.activeElement && (!underCursor || readControl(control) === text);
      if (!busy) writeControl(control, field, text);
    }
  }

  #moreButton(label) {
    const toggle = button(label, () => {
      this.#more = !this.#more;
      toggle.setAttribute("aria-expanded", this.#more);
      this.update(false);
    }, ".small.ws-more");
    toggle.setAttribute("aria-expanded", false);
    return toggle;
  }

  #applies(field) {
    const now = (name) =>
      name === "standard" ? this.entries.get(name) : this.entries.get(this.prefix + name) || asText(this.layout.find((each) => each.name === name)?.default);
    return (!field.more || this.#more) && Object.entries(field.when ?? {}).every(([name, values]) => values.map(asText).includes(now(name)));
  }

  #showWhen(element, wanted) {
    this.#updates.push(() => {
      const hidden = !wanted() && !element.contains(document.activeElement);
      if (element.hidden !== hidden) element.hidden = hidden;
    });
    return element;
  }

  #note(name) {
    const note = el("div.ws-notes", { id: `note-${name}` });
    this.notes.set(name, note);
    return note;
  }

  /** Single cells gather under their section's heading; each table or group stands alone. */
  #fields(fields, at, within, title = "") {
    const parts = [];
    const sections = new Map();
    for (const field of merged(fields)) {
      const name = at + field.name;
      const wanted = () => this.filled.has(name) || (this.#applies(field) && !(this.locked && isBlock(field)));
      if (isBlock(field)) {
        parts.push(this.#showWhen(this.#block(field, name, within), wanted));
        sections.delete("");
        continue;
      }
      const section = field.section ?? "";
      if (!sections.has(section)) {
        const [list, wants, words] = [el("div.ws-fields"), [], section || (parts.length ? "" : title)];
        sections.set(section, { list, wants });
        parts.push(this.#showWhen(el("section.ws-section", {}, words && el(within ? "h3" : "h2", {}, words), list), () => wants.some((each) => each())));
      }
      sections.get(section).wants.push(wanted);
      sections.get(section).list.append(this.#showWhen(this.#single(field, name, within), wanted));
    }
    return parts;
  }

  #block(field, name, within) {
    const head = el("div.ws-block-head", {}, el(within ? "h3" : "h2", {}, field.label));
    const label = within + field.label;
    let body;
    if (field.type === "group") body = this.#fields(field.fields, `${name}.`, `${label}, `);
    else body = needsPanels(field.fields) ? this.#panels(field, name, within) : this.#table(field, name, label, head);
    return el("section.ws-section", {}, head, field.help && el("p.ws-help", {}, field.help), body, this.#note(name));
  }

  #cell(field, name, label, place = {}) {
    const cell = { field, name, label, ...place, origin: el("small.ws-origin") };
    if (field.type === "derived") cell.output = el("span.ws-derived", { "data-derived": name });
    else {
      cell.control = makeControl(field, name, field.unit ? `${label}, ${field.unit}` : label);
      if (this.locked || (field.engineer && !this.engineer)) cell.control[["choice", "flag"].includes(field.type) ? "disabled" : "readOnly"] = true;
    }
    cell.box = el("div.ws-cell", {}, cell.control ?? cell.output, cell.origin);
    this.cells.set(name, cell);
    return cell;
  }

  #single(field, name, within) {
    const caption = el(field.type === "derived" ? "span.ws-label" : "label.ws-label", {}, heading(field));
    const wide = ["numbers", "note"].includes(field.type) || (field.type === "choice" && field.choices.some(([, words]) => words.length > 22));
    const box = el(wide ? "div.ws-field.is-wide" : "div.ws-field", {}, caption);
    if (field.type === "numbers") {
      const list = el("div.ws-numbers");
      this.#rows({ name, least: Math.max(field.rows, 3) }, (row) => list.append(this.#cell(field, `${name}.${row}`, `${within}${field.label} ${row + 1}`).box));
      box.append(list);
    } else {
      box.append(this.#cell(field, name, within + field.label).box);
      caption.htmlFor = `cell-${name}`;
    }
    box.append(this.#note(name));
    return box;
  }

  /** Keep one blank row after the last that is filled. */
  #rows(table, add) {
    table.count = 0;
    this.#updates.push(() => {
      let used = MOST_ROWS;
      while (used && !this.filled.has(`${table.name}.${used - 1}`)) used -= 1;
      const wanted = this.locked ? used : Math.min(MOST_ROWS, Math.max(table.least, used + 1));
      while (table.count < wanted) add(table.count++);
    });
  }

  #panels(field, name, within) {
    const list = el("div");
    this.#rows({ name, least: field.rows }, (row) => {
      const title = `${field.row_label || field.label} ${row + 1}`;
      const fields = this.#fields(field.fields, `${name}.${row}.`, `${within}${title}, `);
      list.append(el("div.ws-panel", {}, el("h3", {}, title), fields, this.#note(`${name}.${row}`)));
    });
    return list;
  }

  #table(field, name, label, head) {
    const table = { name, least: field.rows, down: field.down, columns: columnsOf(field.fields), rows: [] };
    const used = (column) => table.rows.some((_, row) => this.filled.has(`${name}.${row}.${column.name}`));
    const shown = new Map();
    const body = el("tbody");
    this.#rows(table, (row) => {
      const at = `${name}.${row}`;
      const cells = table.columns.map((column) => this.#cell(column, `${at}.${column.name}`, `${label} ${row + 1}, ${column.label}`, { table, row }));
      const clear = () => this.entries.set(Object.fromEntries(cells.filter((cell) => cell.control && !cell.control.readOnly && !cell.control.disabled).map((cell) => [cell.name, ""])));
      const data = cells.map((cell) => this.#showWhen(el("td", { "data-label": cell.field.label + (cell.field.unit ? ` (${cell.field.unit})` : "") }, cell.box), () => shown.get(cell.field)));
      const end = !this.locked && el("td.ws-row-end", {}, el("button", { type: "button", tabindex: -1, title: "Clear this row", "aria-label": `Clear ${label} ${row + 1}`, click: clear }, "×"));
      const notes = el("td", { colspan: cells.length + 2 }, this.#note(at), cells.map((cell) => this.#note(cell.name)));
      table.rows.push(cells);
      body.append(el("tr", {}, el("th", { scope: "row" }, String(row + 1)), data, end), el("tr.ws-row-notes", {}, notes));
    });
    const element = el("table.ws-table", { "aria-label": label });
    this.#updates.push(() => {
      for (const column of table.columns) shown.set(column, this.#applies(column) || used(column));
      element.classList.toggle("is-wide", [...shown.values()].filter(Boolean).length > 4);
    });
    const headings = table.columns.map((column) => this.#showWhen(el("th", { scope: "col", title: column.help || null }, heading(column)), () => shown.get(column)));
    element.append(el("thead", {}, el("tr", {}, el("th", { scope: "col" }, field.row_label || "No."), headings, !this.locked && el("td.ws-row-end"))), body);
    if (!this.locked && Object.keys(field.presets ?? {}).length) head.append(this.#presets(field, table, used));
    return el("div.ws-scroll", {}, element);
  }

  /** Offered only until something is weighed: another set would put the masses on other sieves. */
  #presets(field, table, used) {
    const keys = new Set(Object.values(field.presets).flat().flatMap(Object.keys));
    const change = ({ target }) => {
      const [rows, cells] = [field.presets[target.value], {}];
      for (let row = 0; row < Math.max(rows.length, table.count); row++) for (const key of keys) cells[`${table.name}.${row}.${key}`] = asText(rows[row]?.[key]);
      this.entries.set(cells);
      target.value = "";
    };
    const options = Object.keys(field.presets).map((name) => el("option", {}, name));
    const select = el("select", { "aria-label": `Standard set of ${field.label}`, change }, el("option", { value: "" }, "Use a standard set…"), options);
    return this.#showWhen(select, () => !table.columns.some((column) => !keys.has(column.name) && used(column)));
  }
}
