// What the example gives as it has been taught so far: results, the curve, and the sheet's own answers beside GeoLab's.
import { drawChart } from "../chart.js";
import { el } from "../worksheet/dom.js";
import { options } from "./row.js";

/** @typedef {import("./types.js").Trial} Trial */

/** @param {import("./types.js").Shown} shown */
function resultOf({ label, text, unit }) {
  const value = el("span.ws-value", {}, text || "—", text && unit && el("span.ws-unit", {}, ` ${unit}`));
  return el("div.ws-result", {}, el("div", {}, el("span.ws-label", {}, label), value));
}

/** @param {import("./types.js").Comparison[]} comparisons */
function comparisonOf(comparisons) {
  if (!comparisons.length) return "";
  const differing = comparisons.filter(({ agrees }) => !agrees).length;
  const summary = differing ? `${differing} of ${comparisons.length} differ` : "All agree";
  const head = ["Result", "Sheet", "GeoLab"].map((words) => el("th", { scope: "col" }, words));
  const lines = comparisons.map(({ label, unit, theirs, ours, agrees }) =>
    el(
      agrees ? "tr" : "tr.differs",
      {},
      el("th", { scope: "row" }, label, unit && el("span.ws-unit", {}, ` ${unit}`), !agrees && el("b", {}, " differs")),
      el("td", {}, theirs),
      el("td", {}, ours || "—"),
    ),
  );
  const badge = el(`span.badge.${differing ? "warning" : "success"}`, {}, summary);
  const table = el("table.teach-compared", {}, el("thead", {}, el("tr", {}, head)), el("tbody", {}, lines));
  return el("div", {}, el("h3", {}, "The sheet's own answers ", badge), table);
}

export class Outcome {
  #notes = el("div");
  #remarks = el("div"); // what asks for nothing stands under the curve
  #count = el("p.ws-help");
  /** @type {HTMLSelectElement} */
  #which = el("select", { "aria-label": "Test in view", hidden: true, change: () => this.#showTest() });
  #headlines = el("div.ws-headlines");
  #chart = el("div.teach-chart", { hidden: true });
  #others = el("div");
  /** @type {import("./types.js").Tried[]} */
  #tests = [];
  #drawn = "";

  /**
   * @param {HTMLElement} root
   * @param {(name: string, answer: string) => void} onAnswer
   */
  constructor(root, onAnswer) {
    this.onAnswer = onAnswer;
    root.append(this.#count, this.#which, this.#headlines, this.#notes, this.#chart, this.#remarks, this.#others);
  }

  /**
   * @param {Trial} trial
   * @param {number} entry
   * @param {import("./types.js").Problem[]} problems those that belong to no reading in the list
   */
  show({ tests, count, questions }, entry, problems) {
    const [chosen, focused] = [this.#which.selectedIndex, document.activeElement?.id];
    this.#tests = tests.filter((test) => test.entry === entry);
    this.#which.replaceChildren(...options(this.#tests.map(({ title }, at) => [String(at), title])));
    this.#which.selectedIndex = Math.max(0, Math.min(chosen, this.#tests.length - 1));
    this.#which.hidden = this.#tests.length < 2;
    this.#count.textContent = count > 1 ? `This file gives ${count} tests.` : "";
    if (!this.#tests.length) this.#count.textContent = "The results and the curve appear here as you point.";
    const notes = [
      ...questions.map((each) => this.#question(each)),
      ...problems.map(({ level, message }) => el(`p.ws-note.is-${level}`, {}, message)),
    ];
    this.#notes.replaceChildren(...notes.filter((note) => !note.matches(".is-info")));
    this.#remarks.replaceChildren(...notes.filter((note) => note.matches(".is-info")));
    if (focused?.startsWith("question-")) document.getElementById(focused)?.focus();
    this.#showTest();
  }

  /** @param {import("./types.js").Question} question */
  #question({ name, message, choices, answer }) {
    const select = el("select", { id: `question-${name}` }, options([["", "Choose…"], ...choices]));
    select.value = answer;
    select.addEventListener("change", () => this.onAnswer(name, select.value));
    return el(`label.ws-note.question.is-${answer ? "info" : "warning"}`, {}, message, select);
  }

  #showTest() {
    const { method = "", results = [], charts = [], comparisons = [] } = this.#tests[this.#which.selectedIndex] ?? {};
    this.#headlines.replaceChildren(...results.filter(({ headline }) => headline).map(resultOf));
    const others = results.filter(({ headline, text }) => !headline && text);
    this.#others.replaceChildren(comparisonOf(comparisons), ...others.map(resultOf), el("p.ws-help", {}, method));
    this.#chart.hidden = !charts.length;
    const drawn = JSON.stringify(charts[0]);
    if (charts.length && drawn !== this.#drawn) drawChart(this.#chart, charts[0]);
    this.#drawn = drawn;
  }
}
