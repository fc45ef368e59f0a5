// From the text of a sheet's cells to numbers in the server's units, with blanks filled from calibrations.
import { exact } from "./decimal.js";

/** @import { Cells, Config, Field, Finding, Kind } from "./types.js" */

export const PREFIX = "readings.";
const PLAIN = /^([+-]?(?:\d+(?:[.,]\d*)?|[.,]\d+))(?:\/([1-9]\d*(?:\.\d+)?))? ?(\D.*)?$/;
const TWO_READINGS = /^[+-]?[1-9]\d{0,2},\d{3}$/;
// No result depends on which sieve held the oversize, so the usual names are only recognised.
const USUAL_SIEVE = /^((no\.?|#) ?(4|10|40)|3\/[48] ?("|in\.?)?)$/i;
/** @type {Record<string, [string, (value: number, bound: number) => boolean]>} */
const BOUNDS = {
  gt: ["must be above", (value, bound) => value > bound],
  ge: ["cannot be below", (value, bound) => value >= bound],
  lt: ["must be below", (value, bound) => value < bound],
  le: ["cannot be above", (value, bound) => value <= bound],
};

/** @param {string} unit */
function spelling(unit) {
  if (unit.trim() === "Mg") return "t"; // only its capital tells a megagram from a milligram
  return unit
    .replace("³", "3")
    .replace(/[″”“]/, '"')
    .replace(/[ .^·-]/g, "")
    .toLowerCase();
}

/** @param {string} path */
const withoutRows = (path) => path.replace(/\.\d+/g, "");

/**
 * @param {Field[]} layout
 * @param {string} path
 * @returns {Field | undefined}
 */
export function fieldAt(layout, path) {
  const [name, ...rest] = withoutRows(path).split(".");
  const field = layout.find((each) => each.name === name && each.type !== "derived");
  return rest.length ? fieldAt(field?.fields ?? [], rest.join(".")) : field;
}

/** Paths start inside the readings, as in "cone_pours.0.before_g". */
export class Readings {
  /** @type {Map<string, number>} */
  numbers = new Map();
  /** @type {Map<string, string>} */
  words = new Map();
  /** @type {Finding[]} Its own codes are "incomplete", and "unknown" where only the server can say. */
  findings = [];

  /**
   * @param {Config} config
   * @param {Kind} kind
   * @param {Field[]} layout
   * @param {Cells} cells
   */
  constructor(config, kind, layout, cells) {
    this.config = config;
    this.kind = kind;
    this.layout = layout;
    for (const [name, text] of Object.entries(cells)) {
      if (name.startsWith(PREFIX) && text.trim()) this.words.set(name.slice(PREFIX.length), text.trim());
    }
    for (const [path, text] of this.words) this.#read(path, text.replaceAll("−", "-").replace(/\s+/g, " "));
    for (const field of this.layout) this.#fill(field, cells.tested_on);
  }

  /** @param {string} path */
  get = (path) => this.numbers.get(path) ?? null;

  /** @param {string} path */
  label = (path) => fieldAt(this.layout, path)?.label ?? path;

  /**
   * A value of the reading at `path`, in the unit of its heading.
   * @param {string} path
   * @param {number} value
   */
  amount(path, value) {
    const field = fieldAt(this.layout, path);
    return `${exact(value / (field?.unit_size ?? 1), 6)} ${field?.unit ?? ""}`.trim();
  }

  /**
   * @param {string} level
   * @param {string} path
   * @param {string} message
   */
  find(level, path, message, code = "") {
    this.findings.push({ level, field: path && PREFIX + path, message, code });
  }

  /**
   * The values of these readings, or null after noting each that is missing.
   * @param {string[]} paths
   */
  need(...paths) {
    const missing = paths.filter((path) => !this.numbers.has(path));
    for (const path of missing) this.find("info", path, this.label(path), "incomplete");
    return missing.length ? null : paths.map((path) => Number(this.get(path)));
  }

  /**
   * The path of each row of `table` that holds something, ending in a point.
   * @param {string} table
   */
  rows(table) {
    const paths = [...this.words.keys()].filter((path) => path.startsWith(`${table}.`));
    return [...new Set(paths.map((path) => path.slice(0, path.lastIndexOf(".") + 1)))].sort();
  }

  /**
   * @param {string} path
   * @param {string} text
   */
  #read(path, text) {
    const [number, label] = [this.kind.numbers[withoutRows(path)], this.label(path)];
    if (!number || (path.endsWith("sieve_mm") && USUAL_SIEVE.test(text))) return;
    if (!/\d|[¼½¾⅜⅝]/.test(text)) return this.find("error", path, `${label}: "${text}" is not a number.`);
    const [, digits, divisor, typedUnit] = PLAIN.exec(text) ?? [];
    if (TWO_READINGS.test(digits) && !divisor) {
      const [whole, decimal] = [digits.replace(",", ""), digits.replace(",", ".")];
      return this.find("error", path, `${label}: "${digits}" could be ${whole} or ${decimal}. Type one of those.`);
    }
    const unit = typedUnit ?? fieldAt(this.layout, path)?.unit;
    const size = unit ? this.config.spellings[number.stored_in][spelling(unit)] : 1;
    const isOddFraction = divisor && !(typedUnit && /^\d+$/.test(digits) && !path.endsWith("sieve_mm"));
    if (!digits || typeof size !== "number" || isOddFraction || text.length > 30) {
      return this.find("warning", path, `${label}: the phone cannot read "${text}". Type a plain number.`, "unknown");
    }
    const typed = Number(digits.replace(",", ".")) / Number(divisor ?? 1);
    this.#take(path, size === 1 ? typed : exact(typed * size, 14));
  }

  /**
   * @param {string} path
   * @param {number} value
   */
  #take(path, value) {
    const [label, usual] = [this.label(path), fieldAt(this.layout, path)?.usual];
    for (const [name, bound] of Object.entries(this.kind.numbers[withoutRows(path)].bounds)) {
      const [words, holds] = BOUNDS[name];
      if (!holds(value, bound)) return this.find("error", path, `${label} ${words} ${this.amount(path, bound)}.`);
    }
    if (usual && (value < usual[0] || value > usual[1])) {
      this.find("warning", path, `${label}: ${this.amount(path, value)} is unusual. Check its decimal point and unit.`);
    }
    this.numbers.set(path, value);
  }

  /**
   * Fill the blanks that the item named in `field` gives, as it was calibrated on the day. Typed values stay.
   * @param {Field} field
   * @param {string} [day]
   */
  #fill(field, day) {
    const code = field.equipment && this.words.get(field.name);
    const blanks = Object.entries(field.fills ?? {}).filter(([path]) => !this.words.has(path));
    if (!code || !blanks.length) return;
    const calibrations = this.config.calibrations[`${field.equipment}:${code.toLowerCase()}`] ?? [];
    if (calibrations.length && !(day && day >= this.config.calibrationsSince)) {
      return this.find("warning", field.name, "The phone does not hold the calibrations for this date.", "unknown");
    }
    const values = calibrations.find(({ on }) => day && on <= day)?.values ?? {};
    for (const [path, name] of blanks) if (name in values) this.#take(path, values[name]);
  }
}
