// What is set by hand: asking for the reason, writing the cells, and listing each value beside the computed one.
// The cells are ordinary readings, so they are saved, undone and kept in the history as any others.
import { ask, button, el } from "../worksheet/dom.js";
import { textsAt } from "./stops.js";

/** @typedef {import("./types.js").Handle} Handle */
/** @typedef {import("../worksheet/types.js").Grid} Grid */

const LONGEST_CELL = 500;
const USE_COMPUTED = "Use the computed value";

/** @param {Handle} handle */
const pathsOf = (handle) => [...handle.sets.map(({ path }) => path), handle.reason];

export class Judgements {
  element = el("ul.hd-set", { "aria-label": "Set by hand", hidden: true });
  #shown = "";

  /**
   * @param {Grid} grid
   * @param {boolean} mayChange
   */
  constructor(grid, mayChange) {
    this.grid = grid;
    this.mayChange = mayChange;
  }

  /** @param {string} path */
  #entry(path) {
    return this.grid.entries.get(this.grid.prefix + path);
  }

  /** @param {string} path */
  #heading(path) {
    const { label = "", unit = "" } = this.grid.cells.get(this.grid.prefix + path)?.field ?? {};
    return { label: label.replace(/, as set$/, ""), unit };
  }

  /**
   * Return the text of each setting where the handle was moved to, or else as it stands.
   * @param {Handle} handle
   * @param {number} [moved]
   */
  textsOf(handle, moved) {
    const texts = textsAt(handle, moved ?? handle[handle.along]);
    if (moved !== undefined) return texts;
    return handle.sets.map(
      ({ path, computed, places }, index) =>
        (handle.is_set ? this.#entry(path) : computed?.toFixed(places)) || texts[index],
    );
  }

  /**
   * Such as "Cohesion 5.0 kPa, Friction angle 29.5°". A text that has a unit of its own keeps it.
   * @param {Handle} handle
   * @param {string[]} texts
   */
  inWords(handle, texts) {
    const words = handle.sets.map(({ path }, index) => {
      const { label, unit } = this.#heading(path);
      return `${label} ${texts[index]}${/\d$/.test(texts[index]) ? ` ${unit}`.replace(" °", "°") : ""}`.trim();
    });
    return words.join(", ");
  }

  /** @param {Handle} handle */
  #computed(handle) {
    const texts = handle.sets.map(({ computed, places }) => computed?.toFixed(places) ?? "");
    return texts.every(Boolean) ? `As computed: ${this.inWords(handle, texts)}` : "";
  }

  /**
   * Write the handle's settings and then its reason, as one step of undo. Returns whether any cell changed.
   * @param {Handle} handle
   * @param {string[]} texts
   */
  #write(handle, texts) {
    const paths = pathsOf(handle);
    const differs = paths.some((path, index) => this.#entry(path) !== (texts[index] ?? ""));
    const cells = paths.map((path, index) => [this.grid.prefix + path, texts[index] ?? ""]);
    this.grid.entries.set(Object.fromEntries(cells));
    return differs;
  }

  /**
   * Ask for the reason, and let the values be typed. Resolves, once the dialog is shut, to whether any cell changed.
   * @param {Handle} handle
   * @param {number} [moved]
   * @returns {Promise<boolean>}
   */
  ask(handle, moved) {
    const typed = { type: "text", required: true, autocomplete: "off", maxlength: LONGEST_CELL };
    const values = this.textsOf(handle, moved).map((value) => el("input", { ...typed, inputmode: "decimal", value }));
    const fields = handle.sets.map(({ path }, index) => {
      const { label, unit } = this.#heading(path);
      return el("label.ws-field", {}, el("span.ws-label", {}, label, unit && ` (${unit})`), values[index]);
    });
    const reason = el("input", { ...typed, value: this.#entry(handle.reason) });
    const body = [
      el("div.hd-values", {}, fields),
      el("p.ws-help", {}, this.#computed(handle)),
      el("label.ws-field", {}, el("span.ws-label", {}, "Reason"), reason),
      el("p.ws-help", {}, "The certificate will say that it was set by hand, and give this reason."),
    ];
    let changed = false;
    const confirm = () => {
      const texts = [...values, reason].map((input) => input.value.trim());
      if (!texts.every(Boolean)) throw new Error("Give each value, and the reason.");
      changed = this.#write(handle, texts);
    };
    /** @type {HTMLDialogElement} */
    const dialog = ask({ title: handle.label, body, action: "Set by hand", confirm });
    dialog.classList.add("hd-dialog");
    const clear = () => {
      changed = this.#write(handle, []);
      dialog.close();
    };
    if (handle.is_set) dialog.querySelector(".ws-buttons")?.append(button(USE_COMPUTED, clear));
    const first = moved === undefined ? values[0] : reason;
    first.focus();
    first.select();
    return new Promise((resolve) => dialog.addEventListener("close", () => resolve(changed)));
  }

  /** @param {Handle[]} handles those of every chart */
  show(handles) {
    // The two handles of an envelope write the same cells.
    const set = new Map(handles.filter((handle) => handle.is_set).map((handle) => [handle.reason, handle]));
    const key = JSON.stringify([...set.values()].map((each) => [this.#computed(each), ...this.#lines(each)]));
    if (key === this.#shown) return;
    this.#shown = key;
    this.element.hidden = !set.size;
    this.element.replaceChildren(...[...set.values()].map((handle) => this.#item(handle)));
  }

  /** @param {Handle} handle */
  #lines(handle) {
    const subject = handle.line_to ? handle.label.split(":")[0] : handle.label;
    return [subject, this.inWords(handle, this.textsOf(handle)), this.#entry(handle.reason)];
  }

  /** @param {Handle} handle */
  #item(handle) {
    const [subject, values, reason] = this.#lines(handle);
    const clear = this.mayChange && button(USE_COMPUTED, () => this.#clear(handle), ".small");
    const title = el("div", {}, el("strong", {}, subject), " ", el("span.badge", {}, "Set by hand"));
    const lines = [values, this.#computed(handle), `Reason: ${reason}`].filter(Boolean);
    const words = lines.map((line) => el("div", {}, line));
    return el("li", { "aria-label": subject }, title, words, clear);
  }

  /**
   * The button is about to go, so the focus moves to where Ctrl+Z is heard.
   * @param {Handle} handle
   */
  #clear(handle) {
    this.#write(handle, []);
    this.element.parentElement?.focus({ preventScroll: true });
  }
}
