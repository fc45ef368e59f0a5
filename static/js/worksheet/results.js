// The panel beside the grid: headline results, charts, findings and the working.
import { drawChart } from "../chart.js";
import { el, setChildren } from "./dom.js";
import { Glance } from "./glance.js";
import { showOutcome, showVerdict } from "./verdict.js";

const withUnit = (text, unit) => [text, unit && el("span.ws-unit", {}, ` ${unit}`)];

function stepOf(step) {
  const [numbers, answer] = step.worded ?? [step.numbers, `${step.value} ${step.unit}${step.restated && ` = ${step.restated}`}`];
  return el("li", {}, el("strong", {}, step.label), el("code", {}, step.formula), el("code", {}, numbers, " → ", el("b", {}, answer)));
}

/** The first cell of a specimen's row is its number, and has the key of the row itself. */
const areSpecimens = (rows) => rows[0].length > 1 && /\.\d+$/.test(rows[0][0].key);

/** The panel is narrow, so a few specimens with many results get a column each, and what is typed in a table beside it is left out. */
function linesOf(rows, isInTable) {
  const heading = (scope) => (shown) => el("th", { scope }, withUnit(shown.label, shown.unit));
  const value = (shown) => el("td", { "data-result": shown.key }, shown.text || "—");
  if (!areSpecimens(rows)) return [rows[0].map(heading("col")), ...rows.map((row) => row.map(value))];
  const [numbers, ...all] = rows[0].map((_, column) => rows.map((row) => row[column]));
  const found = all.filter((cells) => cells.some((shown) => shown.text));
  const results = found.filter((cells) => !cells.some((shown) => isInTable(shown.key)));
  const number = (scope) => (shown) => el("th", { scope }, shown.text);
  if (rows.length > results.length || results.length < found.length) {
    const head = [numbers, ...results].map(([shown]) => heading("col")(shown));
    return [head, ...numbers.map((shown, row) => [number("row")(shown), ...results.map((cells) => value(cells[row]))])];
  }
  return [[heading("col")(numbers[0]), ...numbers.map(number("col"))], ...results.map((cells) => [heading("row")(cells[0]), ...cells.map(value)])];
}

function inputsOf(answer) {
  const origin = (input) => (input.origin === "test" ? ["from ", el("a", { href: `/tests/${input.source}/` }, input.label)] : input.origin === "equipment" ? `from ${input.label}` : input.label);
  return Object.values(answer.inputs).map((input) => el("li", {}, `${input.name} ${input.text} ${input.unit}: `, origin(input)));
}

/** `last` follows the rest. */
function workingOf(answer, steps, last) {
  const units = answer.working.some((step) => step.restated && !step.worded) && el("p.ws-help", {}, "A formula whose numbers have no units takes g, cm³ and Mg/m³.");
  return el("div.ws-working", {}, units, el("ol", {}, steps.map(stepOf)), answer.method && el("p", {}, `Method: ${answer.method}`), el("ul", {}, inputsOf(answer)), last);
}

/** Bring a table in line with a newer one, cell by cell. Returns false, and does nothing, if their shapes differ. */
function retype(table, newer) {
  const shape = ({ className, rows }) => `${className} ${[...rows].map((row) => row.cells.length)}`;
  if (shape(table) !== shape(newer)) return false;
  const cells = table.querySelectorAll("th, td");
  newer.querySelectorAll("th, td").forEach((cell, at) => cell.isEqualNode(cells[at]) || cells[at].replaceWith(cell));
  return true;
}

export class Results {
  #tables = new Map(); // the fold of each table in the page, by its label
  #open = new Set();
  #drawn = [];
  #undrawn; // the latest charts, until they are drawn
  #pending;
  isInTable = () => false; // whether the result of this key repeats a reading in a table of the sheet
  deck; // if given, it shows the charts

  /** `findings` is the element in which the sheet's messages are read. */
  constructor(root, findings) {
    this.method = el("span.ws-method");
    this.outcome = el("button.ws-outcome", { type: "button", hidden: true, click: () => this.verdict.scrollIntoView({ block: "nearest" }) });
    this.budget = root.dataset.budget; // the address of a stored test's uncertainty budget
    this.glance = new Glance(root);
    this.headlines = el("div.ws-headlines");
    this.verdict = el("div.ws-verdict", { hidden: true });
    this.charts = el("div");
    this.others = el("div.ws-others");
    root.classList.add("ws-results");
    // The verdict's rules vary in height, so they stand under the charts, and only its word stands at the top.
    root.replaceChildren(el("div.ws-results-head", {}, el("h2", {}, "Results"), this.outcome, this.method), this.headlines, findings, this.charts, this.verdict, this.others, this.glance.root);
  }

  show(answer) {
    const result = (shown) => this.#result(answer, shown);
    const hasSpecimens = answer.tables.some(([, rows]) => areSpecimens(rows));
    this.headlines.replaceChildren(...answer.results.filter((shown) => shown.headline).map(result));
    if (this.method.title !== answer.method) this.method.textContent = this.method.title = answer.method ?? "";
    this.glance.show(answer);
    showOutcome(this.outcome, answer.verdict);
    showVerdict(this.verdict, answer.verdict, (...parts) => this.#fold(...parts));
    this.#tables = new Map(answer.tables.map(([label, rows]) => [label, this.#tableFold(label, rows, areSpecimens(rows) || !(answer.charts.length || hasSpecimens))]));
    setChildren(this.others, [
      ...answer.results.filter((shown) => !shown.headline && shown.text).map(result),
      ...[...this.#tables.values()].map(({ details }) => details),
      ...(answer.working.length ? [this.#fold("working", "Show all the working", () => workingOf(answer, answer.working))] : []),
    ]);
    this.#undrawn = answer.charts;
    this.drawInPause();
  }

  /** Drawing takes longer than a keystroke, so each answer and each key puts it off. */
  drawInPause() {
    clearTimeout(this.#pending);
    const charts = this.#undrawn;
    if (!charts) return;
    this.#pending = setTimeout(() => {
      this.#undrawn = undefined;
      if (this.deck) this.deck.show(charts);
      else this.#draw(charts);
    }, 200);
  }

  /** A fold stays as the user left it when the results change, and is filled only while open. */
  #fold(key, summary, fill, open = false) {
    const details = el("details", { open: this.#open.has(key) !== open }, el("summary", {}, summary));
    const toggled = () => {
      this.#open[details.open !== open ? "add" : "delete"](key);
      if (details.open && details.childElementCount === 1) details.append(fill());
    };
    details.addEventListener("toggle", toggled);
    toggled();
    return details;
  }

  /** A keystroke changes few cells of a long table, so one that is open stays in the page. */
  #tableFold(label, rows, open) {
    const [last, fill] = [this.#tables.get(label), () => this.#table(label, rows)];
    const table = last?.open === open && last.details.open && last.details.querySelector("table");
    return table && retype(table, fill().firstChild) ? last : { open, details: this.#fold(label, label, fill, open) };
  }

  #result(answer, shown) {
    const line = [el("span.ws-label", {}, shown.label), el("span.ws-value", { "data-result": shown.key }, shown.text ? withUnit(shown.text, shown.unit) : "—")];
    const steps = answer.working.filter((step) => step.key === shown.key);
    const budget = () => this.budget && /\d/.test(shown.text) && el("p", {}, el("a", { href: `${this.budget}?result=${shown.key}` }, "Uncertainty budget"));
    const element = steps.length ? this.#fold(shown.key, line, () => workingOf(answer, steps, budget())) : el("div", {}, el("div", {}, line));
    element.classList.add("ws-result");
    return element;
  }

  #table(label, rows) {
    const [head, ...body] = linesOf(rows, this.isInTable).map((cells) => el("tr", {}, cells));
    return el("div.ws-scroll", { tabindex: 0 }, el(areSpecimens(rows) ? "table.ws-plain.ws-specimens" : "table.ws-plain", { "aria-label": label }, el("thead", {}, head), el("tbody", {}, body)));
  }

  #draw(charts) {
    charts.forEach((chart, index) => {
      const key = JSON.stringify(chart);
      if (!this.charts.children[index]) this.charts.append(el("div.ws-chart"));
      this.charts.children[index].hidden = false;
      if (this.#drawn[index] !== key) drawChart(this.charts.children[index], chart);
      this.#drawn[index] = key;
    });
    for (const spare of [...this.charts.children].slice(charts.length)) spare.hidden = true;
  }
}
