// The sheet's cells, arranged for a phone: the place and the weighings in view, and the rest in folds.
import { el } from "../worksheet/dom.js";
import { markChosen, offerEquipment } from "../worksheet/equipment.js";
import { Grid } from "../worksheet/grid.js";
import { bindKeys, firstBlank, focusCell } from "../worksheet/keys.js";
import { CURVE } from "./provisional.js";
import { PREFIX } from "./readings.js";

/** @import { Entries } from "../worksheet/entries.js" */
/** @import { Provisional } from "./provisional.js" */
/** @import { Field } from "./types.js" */

const PLACE = ["reference", "material", "station_m", "offset_m", "lift", "elevation_m"];
const TIN = ["tin", "tare_g", "wet_g", "dry_g"];

/** @param {Field} field */
const inView = (field) => ({ ...field, more: false });

/** @param {Field} field */
const unheaded = (field) => ({ ...field, section: "" });

/**
 * Share a kind's readings out among the parts of the sheet.
 * @param {Field[]} layout
 */
function divide(layout) {
  const named = (/** @type {string} */ name) => layout.find((field) => field.name === name);
  const first = layout.findIndex((field) => !field.setup && !field.more);
  const setup = layout.filter((field, index) => field.setup || index < first);
  const oversize = layout.filter((field) => field.name === "oversize");
  // A gauge reads the water itself, so a tin is the exception there.
  const isRare = (/** @type {Field} */ field) =>
    field.more ||
    field.section === named("max_dry_density_mg_m3")?.section ||
    (named("moisture_mg_m3") && TIN.includes(field.name));
  const rest = layout.filter((field) => !setup.includes(field) && !oversize.includes(field));
  const main = rest.filter((field) => !isRare(field));
  return {
    setup: setup.map((field) => (field.more ? field : unheaded(field))),
    main: named("moisture_mg_m3") ? main.map((field) => ({ ...field, section: main[0].section })) : main,
    oversize: (oversize[0]?.fields ?? [])
      .filter((field) => field.type !== "derived")
      .map((field) => ({ ...field, name: `oversize.${field.name}` })),
    rare: rest.filter(isRare).map(inView),
  };
}

export class Form {
  /** @type {Map<Grid, HTMLDetailsElement>} */
  #folds = new Map();

  /**
   * @param {HTMLElement} root
   * @param {{header: Field[], layout: Field[], equipment: object, entries: Entries, unitsKey: string, onEnd: () => void}} parts
   */
  constructor(root, { header, layout, equipment, entries, unitsKey, onEnd }) {
    this.entries = entries;
    const { setup, main, oversize, rare } = divide(layout);
    /** @type {(style: string, fields: Field[], prefix?: string) => any} */
    const grid = (style, fields, prefix = PREFIX) =>
      new Grid(el(`div${style}`), {
        layout: fields,
        entries,
        prefix,
        unitsKey,
        engineer: false,
        moreLabel: "Calibrate here",
      });
    const [curve, place, details] = [
      grid(
        ".field-curve",
        header.filter(({ name }) => name === CURVE),
        "",
      ),
      grid(
        ".field-place",
        header.filter(({ name }) => PLACE.includes(name)),
        "",
      ),
      grid("", header.filter(({ name }) => name !== CURVE && !PLACE.includes(name)).map(inView), ""),
    ];
    this.place = place;
    this.setup = grid(".field-setup", setup);
    this.main = grid(".field-main", main);
    const [stones, others] = [grid("", oversize), grid("", rare)];
    this.grids = [curve, place, this.setup, this.main, stones, others, details];
    this.requirement = el("p.field-requirement", { id: "field-requirement" });
    root.replaceChildren(
      el("div.field-head", {}, curve.root, this.requirement, place.root),
      setup.length ? this.#fold("Set-up", this.setup) : "",
      this.main.root,
      this.#fold("Oversize", stones),
      this.#fold("Other readings", others),
      this.#fold("Date, location and remarks", details),
    );
    // The lists of codes are drawn once, and serve every grid.
    this.choosers = [this.setup, this.main, others].map((each) => [each, offerEquipment(each, equipment)]);
    for (const list of root.querySelectorAll("datalist"))
      if (root.querySelector(`[id="${list.id}"]`) !== list) list.remove();

    const toMain = () => focusCell(firstBlank(this.main));
    const toReadings = () =>
      this.#folds.get(this.setup)?.open && firstBlank(this.setup) ? focusCell(firstBlank(this.setup)) : toMain();
    bindKeys(curve, () => this.focusFirst());
    bindKeys(place, toReadings);
    bindKeys(this.setup, toMain);
    for (const each of [this.main, stones, others, details]) bindKeys(each, onEnd);
  }

  /** @param {string} name */
  cell = (name) => this.grids.find((grid) => grid.cells.has(name))?.cells.get(name);

  focusFirst() {
    focusCell(firstBlank(this.place) ?? firstBlank(this.main));
  }

  /** @param {string} name */
  goTo(name) {
    const fold = this.cell(name)?.box.closest("details");
    if (fold) fold.open = true;
    focusCell(this.cell(name));
  }

  /**
   * Open the set-up if it lacks something that the result needs.
   * @param {Provisional} answer
   */
  offerSetup({ findings }) {
    const fold = this.#folds.get(this.setup);
    if (fold) fold.open = findings.some(({ field }) => this.setup.cells.has(field));
  }

  /**
   * A cell's text as it would be read out: "Jar + sand before: 6000 g".
   * @param {string} name
   */
  inWords(name, between = ": ") {
    const [cell, text] = [this.cell(name), this.entries.get(name)];
    if (!cell) return name + between + text;
    const unit = /\d$/.test(text) && cell.field.unit ? ` ${cell.field.unit}` : "";
    return cell.label + between + (cell.control?.selectedOptions?.[0]?.text ?? text) + unit;
  }

  /**
   * Mark the cells at fault, and say on each fold what it holds.
   * @param {Provisional} answer
   */
  mark({ findings, figures }) {
    for (const [grid, chooser] of this.choosers) markChosen(grid, chooser);
    const doubts = findings.filter(({ level }) => level !== "info");
    for (const grid of this.grids) {
      for (const { name, box, control, origin } of grid.cells.values()) {
        const level = doubts.findLast(({ field }) => field === name)?.level ?? (origin.textContent && "warning");
        box.dataset.level = level;
        control?.setAttribute("aria-invalid", level === "error");
      }
    }
    const water = this.cell(`${PREFIX}water_content_pct`);
    const found =
      this.entries.get(`${PREFIX}oversize.water_of_fines`) === "yes" ? "" : (figures.water_content_pct ?? "");
    water.control.placeholder = found;
    water.box.classList.toggle("is-derived", Boolean(found));
    for (const [grid, fold] of this.#folds) {
      const cells = [...grid.cells.values()];
      const held = cells.filter(({ name }) => this.entries.get(name).trim()).map(({ name }) => this.inWords(name, " "));
      const flagged = cells.some(({ box }) => box.dataset.level) ? el("span.badge.warning", {}, "Check") : "";
      fold.querySelector("summary small")?.replaceChildren(flagged, flagged && " ", held.join(" · "));
    }
  }

  /**
   * @param {string} title
   * @param {any} grid
   */
  #fold(title, grid) {
    const fold = el("details.field-fold", {}, el("summary", {}, el("span", {}, title), el("small")), grid.root);
    this.#folds.set(grid, fold);
    return fold;
  }
}
