// One reading in the list beside the sheet: its cells or fixed value, its unit, what was read, and its problems.
import { button, el } from "../worksheet/dom.js";

/** @typedef {import("./types.js").Spec} Spec */
/** @typedef {import("./types.js").Prompt} Prompt */

/**
 * @typedef {object} Actions
 * @property {(name: string) => void} activate
 * @property {(name: string) => void} pointAt activate it, and go to the sheet
 * @property {(name: string, spec: Spec | null, movesOn?: boolean) => void} set
 * @property {(name: string, address: string, movesOn: boolean) => boolean} type false if it is no address
 */

const MOST_VALUES = 8;
const FROM_CELL = "cell";

/** @param {[string, string][]} choices */
export const options = (choices) => choices.map(([value, words]) => el("option", { value }, words));

export class Row {
  /** @type {Spec} */
  #spec = {};
  #isFixed = false;
  #pointsAtChoice = false;
  #word = ""; // what the example has in the cell of a choice
  #read = el("p.teach-read");
  #problems = el("div");

  /**
   * @param {Prompt} prompt
   * @param {Actions} actions
   */
  constructor(prompt, actions) {
    this.prompt = prompt;
    this.actions = actions;
    const { name, label, group, role } = prompt;
    this.title = `${role === "answer" ? "the sheet's own " : ""}${label}, ${group}`;
    const named = (/** @type {string} */ what) => ({
      "aria-label": `${what} ${this.title}`,
      id: `${what}-${name}`.replaceAll(" ", "-"),
    });
    /** @type {HTMLInputElement} */
    this.input = el("input", {
      id: `at-${name}`,
      autocomplete: "off",
      spellcheck: "false",
      "aria-describedby": `said-${name}`,
    });
    this.input.addEventListener("change", () => this.#typed(false));
    this.input.addEventListener("keydown", (event) => this.#key(event));
    this.input.addEventListener("focus", () => actions.activate(name));
    const choices = prompt.choices.map(([, words], index) => /** @type {[string, string]} */ ([String(index), words]));
    const usual = prompt.choices.find(([value]) => value === prompt.default)?.[1];
    /** @type {HTMLSelectElement} */
    this.choice = el(
      "select",
      { ...named("Value of"), hidden: !choices.length, change: () => this.#chosen() },
      options([["", usual ? `${usual} (usual)` : "Not stated"], ...choices, [FROM_CELL, "Read it from a cell…"]]),
    );
    /** @type {HTMLSelectElement} */
    this.means = el(
      "select",
      { ...named("Meaning of"), change: () => this.#meant() },
      options([["", "what it says"], ...choices]),
    );
    this.meaning = el("label.teach-extra", {}, el("span"), this.means);
    /** @type {HTMLSelectElement} */
    this.unit = el(
      "select.teach-unit",
      { ...named("Unit of"), change: () => actions.set(name, { ...this.#spec, unit: this.unit.value }) },
      options([["", ""], ...prompt.units]),
    );
    /** @type {HTMLInputElement} */
    this.labelAt = el("input", { ...named("Label of"), placeholder: "found", change: () => this.#labelled() });
    this.labelling = el("label", {}, "Label in ", this.labelAt);
    this.fixing = button("", () => this.#switchFixed(), ".quiet.small");
    this.clear = button("Clear", () => actions.set(name, null), ".quiet.small");
    const pointing = el(
      "button.teach-name",
      { type: "button", tabindex: -1, click: () => actions.pointAt(name) },
      label,
    );
    this.element = el(
      "li.teach-row",
      { "data-reading": name },
      el("div.teach-line", {}, pointing, this.choice, this.unit, this.input),
      el("div.teach-tools", {}, this.fixing, this.clear, this.labelling),
      el("div", { id: `said-${name}` }, this.#read, this.#problems),
      this.meaning,
    );
  }

  /**
   * @param {Spec | undefined} spec
   * @param {string} address as it is written on the sheet in view
   * @param {boolean} isActive
   */
  show(spec, address, isActive) {
    const { choices, units, role, table } = this.prompt;
    const hasChanged = JSON.stringify(spec ?? {}) !== JSON.stringify(this.#spec);
    this.#spec = structuredClone(spec ?? {});
    if (hasChanged) this.#isFixed = spec?.value !== undefined;
    if (hasChanged) this.#pointsAtChoice = Boolean(spec?.at);
    // What is being typed stays, unless the sheet has just given other cells.
    if (hasChanged || !(this.input === document.activeElement || this.input.ariaInvalid)) {
      this.input.value = this.#isFixed ? [spec?.value ?? []].flat().join("; ") : address;
      this.input.ariaInvalid = null;
    }
    this.input.ariaLabel = `${this.#isFixed ? "Fixed value" : "Cells"} of ${this.title}`;
    this.input.placeholder = this.#isFixed ? "value" : table ? "range" : "cell";
    this.input.hidden = choices.length > 0 && !this.#pointsAtChoice;
    const chosen = choices.findIndex(([value]) => String(value) === String(spec?.value));
    this.choice.value = this.#pointsAtChoice ? FROM_CELL : chosen < 0 ? "" : String(chosen);
    this.unit.hidden = !spec || !units.length;
    if (spec?.unit && !units.some(([unit]) => unit === spec.unit))
      this.unit.append(...options([[spec.unit, spec.unit]]));
    this.unit.value = spec?.unit ?? "";
    this.labelAt.value = spec?.label ?? "";
    this.labelling.hidden = !spec?.at;
    this.meaning.hidden = !(choices.length && spec?.at);
    this.fixing.textContent = this.#isFixed ? "Point at cells" : "Use a fixed value";
    this.fixing.hidden = role === "answer" || choices.length > 0;
    this.clear.hidden = !spec;
    this.element.classList.toggle("is-taught", Boolean(spec));
    this.element.classList.toggle("is-active", isActive);
  }

  /**
   * @param {import("./types.js").Read | undefined} read
   * @param {import("./types.js").Problem[]} problems
   */
  tell(read, problems) {
    const values = read?.values ?? [];
    const more = values.length > MOST_VALUES ? ` … ${values.at(-1)} (${values.length} in all)` : "";
    const listed = values.slice(0, MOST_VALUES - (more ? 2 : 0)).join(" · ") + more;
    this.#read.replaceChildren(
      read?.label ? el("q", {}, read.label) : "",
      this.#isFixed ? "The same in every file" : listed && el("b", {}, listed),
    );
    this.unit.options[0].textContent = read?.unit || "as written";
    this.#word = values[0] ?? "";
    this.meaning.firstChild.textContent = `“${this.#word}” means `;
    const meant = this.prompt.choices.findIndex(([value]) => value === this.#spec.means?.[this.#word]);
    this.means.value = meant < 0 ? "" : String(meant);
    if (this.input.ariaInvalid) return;
    this.#problems.replaceChildren(...problems.map(({ level, message }) => el(`p.ws-note.is-${level}`, {}, message)));
    if (problems.some(({ level }) => level === "error")) this.element.closest("details")?.setAttribute("open", "");
  }

  /** Put the cursor where the reading is typed or chosen. */
  focus() {
    (this.input.hidden ? this.choice : this.input).focus();
    this.input.select();
  }

  /** @param {KeyboardEvent} event */
  #key(event) {
    if (event.key === "Enter") this.#typed(true);
    else if (event.key === "ArrowDown") this.actions.pointAt(this.prompt.name);
    else return;
    event.preventDefault(); // or Enter would also act where the cursor has gone, and save the form
  }

  /** @param {boolean} movesOn */
  #typed(movesOn) {
    const { name, table, role } = this.prompt;
    const text = this.input.value.trim();
    this.input.ariaInvalid = null;
    this.#problems.replaceChildren();
    const isNumber = role !== "answer" && /^[-+]?[.,]?\d[^!]*$/.test(text); // which no address is
    if (text && (this.#isFixed || isNumber)) {
      const values = table && text.includes(";") ? text.split(";").map((each) => each.trim()) : text;
      this.actions.set(name, { value: values, unit: this.#spec.unit }, movesOn);
    } else if (!this.actions.type(name, text, movesOn)) {
      this.input.ariaInvalid = "true";
      const advice = "Write a cell or range, such as B4:B9, or choose “Use a fixed value”.";
      this.#problems.append(el("p.ws-note.is-error", { role: "alert" }, advice));
    }
  }

  #switchFixed() {
    const wanted = !this.#isFixed;
    this.actions.set(this.prompt.name, null);
    if (!wanted) this.input.value = "";
    this.#isFixed = wanted;
    this.input.focus();
    this.show(undefined, "", true);
    this.input.dispatchEvent(new Event("change")); // what was typed may be just the value that is meant
  }

  #chosen() {
    const { name, choices } = this.prompt;
    const { value } = this.choice;
    const isFixed = value && value !== FROM_CELL;
    this.actions.set(name, isFixed ? { value: choices[Number(value)][0] } : null);
    this.#pointsAtChoice = value === FROM_CELL;
    this.show(isFixed ? this.#spec : undefined, "", this.#pointsAtChoice);
    if (this.#pointsAtChoice) this.actions.activate(name);
  }

  #meant() {
    const means = { ...this.#spec.means };
    if (this.means.value) means[this.#word] = this.prompt.choices[Number(this.means.value)][0];
    else delete means[this.#word];
    this.actions.set(this.prompt.name, { ...this.#spec, means });
  }

  #labelled() {
    this.actions.set(this.prompt.name, { ...this.#spec, label: this.labelAt.value.trim() });
  }
}
