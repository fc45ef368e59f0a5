// What has been taught so far. It is kept in the browser until the form is saved, and each step can be undone.
import { rangeAt } from "./ranges.js";

/** @typedef {import("./types.js").Entry} Entry */
/** @typedef {import("./types.js").Spec} Spec */

/**
 * @typedef {object} State
 * @property {string} name
 * @property {Entry[]} entries
 * @property {number} entry the one in view
 * @property {string} active the reading that the next cells go to, if any
 * @property {Record<string, string>} answers
 */

export class Lesson extends EventTarget {
  /** @type {string[]} */
  #earlier = [];

  /** @param {import("./types.js").Config} config */
  constructor({ key, name, entries, answers, sheets }) {
    super();
    this.key = key;
    this.sheets = sheets;
    const kept = this.#kept();
    this.isResumed = Boolean(kept);
    /** @type {State} */
    this.state = kept ?? { name, entries, entry: 0, active: "", answers };
  }

  get entry() {
    return this.state.entries[this.state.entry];
  }

  get canUndo() {
    return this.#earlier.length > 0;
  }

  /**
   * The name of a reading among those of all the form's tests.
   * @param {string} name
   */
  keyOf(name) {
    return this.state.entry ? `more.${this.state.entry - 1}.cells.${name}` : name;
  }

  /** @param {Spec | undefined} spec */
  rangeOf(spec) {
    const range = rangeAt(spec?.at ?? "");
    return range && { ...range, sheet: range.sheet || this.sheets[0] };
  }

  /** The form's `cells`, as REST takes them. */
  cells() {
    const [first, ...more] = this.state.entries.map(({ kind, cells }) => ({ kind, cells }));
    return more.length ? { ...first.cells, more } : first.cells;
  }

  /**
   * Make one step, which can be undone.
   * @param {(state: State) => void} step
   */
  change(step) {
    const before = JSON.stringify(this.state);
    step(this.state);
    if (JSON.stringify(this.state) !== before) this.#earlier.push(before);
    this.keep();
    this.dispatchEvent(new Event("change"));
  }

  undo() {
    const earlier = this.#earlier.pop();
    if (!earlier) return;
    this.state = { ...JSON.parse(earlier), name: this.state.name };
    this.keep();
    this.dispatchEvent(new Event("change"));
  }

  keep() {
    try {
      localStorage.setItem(this.key, JSON.stringify(this.state));
    } catch {
      history.replaceState(this.state, ""); // the store is full or barred, and this outlasts a reload too
    }
  }

  forget() {
    history.replaceState(null, "");
    try {
      localStorage.removeItem(this.key);
    } catch {
      // Then nothing was kept there.
    }
  }

  /** @returns {State | null} */
  #kept() {
    try {
      return history.state ?? JSON.parse(localStorage.getItem(this.key) ?? "null");
    } catch {
      return null;
    }
  }
}
