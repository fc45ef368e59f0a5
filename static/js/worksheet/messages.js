// Findings. Each marks its cell, and is read once, in a box whose size does not depend on what it holds.
import { button, count, el, setText } from "./dom.js";
import { focusCell } from "./order.js";

/** @typedef {import("./types.js").Finding} Finding */
/** @typedef {import("./types.js").Grid} Grid */

/** @type {Record<string, string>} */
const LEVELS = { error: "Error", warning: "Warning", info: "Note", needed: "Needed" };
const ORDER = Object.keys(LEVELS);
let lastId = 0;

/** @param {Finding} finding */
const levelOf = (finding) => (finding.code === "incomplete" ? "needed" : finding.level);

/** @param {Finding} finding */
const keyOf = ({ code, field }) => `${code} ${field}`;

/**
 * @param {string} name
 * @param {string | undefined} outer
 */
const isWithin = (name, outer) => `${name}.`.startsWith(`${outer}.`);

/** @param {Finding[]} findings */
function tally(findings) {
  const [errors, warnings, notes, needed] = ORDER.map(
    (level) => findings.filter((each) => levelOf(each) === level).length,
  );
  const parts = [
    errors && count(errors, "error", "errors"),
    warnings && count(warnings, "warning", "warnings"),
    notes && count(notes, "note", "notes"),
    needed && `${needed} still needed`,
  ];
  return parts.filter(Boolean).join(", ");
}

export class Messages {
  /** @type {{ finding: Finding, item: HTMLElement, id: string }[]} */
  #shown = [];
  /** @type {Element[]} */
  #marked = [];
  #key = "";

  /** @param {Grid[]} grids */
  constructor(grids) {
    /** @type {Grid[]} */
    this.grids = [];
    this.tally = el("span.ws-tally", { "aria-live": "polite" });
    this.list = el("ul", { tabindex: 0, "aria-label": "Checks" });
    this.all = el("button.ws-show-all", { type: "button", "aria-expanded": "false" }, "Show all");
    this.all.addEventListener("click", () => this.#expand(this.all.ariaExpanded !== "true"));
    const head = el("div.ws-findings-head", {}, el("strong", {}, "Checks"), this.tally, this.all);
    this.root = el("div.ws-findings", {}, head, this.list);
    for (const grid of grids) this.watch(grid);
    this.show([]);
  }

  /** @param {Grid} grid */
  watch(grid) {
    this.grids.push(grid);
    grid.root.addEventListener("focusin", () => this.#point());
    grid.root.addEventListener("refusal", (event) => this.#refuse(/** @type {CustomEvent} */ (event)));
  }

  /**
   * Put the cursor in the cell of this name, or in the first cell of the table or row.
   * @param {string} name
   */
  goTo(name) {
    const cells = this.grids.flatMap((grid) => [...grid.cells.values()]);
    const inside = (/** @type {string} */ outer) =>
      cells.find((cell) => cell.control && isWithin(cell.name, outer) && !cell.box.closest("[hidden]"));
    focusCell(inside(name) ?? inside(name.slice(0, name.lastIndexOf("."))));
  }

  /**
   * @param {Finding[]} findings
   * @param {boolean} moreToCome whether others wait for the typing to pause
   */
  show(findings, moreToCome = false) {
    const distinct = new Map(findings.map((finding) => [`${finding.field} ${finding.message}`, finding]));
    const sorted = [...distinct.values()].sort((a, b) => ORDER.indexOf(levelOf(a)) - ORDER.indexOf(levelOf(b)));
    setText(this.tally, tally(sorted) || (moreToCome ? "Checking…" : "Nothing to query"));
    if (this.#key === JSON.stringify(sorted)) return;
    this.#key = JSON.stringify(sorted);
    const known = new Set(this.#shown.map(({ finding }) => keyOf(finding)));
    this.#shown = sorted.map((finding) => this.#entry(finding));
    this.list.replaceChildren(...this.#shown.map(({ item }) => item));
    this.root.dataset.level = sorted.length ? levelOf(sorted[0]) : "";
    this.#mark();
    // A message usually comes when the cursor has just left its cell.
    const fresh = this.#shown.find(({ finding }) => levelOf(finding) !== "needed" && !known.has(keyOf(finding)));
    this.#point(known.size ? fresh?.item : undefined);
  }

  /** @param {boolean} open */
  #expand(open) {
    this.all.ariaExpanded = String(open);
    this.all.textContent = open ? "Show less" : "Show all";
    this.root.classList.toggle("is-open", open);
  }

  /**
   * Say why the sheet did not take something, until the findings next change.
   * @param {CustomEvent<string>} event
   */
  #refuse(event) {
    event.preventDefault();
    this.list.querySelector("[role=alert]")?.remove();
    this.list.prepend(el("li.ws-note.is-error", { role: "alert" }, event.detail));
    this.list.scrollTop = 0;
    this.#key = "";
  }

  /** @param {Finding} finding */
  #entry(finding) {
    const { field = "", message, choices = [] } = finding;
    const [level, id] = [levelOf(finding), `message-${++lastId}`];
    const grid = this.grids.find((each) => each.cells.has(field));
    const cell = grid?.cells.get(field);
    const namesItsRow = /^(\w+ \d+, r|R)ow \d/.test(message);
    const where = cell?.table && level !== "needed" && !namesItsRow ? `, row ${cell.row + 1}` : "";
    const words = [el("strong", {}, `${LEVELS[level]}${where}: `), el("span", { id }, message)];
    const go = () => {
      this.#expand(false);
      this.goTo(field);
    };
    const choose = (/** @type {string} */ digits) =>
      grid?.entries.set({ [field]: grid.entries.get(field).replace(/[+-]?\d+,\d{3}/, digits) });
    const buttons = grid && !grid.locked ? choices.map((each) => button(each, () => choose(each), ".small")) : [];
    const said = field ? el("button.ws-go", { type: "button", click: go }, words) : words;
    return { finding, id, item: el(`li.ws-note.is-${level}`, {}, said, buttons) };
  }

  /** Mark each cell at fault, and the tab or fold that may be hiding it. */
  #mark() {
    for (const element of this.#marked) {
      for (const name of ["data-level", "aria-invalid", "aria-describedby"]) element.removeAttribute(name);
    }
    this.#marked = [];
    for (const { finding, id } of this.#shown) {
      if (!finding.field || levelOf(finding) === "needed") continue;
      for (const grid of this.grids) this.#markIn(grid, finding.field, finding.level, id);
    }
  }

  /**
   * @param {Grid} grid
   * @param {string} name
   * @param {string} level
   * @param {string} id of the message
   */
  #markIn(grid, name, level, id) {
    const cell = grid.cells.get(name);
    const around = [...grid.places].filter(([outer]) => isWithin(name, outer)).map(([, heading]) => heading);
    const nearest = cell?.box ?? around.at(-1);
    const hiding = [...around.filter(({ role }) => role === "tab"), nearest?.closest(".ws-fold")?.firstElementChild];
    for (const element of [nearest, ...hiding]) {
      if (!element) continue;
      // The gravest comes first.
      if (!element.hasAttribute("data-level")) element.setAttribute("data-level", level);
      this.#marked.push(element);
    }
    for (const element of [cell?.control, ...hiding]) {
      if (!element) continue;
      element.setAttribute("aria-describedby", `${element.getAttribute("aria-describedby") ?? ""} ${id}`.trim());
      this.#marked.push(element);
    }
    if (level === "error") cell?.control?.setAttribute("aria-invalid", "true");
  }

  /**
   * Bring into view the message about the cell under the cursor.
   * @param {HTMLElement} [otherwise]
   */
  #point(otherwise) {
    const name = document.activeElement?.getAttribute("name") ?? "";
    const here = this.#shown.find(({ finding }) => finding.field === name && levelOf(finding) !== "needed")?.item;
    for (const { item } of this.#shown) item.classList.toggle("is-here", item === here);
    const item = here ?? otherwise;
    if (item) this.list.scrollTop = item.offsetTop;
  }
}
