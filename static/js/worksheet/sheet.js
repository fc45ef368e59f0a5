// A grid with its results beside it. It stores nothing: the worksheet adds saving, and a tool page only asks.
import { el } from "./dom.js";
import { Entries } from "./entries.js";
import { Grid } from "./grid.js";
import { bindKeys } from "./keys.js";
import { fillCells } from "./marks.js";
import { Messages } from "./messages.js";
import { Results } from "./results.js";

// Half a number is often impossible, so a new finding waits until the typing pauses. One that is mended goes at once.
const PAUSE_MS = 600;
const keyOf = ({ code, field }) => `${code} ${field}`;

export class Sheet {
  #typedAt = -PAUSE_MS;
  #pending;
  #marked = new Set();
  #answer;

  /** `options` are those of Grid, and `onEnd` for when Enter leaves the last cell. */
  constructor(gridRoot, resultsRoot, options) {
    this.grid = new Grid(gridRoot, options);
    this.messages = new Messages([this.grid]);
    this.results = new Results(resultsRoot, this.messages.root);
    this.results.isInTable = (key) => {
      const cell = this.grid.cells.get(this.grid.prefix + key);
      return Boolean(cell?.table && cell.control && !cell.field.shared);
    };
    this.enter = bindKeys(this.grid, options.onEnd);
    gridRoot.addEventListener("units", () => fillCells(this.grid, this.#answer));
    gridRoot.addEventListener("input", () => {
      this.#typedAt = performance.now();
      this.results.drawInPause();
    });
  }

  goTo(name) {
    this.messages.goTo(name);
  }

  /** Show what `show_answer` returned. */
  show(answer) {
    this.#answer = answer;
    fillCells(this.grid, answer);
    this.results.show(answer);
    const mark = () => {
      const wait = this.#typedAt + PAUSE_MS - performance.now();
      if (wait > 0) this.#pending = setTimeout(mark, wait);
      const findings = answer.findings.filter((finding) => wait <= 0 || this.#marked.has(keyOf(finding)));
      this.#marked = new Set(findings.map(keyOf));
      this.messages.show(findings, findings.length < answer.findings.length);
    };
    clearTimeout(this.#pending);
    mark();
  }
}

/** Draw a calculator in `root`. `calculate` takes the filled cells by name and resolves to what `show_answer` returns. */
export function mountCalculator(root, { layout, values = {}, prefix = "", calculate }) {
  const [left, right, problem] = [el("div.ws-paper"), el("div.ws-side"), el("p.ws-note.is-error.ws-problem", { role: "alert" })];
  root.replaceChildren(problem, el("div.ws-columns", {}, left, right));
  const entries = new Entries(values);
  const sheet = new Sheet(left, right, { layout, entries, prefix });
  let latest = 0;
  const refresh = async () => {
    const mine = ++latest;
    const answer = await calculate(entries.all()).catch(() => null);
    if (mine !== latest) return;
    problem.textContent = answer ? "" : "The server did not answer, so the results are out of date.";
    right.classList.toggle("is-behind", !answer);
    if (answer) sheet.show(answer);
  };
  entries.addEventListener("edit", refresh);
  refresh();
  return entries;
}
