// The worksheet of a test that is loaded in stages. No other sheet fetches this folder.
import { allStagesButton } from "../recordings/slots.js";
import { el } from "../worksheet/dom.js";
import { focusCell } from "../worksheet/order.js";
import { mountTimer } from "../worksheet/timer.js";
import { StageCharts } from "./charts.js";
import { STAGES, STRESS, Stage } from "./stage.js";
import { Steering } from "./steering.js";
import { stressesButton } from "./stresses.js";
import { Times } from "./times.js";
import { stageTiming } from "./timing.js";

/** @typedef {import("../worksheet/types.js").Grid} Grid */

/**
 * @typedef {object} Sheet
 * @property {Grid} grid
 * @property {import("../worksheet/enter.js").EnterKey} enter
 * @property {{ deck: any }} results
 * @property {(name: string) => void} goTo
 */

/** @typedef {{ stageCharts: string, schedules: Record<string, number[]>, state: { units: string } }} Config */

/**
 * A tab shows its stage's stress, so that twenty of them can be told apart.
 * @param {Grid} grid
 */
function labelTabs(grid) {
  for (const stage of Stage.all(grid)) {
    const { tab } = stage;
    const label = tab?.querySelector("b") ?? tab?.appendChild(el("b"));
    const [stress, unit] = [stage.text(STRESS).slice(0, 12), stage.cell(STRESS)?.field.unit];
    const words = stage.has("flooded") ? "Flooded" : /\d$/.test(stress) ? `${stress} ${unit}` : stress || "–";
    if (label.textContent !== ` ${words}`) label.textContent = ` ${words}`;
    tab?.classList.toggle("is-planned", !stage.isBegun);
  }
}

/**
 * @param {Sheet} sheet
 * @param {Config} config
 * @param {HTMLElement} timer
 */
export function mountStages(sheet, config, timer) {
  const { grid } = sheet;
  const section = grid.places.get(STAGES)?.closest(".ws-section");
  const charts = new StageCharts(sheet.results.deck, config.stageCharts, config.state.units);
  sheet.results.deck = charts;
  if (!section) return;
  const times = grid.locked ? undefined : new Times(grid, config.schedules);
  let opened = new Stage(grid, 0);
  section.classList.add("st-stages");
  section.addEventListener("tab", (event) => {
    opened = new Stage(grid, /** @type {CustomEvent<number>} */ (event).detail);
    times?.open(opened);
    charts.open(opened.index);
  });
  for (const event of ["edit", "rebase"]) grid.entries.addEventListener(event, () => labelTabs(grid));
  labelTabs(grid);
  if (!times) return;

  const steering = new Steering(grid, times);
  sheet.enter.steering = steering;
  times.open(opened);
  const goOn = () => focusCell(steering.amend(opened.cell(STRESS)));
  grid.places.get(STAGES)?.after(stressesButton(grid, goOn), ...allStagesButton(section));
  mountTimer(
    timer,
    sheet,
    stageTiming(grid, times, () => opened),
  );
  section.querySelector(".ws-tabs")?.after(timer);
  const latest = Stage.latest(grid);
  if (!latest?.has("started_at")) return;
  latest.tab?.click();
  if (!location.hash) section.scrollIntoView();
}
