// Laying out the usual stresses: each load double the last, and then an unloading.
import { ask, button, el } from "../worksheet/dom.js";
import { STAGES, STRESS, Stage } from "./stage.js";

/** @typedef {import("../worksheet/types.js").Grid} Grid */

/** @type {Record<string, number[]>} the first and the highest, by unit */
const USUAL = { kPa: [25, 1600], psf: [250, 32000], tsf: [0.25, 16], psi: [2, 256], "kgf/cm²": [0.25, 16] };
const UNLOADINGS = { 4: "To a quarter each time", 2: "To a half each time", 0: "None" };
const SLACK = 1.001;

/** @param {string} text */
const numberIn = (text) => Number(text.replace(",", "."));

/**
 * @param {number} first
 * @param {number} highest
 * @param {number} divisor of each unloading, or 0 for none
 * @param {number} lowest where the unloading ends
 */
function doubling(first, highest, divisor, lowest) {
  if (!(first > 0 && highest >= first && highest / first < 2 ** 20)) return [];
  const stresses = [];
  for (let stress = first; stress * SLACK < highest; stress *= 2) stresses.push(stress);
  stresses.push(highest);
  if (!divisor || highest <= lowest) return stresses;
  for (let stress = highest / divisor; stress > lowest * SLACK; stress /= divisor) stresses.push(stress);
  return [...stresses, lowest];
}

/** @param {Grid} grid */
function layOut(grid) {
  const stages = Stage.all(grid);
  const last = stages.findLast((stage) => stage.has(STRESS) || stage.has("flooded"));
  const from = last ? last.index + 1 : 0;
  const unit = stages[0].cell(STRESS)?.field.unit ?? "";
  const [usualFirst, usualHighest] = USUAL[unit] ?? USUAL.kPa;
  const start = 2 * numberIn(last?.text(STRESS) ?? "") || usualFirst;
  const [first, highest] = [start, Math.max(start, usualHighest)].map((value) =>
    el("input", { type: "text", inputmode: "decimal", autocomplete: "off", value }),
  );
  const options = Object.entries(UNLOADINGS).map(([value, words]) => el("option", { value }, words));
  const unloading = el("select", {}, options.reverse());
  const list = el("input", { type: "text", autocomplete: "off", maxlength: 1000 });
  const field = (/** @type {string} */ label, /** @type {HTMLElement} */ control) =>
    el("label.ws-field", {}, el("span.ws-label", {}, label), control);
  const fields = [field(`First (${unit})`, first), field(`Highest (${unit})`, highest), field("Unloading", unloading)];
  const propose = () => {
    const lowest = numberIn(stages[0].text(STRESS)) || numberIn(first.value);
    const stresses = doubling(numberIn(first.value), numberIn(highest.value), Number(unloading.value), lowest);
    list.value = stresses.map((stress) => Number(stress.toPrecision(6))).join("  ");
  };
  propose();

  function confirm() {
    const texts = list.value.split(/[;\s]+/).filter(Boolean);
    const stresses = texts.map((/** @type {string} */ text) => text.replace(/,$/, ""));
    const most = grid.layout.find(({ name }) => grid.prefix + name === STAGES)?.most_rows ?? 0;
    if (!stresses.length || !stresses.every((/** @type {string} */ text) => numberIn(text) >= 0)) {
      throw new Error("Give the stresses as numbers, with spaces between them.");
    }
    if (from + stresses.length > most) throw new Error(`A test has at most ${most} stages.`);
    /** @type {Record<string, string>} */
    const cells = {};
    for (const [at, text] of stresses.entries()) cells[new Stage(grid, from + at).name(STRESS)] = text;
    grid.entries.set(cells);
  }
  const body = [
    el("div.hd-values", { input: propose }, fields),
    field(`Stresses from stage ${from + 1} on (${unit})`, list),
    el("p.ws-help", {}, "Change the list as you need, as for a seating load or a loop. Spaces part the stages."),
  ];
  const dialog = ask({ title: "Lay out the stresses", body, action: "Lay out", confirm });
  dialog.classList.add("hd-dialog", "st-dialog");
  first.select();
  return dialog;
}

/**
 * @param {Grid} grid
 * @param {() => void} onDone
 */
export const stressesButton = (grid, onDone) =>
  button("Lay out stresses…", () => layOut(grid).addEventListener("close", onDone), ".small");
