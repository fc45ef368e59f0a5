// The example's sheets: their tabs, the one in view, and the marks on what has been taught.
import { el } from "../worksheet/dom.js";
import { addressOf } from "./ranges.js";
import { request } from "./requests.js";
import { Viewer } from "./viewer.js";

/** @typedef {import("./ranges.js").Range} Range */
/** @typedef {{ range: Range, label: string, tone: string }} Taught */

export class Book extends EventTarget {
  /** @type {Map<string, import("./types.js").Sheet>} */
  #sheets = new Map();
  /** @type {Taught[]} */
  #taught = [];
  #wanted = "";
  name = ""; // of the sheet in view

  /**
   * @param {import("./types.js").Config} config
   * @param {(name: string) => HTMLElement} part
   * @param {(range: Range, gesture: import("./viewer.js").Gesture) => void} onPointed
   */
  constructor({ sheet, sheets, urls }, part, onPointed) {
    super();
    this.names = sheets;
    this.url = urls.sheet;
    this.note = part("note");
    this.viewer = new Viewer(part("sheet"), (block, gesture) => onPointed({ ...block, sheet: this.name }, gesture));
    this.tabs = sheets.map((name) => el("button", { type: "button", click: () => this.open(name) }, name));
    part("tabs").append(...this.tabs.filter((tab) => tab.textContent));
    this.#sheets.set(sheet.name, sheet);
    this.#draw(sheet);
  }

  /** @param {string} name */
  async open(name) {
    this.#wanted = name;
    if (name === this.name || !this.names.includes(name)) return;
    try {
      const sheet = this.#sheets.get(name) ?? (await request(`${this.url}&sheet=${this.names.indexOf(name)}`));
      this.#sheets.set(name, sheet);
      if (name === this.#wanted) this.#draw(sheet);
    } catch (error) {
      this.note.textContent = /** @type {Error} */ (error).message;
    }
  }

  /** @param {Range} range */
  async goTo(range) {
    await this.open(range.sheet);
    if (range.sheet === this.name) this.viewer.select(range);
  }

  /** @param {Taught[]} taught */
  mark(taught) {
    this.#taught = taught;
    const here = taught.filter(({ range }) => range.sheet === this.name);
    this.viewer.mark(here.map(({ range, label, tone }) => ({ block: range, label, tone })));
  }

  /**
   * The address that is stored. Where a file has one sheet, its name does not matter.
   * @param {Range} range
   */
  stored(range) {
    return addressOf({ ...range, sheet: this.names.length > 1 ? range.sheet : "" });
  }

  /**
   * The address that is shown, which names only another sheet than that in view.
   * @param {Range} range
   */
  shown(range) {
    return addressOf({ ...range, sheet: range.sheet === this.name ? "" : range.sheet });
  }

  /** @param {import("./types.js").Sheet} sheet */
  #draw(sheet) {
    this.name = sheet.name;
    this.viewer.show(sheet);
    this.note.textContent = sheet.note;
    for (const tab of this.tabs) tab.ariaPressed = String(tab.textContent === sheet.name);
    this.mark(this.#taught);
    this.dispatchEvent(new Event("turn"));
  }
}
