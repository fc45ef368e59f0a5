// The list of readings beside the sheet: the needed ones first, and the rest folded.
import { el } from "../worksheet/dom.js";
import { partOf } from "./prompts.js";
import { Row } from "./row.js";

/** @typedef {import("./types.js").Prompt} Prompt */

export class Readings {
  /** @type {Map<string, Row>} */
  rows = new Map();
  #arranged = "";
  #test = "";
  #needed = el("div");
  #more = el("div");
  #answers = el("div");

  /**
   * @param {HTMLElement} root
   * @param {import("./row.js").Actions} actions
   */
  constructor(root, actions) {
    this.root = root;
    this.actions = actions;
    const why = "Point at the results that the sheet works out itself. Every import then compares them with GeoLab's.";
    root.append(
      this.#needed,
      el("details", {}, el("summary", {}, "The sheet's own answers"), el("p.ws-help", {}, why), this.#answers),
      el("details", {}, el("summary", {}, "More readings"), this.#more),
    );
  }

  /**
   * Put each reading in its part. Nothing is touched while that stays the same, so that the cursor stays too.
   * @param {Prompt[]} prompts
   * @param {import("./types.js").Entry} entry
   * @param {number} number the entry's
   */
  arrange(prompts, entry, number) {
    const parts = prompts.map((each) => partOf(each, prompts, entry));
    const test = `${number} ${entry.kind}`;
    const arranged = JSON.stringify([test, parts, prompts.map(({ name }) => name)]);
    if (arranged === this.#arranged) return;
    const known = test === this.#test ? this.rows : new Map();
    [this.#arranged, this.#test] = [arranged, test];
    this.rows = new Map(prompts.map((each) => [each.name, known.get(each.name) ?? new Row(each, this.actions)]));
    const focused = document.activeElement;
    const boxes = { needed: this.#needed, more: this.#more, answers: this.#answers };
    for (const [part, box] of Object.entries(boxes)) {
      box.replaceChildren(...grouped([...this.rows.values()].filter((_, at) => parts[at] === part)));
    }
    if (focused instanceof HTMLElement && this.root.contains(focused)) focused.focus();
  }

  /**
   * Scroll the list alone, where it has a scroll bar of its own.
   * @param {string} name
   */
  reveal(name) {
    const row = this.rows.get(name)?.element;
    if (!row) return;
    row.closest("details")?.setAttribute("open", "");
    const [inner, outer] = [row.getBoundingClientRect(), this.root.getBoundingClientRect()];
    if (inner.top < outer.top) this.root.scrollBy(0, inner.top - outer.top);
    else if (inner.bottom > outer.bottom) this.root.scrollBy(0, inner.bottom - outer.bottom + outer.height / 3);
  }
}

/**
 * The list keeps the order in which the readings are asked for, so a heading may come twice.
 * @param {Row[]} rows
 */
function grouped(rows) {
  const parts = [];
  for (const [at, { prompt, element }] of rows.entries()) {
    if (prompt.group !== rows[at - 1]?.prompt.group) parts.push(el("h3", {}, prompt.group), el("ul"));
    parts.at(-1).append(element);
  }
  return parts;
}
