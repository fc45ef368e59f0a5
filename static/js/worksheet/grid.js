// Draws a sheet from `layout()`. Elements are only ever added or hidden, so that redrawing never moves the cursor.
import { asText, makeControl, readControl, writeControl } from "./controls.js";
import { el } from "./dom.js";
import { Fold } from "./fold.js";
import { TableView } from "./table.js";
import { drawTabs } from "./tabs.js";
import { isBlock, isRare, Topics, topicsOf } from "./topics.js";
import { MassUnits } from "./units.js";

export const MOST_ROWS = 200;
const EVERYTHING = "more"; // the one topic of a grid that has a `moreLabel`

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

const holdsLists = (fields) => fields.some((field) => ["table", "numbers"].includes(field.type) || (field.type === "group" && holdsLists(field.fields)));
const hasRare = (fields) => fields.some((field) => isRare(field) || hasRare(field.fields ?? []));

export class Grid {
  cells = new Map(); // by name: see Cell in types.js
  places = new Map(); // the heading that a finding about a whole table, row or group marks
  filled = new Set(); // the names of cells with something in them, and of the rows and tables around those
  linked = new Set(); // the names of blank cells that show another test's result
  suggested = new Map(); // what a blank cell is about to be given, by its name
  calibrated = () => []; // the names of cells that the chosen equipment fills
  #updates = [];
  #topics = new Topics(this);
  #drawn = { texts: {}, focus: null }; // what the last update went by

  /**
   * moreLabel: one button opens all the rarer readings. With null, each topic has its own.
   * fold: {title, takes(field)} puts those fields behind one line of their values.
   * unitsKey: the units of the masses can be chosen, and are remembered under this key.
   * sieveNames: by opening in mm, to head the rows of sieves with.
   * onRecordable(grid, table): called for each table that a logger's file may stand in for.
   */
  constructor(root, { layout, entries, prefix = "", locked = false, engineer = true, title = "", moreLabel = "More readings", fold = null, unitsKey = "", sieveNames = {}, onRecordable = null }) {
    Object.assign(this, { root, layout, entries, prefix, locked, engineer, moreLabel, sieveNames, onRecordable });
    this.units = new MassUnits(this, unitsKey);
    root.classList.add("ws-grid");
    root.classList.toggle("is-locked", locked);
    const fields = merged(layout);
    const folded = fold ? fields.filter(fold.takes) : [];
    root.replaceChildren(...this.#fields(fields.filter((field) => !folded.includes(field)), prefix, "", { title }));
    if (folded.length) this.#fold(fold.title, folded);
    if (moreLabel && !locked && hasRare(layout)) (folded.length === fields.length ? this.fold.element : root).append(this.#topics.button(EVERYTHING, moreLabel, () => true));
    root.oninput = ({ target }) => {
      const cell = this.cells.get(target.name);
      if (cell) entries.set({ [cell.name]: this.#read(cell) }, { typing: target.type === "text" || target.type === "textarea" });
    };
    entries.addEventListener("edit", () => this.update(true));
    entries.addEventListener("rebase", ({ detail: foreign }) => (foreign || !this.#isCurrent()) && this.update(foreign));
    root.addEventListener("focusout", ({ target }) => this.cells.has(target.name) && this.#write(this.cells.get(target.name)));
    this.update(true);
  }

  /** Bring the sheet in line with the entries. The echo of a save leaves the cell under the cursor alone. */
  update(underCursor) {
    this.filled.clear();
    this.#drawn = { texts: this.entries.all(), focus: document.activeElement };
    for (let name of Object.keys(this.#drawn.texts)) {
      for (; name && !this.filled.has(name); name = name.slice(0, Math.max(name.lastIndexOf("."), 0))) this.filled.add(name);
    }
    for (const update of this.#updates) update(); // an update may add rows, and with them more updates
    for (const cell of this.cells.values()) {
      if (!cell.control) continue;
      const busy = cell.control === document.activeElement && (!underCursor || this.#read(cell) === this.entries.get(cell.name));
      if (!busy) this.#write(cell);
    }
    this.fold?.refresh();
  }

  /** What a blank cell stands for under the test's standard, in words. */
  ifBlank({ if_blank: words = {} }) {
    return words[this.entries.get("standard")] ?? words["*"] ?? "";
  }

  onUpdate(update) {
    this.#updates.push(update);
  }

  showWhen(element, wanted) {
    this.onUpdate(() => {
      const hidden = !wanted() && !(document.activeElement?.dataset.cell !== undefined && element.contains(document.activeElement));
      if (element.hidden !== hidden) element.hidden = hidden;
    });
    return element;
  }

  addCell(field, name, label, place = {}) {
    const cell = { field, name, label, ...place, origin: el("small.ws-origin") };
    if (field.type === "derived") cell.output = el("span.ws-derived", { "data-derived": name });
    else {
      cell.control = makeControl(field, name, label);
      if (this.locked && field.type !== "choice") cell.control.placeholder = "–";
      if (this.locked || (field.engineer && !this.engineer)) cell.control[["choice", "flag"].includes(field.type) ? "disabled" : "readOnly"] = true;
    }
    cell.box = el("div.ws-cell", {}, cell.control ?? cell.output, cell.origin);
    this.cells.set(name, cell);
    return cell;
  }

  /** Keep one blank row after the last that is filled. */
  growRows(table, add) {
    table.count = 0;
    this.onUpdate(() => {
      let used = MOST_ROWS;
      while (used && !this.filled.has(`${table.name}.${used - 1}`)) used -= 1;
      const wanted = this.locked ? used : Math.min(MOST_ROWS, table.most ?? MOST_ROWS, Math.max(table.least, used + 1));
      while (table.count < wanted) add(table.count++);
    });
  }

  /** The echo of a save seldom holds anything that the sheet does not show already. */
  #isCurrent() {
    const [{ texts, focus }, now] = [this.#drawn, Object.entries(this.entries.all())];
    return focus === document.activeElement && now.length === Object.keys(texts).length && now.every(([name, text]) => texts[name] === text);
  }

  #read(cell) {
    return this.units.asEntry(cell, readControl(cell.control));
  }

  #write(cell) {
    const unit = this.units.of(cell);
    const label = unit ? `${cell.label}, ${unit}` : cell.label;
    if (cell.control.ariaLabel !== label) cell.control.ariaLabel = label;
    const blank = cell.field.type === "choice" && this.ifBlank(cell.field);
    if (blank && cell.control.options[0].text !== blank) cell.control.options[0].text = blank;
    writeControl(cell.control, cell.field, this.units.asShown(cell, this.entries.get(cell.name)));
  }

  /** The text of a top-level reading, or of "standard". */
  #now(name) {
    if (name === "standard") return this.entries.get(name);
    return this.entries.get(this.prefix + name) || asText(this.layout.find((each) => each.name === name)?.default);
  }

  /** Whether the chosen method has this reading, and this user may give it. */
  #belongs(field) {
    return (this.engineer || !field.engineer) && Object.entries(field.when ?? {}).every(([name, values]) => values.map(asText).includes(this.#now(name)));
  }

  /** Whether it is on the sheet without being asked for. */
  #isUsual(field) {
    const opens = ([name, values]) => (values.length ? values.map(asText).includes(this.#now(name)) : this.filled.has(this.prefix + name));
    return !isRare(field) || Object.entries(field.opens_with ?? {}).some(opens);
  }

  #applies(field, topic) {
    return this.#belongs(field) && (this.#isUsual(field) || this.#topics.isOpen(this.moreLabel ? EVERYTHING : topic));
  }

  #topicButton(key, label, fields) {
    if (this.moreLabel || this.locked || !fields.length) return [];
    return [this.#topics.button(key, label, () => fields.some((field) => this.#belongs(field) && !this.#isUsual(field)))];
  }

  #fold(title, fields) {
    // The line says what they are, so the usual ones need no headings.
    const parts = this.#fields(fields.map((field) => (isRare(field) ? field : { ...field, section: "" })), this.prefix, "", { others: "Other settings" });
    this.fold = new Fold(this, title, parts);
    this.root.prepend(this.showWhen(this.fold.element, () => parts.some((part) => !part.hidden)));
  }

  /** Single cells gather under their section's heading; each table or group stands alone. */
  #fields(all, at, within, { title = "", others = "Other readings", isNeedless = () => false } = {}) {
    const inTables = all.flatMap((field) => Object.values(field.last_row ?? {}));
    const fields = all.filter((field) => !inTables.includes(field.name));
    const topics = topicsOf(fields, others);
    const keyOf = (topic) => `${at.replace(/\d+\./g, "")} ${others} ${topic}`; // the same for every specimen
    const [parts, sections] = [[], new Map()];
    for (const field of fields) {
      const name = at + field.name;
      const closed = () => [...Object.values(field.last_row ?? {}), field.recording].some((each) => each && this.filled.has(at + each));
      const wanted = () => this.filled.has(name) || closed() || (!isNeedless(field) && this.#applies(field, keyOf(topics.get(field))) && !(this.locked && isBlock(field)));
      if (isBlock(field)) {
        parts.push(this.showWhen(this.#block(field, name, within, all), wanted));
        sections.delete("");
        continue;
      }
      const section = field.section ?? "";
      if (!sections.has(section)) {
        const [list, wants, words] = [el("div.ws-fields"), [], section || (parts.length ? "" : title)];
        sections.set(section, { list, wants });
        parts.push(this.showWhen(el("section.ws-section", {}, words && el(within ? "h3" : "h2", {}, words), list), () => wants.some((each) => each())));
      }
      sections.get(section).wants.push(wanted);
      sections.get(section).list.append(this.showWhen(this.#single(field, name, within), wanted));
    }
    const buttons = [...new Set(topics.values())].flatMap((topic) => this.#topicButton(keyOf(topic), topic, fields.filter((field) => topics.get(field) === topic)));
    return [...parts, ...this.#topics.row(buttons)];
  }

  #block(field, name, within, beside) {
    const heading = el(within ? "h3" : "h2", {}, field.label);
    const head = el("div.ws-block-head", {}, heading);
    const label = within + field.label;
    this.places.set(name, heading);
    let body;
    if (field.type === "group") body = this.#fields(merged(field.fields), `${name}.`, `${label}, `);
    else if (holdsLists(field.fields)) body = drawTabs(this, field, name, (at, title, isNeedless) => this.#fields(merged(field.fields), `${at}.`, `${within}${title}, `, { isNeedless }));
    else {
      const [columns, key] = [columnsOf(field.fields), `columns ${name.replace(/\d+\./g, "")}`];
      const view = new TableView(this, { field, name, label, columns, beside, applies: (column) => this.#applies(column, key) });
      head.append(...view.tools().filter(Boolean), ...this.#topicButton(key, "More columns", columns.filter(isRare)));
      const cutShort = el("p.ws-help", {}, `Only the first ${MOST_ROWS} rows are shown. All of them are calculated.`);
      body = [this.showWhen(cutShort, () => this.filled.has(`${name}.${MOST_ROWS}`)), el("div.ws-scroll", {}, view.element)];
    }
    const section = el("section.ws-section", { "data-block": field.label }, head, field.help && el("p.ws-help", {}, field.help), body);
    if (field.recording) this.onRecordable?.(this, { section, field, name: name.replace(/[^.]+$/, field.recording), label, belongs: (column) => this.#belongs(column) });
    return section;
  }

  #single(field, name, within) {
    const caption = el(field.type === "derived" ? "span" : "label", {}, field.label);
    const unit = this.units.heading({ field, name });
    const head = el("div.ws-label", {}, caption);
    (unit?.tagName === "SELECT" ? head : caption).append(unit || "");
    const wide = ["numbers", "note"].includes(field.type) || (field.type === "choice" && field.choices.some(([, words]) => words.length > 22));
    const box = el(wide ? "div.ws-field.is-wide" : "div.ws-field", {}, head);
    if (field.type === "numbers") {
      const list = el("div.ws-numbers");
      this.places.set(name, caption);
      this.growRows({ name, least: Math.max(field.rows, 3) }, (row) => list.append(this.addCell(field, `${name}.${row}`, `${within}${field.label} ${row + 1}`).box));
      box.append(list);
    } else {
      box.append(this.addCell(field, name, within + field.label).box);
      caption.htmlFor = `cell-${name}`;
    }
    return box;
  }
}
