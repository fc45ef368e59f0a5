// A grid with its results beside it. It stores nothing: the worksheet adds saving, and a tool page only asks.
import { el } from "./dom.js";
import { Entries } from "./entries.js";
import { Grid } from "./grid.js";
import { bindKeys, focusCell } from "./keys.js";
import { fillCells, markFindings } from "./marks.js";
import { Results } from "./results.js";

// Half a number is often impossible, so a new finding waits until the typing pauses. One that is mended goes at once.
const PAUSE_MS = 600;
const keyOf = ({ code, field }) => `${code} ${field}`;

export class Sheet {
  #typedAt = -PAUSE_MS;
  #pending;
  #marked = new Set();

  /** `options` are those of Grid. */
  constructor(gridRoot, resultsRoot, options) {
    this.grid = new Grid(gridRoot, options);
    this.grids = [this.grid];
    this.results = new Results(resultsRoot, (name) => this.goTo(name));
    bindKeys(this.grid);
    gridRoot.addEventListener("input", () => (this.#typedAt = performance.now()));
  }

  goTo(name) {
    const cells = this.grids.flatMap((grid) => [...grid.cells.values()]);
    focusCell(cells.find((cell) => cell.control && `${cell.name}.`.startsWith(`${name}.`)));
  }

  /** Show what `show_answer` returned. */
  show(answer) {
    fillCells(this.grid, answer);
    this.results.show(answer);
    const mark = () => {
      const wait = this.#typedAt + PAUSE_MS - performance.now();
      if (wait > 0) this.#pending = setTimeout(mark, wait);
      const findings = answer.findings.filter((finding) => wait <= 0 || this.#marked.has(keyOf(finding)));
      this.#marked = new Set(findings.map(keyOf));
      for (const grid of this.grids) markFindings(grid, findings);
      this.results.showFindings(findings);
    };
    clearTimeout(this.#pending);
    mark();
  }
}

/** Draw a calculator in `root`. `calculate` takes the filled cells by name and resolves to what `show_answer` returns. */
export function mountCalculator(root, { layout, values = {}, prefix = "", calculate }) {
  const [left, right, problem] = [el("div.ws-paper"), el("div.ws-side"), el("p.ws-note.is-error", { role: "alert" })];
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
