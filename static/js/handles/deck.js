// The charts of a test in a loading frame: one at a time beside the readings, or all at once across the page.
import { drawChart, fitChart } from "../chart.js";
import { button, el } from "../worksheet/dom.js";
import { Judgements } from "./judgements.js";
import { HandleLayer } from "./layer.js";
import { BY_HAND, reopeningButton } from "./reopening.js";

/** @typedef {import("./types.js").Chart} Chart */
/** @typedef {import("../worksheet/types.js").Grid} Grid */
/** @typedef {import("./reopening.js").Config & { engineer: boolean, state: { status: string } }} Config */

const HINT =
  "Drag a ring to set that value by hand, or click it to type the value. From the keyboard: arrows, then Enter.";
const wideScreen = matchMedia("(min-width: 62.01rem)");

const DRAWN_AT_ONCE = 4; // before the page gets a turn

/** @param {string} title */
const sortOf = (title) => title.split(":").at(-1);

/** One chart, with its button among the choices. */
class Figure {
  #drawn = "";
  #isFollowed = false;

  /**
   * @param {string} title
   * @param {() => void} choose
   * @param {Judgements} judgements
   */
  constructor(title, choose, judgements) {
    this.choice = el("button", { type: "button", click: choose }, title.replace(/,.*:/, ":")); // without a stage's stress
    this.plot = el("div.ws-chart");
    this.layer = judgements.mayChange ? new HandleLayer(this.plot, judgements) : undefined;
    this.element = el("div.hd-figure", {}, el("h3", {}, title), el("div.hd-plot", {}, this.plot, this.layer?.element));
    new ResizeObserver(() => fitChart(this.plot)).observe(this.plot);
  }

  /** @param {Chart} chart */
  async draw(chart) {
    const key = JSON.stringify(chart);
    if (key !== this.#drawn) {
      this.#drawn = key;
      await drawChart(this.plot, chart);
    }
    if (key !== this.#drawn || !this.plot.on) return;
    if (!this.#isFollowed) this.plot.on("plotly_afterplot", () => this.layer?.redraw());
    this.#isFollowed = true;
    this.layer?.show(chart);
  }
}

export class ChartDeck {
  /** @type {Map<string, Figure>} */
  #figures = new Map();
  /** @type {Chart[]} */
  #charts = [];
  #chosen = "";
  showsAll = false;
  onSpread = () => {}; // all the charts are asked for, or one again
  /** @type {Map<string, Figure>} those of stages whose tabs have been left too */
  #made = new Map();
  #drawings = 0;
  #isAskedFor = location.hash === BY_HAND;
  #choices = el("div.hd-choices", { role: "group", "aria-label": "Charts" });
  #all = button("All charts", () => this.#spread(!this.showsAll), ".small.hd-all");
  #stage = el("div.hd-stage");
  #foot = el("div.hd-foot");

  /**
   * @param {HTMLElement} root
   * @param {Grid} grid
   * @param {Config} config
   */
  constructor(root, grid, config) {
    this.root = root;
    this.judgements = new Judgements(grid, config.engineer && !grid.locked);
    if (this.judgements.mayChange) {
      this.#foot.append(el("p.ws-help", { id: "hd-hint" }, HINT));
      root.addEventListener("keydown", (event) => undoFromKeys(event, grid));
    } else if (config.engineer && config.state.status === "submitted") {
      this.#foot.append(el("p.ws-help", {}, "If you would read the curves otherwise:"), reopeningButton(config));
    }
    root.classList.add("hd-deck");
    root.tabIndex = -1;
    root.hidden = true;
    root.append(el("div.hd-head", {}, this.#choices, this.#all), this.#stage, this.#foot, this.judgements.element);
    wideScreen.addEventListener("change", () => this.#spread(false));
  }

  /** @param {Chart[]} charts */
  show(charts) {
    const titles = charts.map(({ title }) => title);
    if (String(titles) !== String([...this.#figures.keys()])) this.#arrange(titles);
    this.#charts = charts;
    this.root.hidden = !charts.length;
    this.judgements.show(charts.flatMap((chart) => chart.handles));
    if (this.#isAskedFor) this.#open();
    else this.#spread(this.showsAll && charts.length > 0);
  }

  /** The engineer came here to set something by hand. */
  #open() {
    this.#isAskedFor = false;
    history.replaceState(null, "", location.pathname);
    this.#spread(wideScreen.matches && this.#charts.length > 0);
    this.root.scrollIntoView({ block: "nearest" });
    this.#foot.querySelector("button")?.click();
  }

  /** @param {string[]} titles */
  #arrange(titles) {
    const choose = (/** @type {string} */ title) => () => {
      this.#chosen = title;
      this.#draw();
    };
    for (const title of titles) {
      if (!this.#made.has(title)) this.#made.set(title, new Figure(title, choose(title), this.judgements));
    }
    this.#figures = new Map(titles.map((title) => [title, /** @type {Figure} */ (this.#made.get(title))]));
    const figures = [...this.#figures.values()];
    this.#choices.replaceChildren(...figures.map((figure) => figure.choice));
    this.#stage.replaceChildren(...figures.map((figure) => figure.element));
  }

  /** @param {boolean} showsAll */
  #spread(showsAll) {
    const isNew = showsAll !== this.showsAll;
    this.showsAll = showsAll;
    const more = this.#charts.length > 1 ? "All charts" : "Enlarge";
    this.#all.textContent = showsAll ? "Back to the readings" : more;
    this.root.closest(".ws-columns")?.classList.toggle("shows-all-charts", showsAll);
    this.#draw();
    if (isNew) this.onSpread();
  }

  /** Only what is in sight is drawn, so that seven charts cost a keystroke no more than one. */
  #draw() {
    // On another stage's tab, the same construction stays chosen.
    const chosen =
      this.#charts.find(({ title }) => title === this.#chosen) ??
      this.#charts.find(({ title }) => sortOf(title) === sortOf(this.#chosen)) ??
      this.#charts[0];
    const shown = this.showsAll ? this.#charts : [chosen];
    for (const chart of this.#charts) {
      const figure = /** @type {Figure} */ (this.#figures.get(chart.title));
      figure.choice.ariaPressed = String(chart === chosen);
      figure.element.classList.toggle("is-of-stage", chart.stage !== undefined);
      figure.element.hidden = !shown.includes(chart);
    }
    this.#drawInTurn(shown.filter(Boolean));
    this.#foot.hidden = !this.#charts.some((chart) => chart.handles.length);
    const hasHandles = shown.some((chart) => chart?.handles.length);
    this.#foot.classList.toggle("is-idle", this.judgements.mayChange && !hasHandles);
  }

  /** @param {Chart[]} charts */
  async #drawInTurn(charts) {
    const mine = ++this.#drawings;
    for (let from = 0; from < charts.length && mine === this.#drawings; from += DRAWN_AT_ONCE) {
      const some = charts.slice(from, from + DRAWN_AT_ONCE);
      await Promise.all(some.map((chart) => this.#figures.get(chart.title)?.draw(chart)));
      await new Promise((resolve) => setTimeout(resolve));
    }
  }
}

/**
 * @param {KeyboardEvent} event
 * @param {Grid} grid
 */
function undoFromKeys(event, { entries }) {
  const key = event.key.toLowerCase();
  if (!(event.ctrlKey || event.metaKey) || !["z", "y"].includes(key)) return;
  event.preventDefault();
  if (key === "y" || event.shiftKey) entries.redo();
  else entries.undo();
}
