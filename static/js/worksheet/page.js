// The worksheet page.
import { mountBalance } from "./balance.js";
import { choose, strand } from "./conflict.js";
import { el, pageData } from "./dom.js";
import { Entries } from "./entries.js";
import { offerEquipment } from "./equipment.js";
import { Grid } from "./grid.js";
import { bindKeys, firstBlank, focusCell } from "./keys.js";
import { mountLoading } from "./load.js";
import { showQuestions } from "./questions.js";
import { Saver } from "./saver.js";
import { Sheet } from "./sheet.js";
import { bindSteps } from "./steps.js";
import { mountTimer } from "./timer.js";

const config = pageData("worksheet");
const part = (name) => document.getElementById(`ws-${name}`);
const entries = new Entries(config.state.values);
const shared = { entries, locked: !config.state.editable, engineer: config.engineer };

const sheet = new Sheet(part("readings"), part("results"), { ...shared, layout: config.layout, prefix: "readings.", title: "Readings" });
const header = new Grid(part("header"), { ...shared, layout: config.header, moreLabel: "More details" });
const firstReading = () => firstBlank(sheet.grid);
bindKeys(header, () => focusCell(firstReading()));
sheet.grids.push(header);

function labelOf(name) {
  const cell = sheet.grid.cells.get(name) ?? header.cells.get(name);
  if (cell) return `${cell.label} ${cell.field.unit ?? ""}`;
  // A row that only the other sheet has.
  const [, row] = /\.(\d+)\./.exec(name) ?? [];
  const first = row && sheet.grid.cells.get(name.replace(`.${row}.`, ".0."));
  return first ? first.label.replace(" 1,", ` ${Number(row) + 1},`) : name;
}

/** A choice is stored by its key, which means nothing to the reader. */
function wordsOf(name, text) {
  const { field } = sheet.grid.cells.get(name) ?? header.cells.get(name) ?? {};
  return field?.choices?.find(([value]) => String(value) === text)?.[1] ?? text;
}

/** A test made since the page was opened is not yet among the choices of its cell. */
function useSource({ id, kind, title }) {
  const control = header.cells.get(`uses.${kind}`)?.control;
  if (control && ![...control.options].some((option) => option.value === id)) control.append(el("option", { value: id }, title));
  entries.set({ [`uses.${kind}`]: id });
}

function show(state) {
  const rejected = Object.entries(state.rejected).map(([field, message]) => ({ code: "invalid", level: "error", field, message }));
  // A question stands above the sheet, with its candidates.
  const findings = state.answer.findings.filter(({ message }) => !state.questions.some((question) => question.message === message));
  sheet.show({ ...state.answer, findings: [...rejected, ...findings] });
  showQuestions(part("questions"), state.questions, state.editable ? useSource : null);
  part("method").textContent = state.answer.method;
  part("water")?.setAttribute("href", state.waterTool);
  part("status").textContent = state.statusLabel;
  part("status").className = `badge ${state.status}`;
  if (state.editable !== config.state.editable) location.reload();
}

function say(state, words) {
  if (!config.state.editable && state === "saved") words = "";
  part("saving").dataset.state = state;
  part("saving").replaceChildren(words, state === "signed-out" ? el("a", { href: "/sign-in/", target: "_blank" }, " Open the sign-in page") : "");
  part("results").classList.toggle("is-behind", !["saved", "saving"].includes(state));
}

show(config.state);
const saver = new Saver(entries, config, { show, say, choose: (rows) => choose(rows, labelOf, wordsOf), strand: (changes, state) => strand(changes, state, labelOf) });
bindSteps(config, saver, (words) => (part("problem").textContent = words));
entries.addEventListener("edit", () => (part("problem").textContent = ""));

if (config.state.editable) {
  offerEquipment(sheet.grid, config.equipment);
  mountLoading(part("load"), entries, config, labelOf);
  mountBalance(part("tools"), sheet.grid);
  if (sheet.grid.cells.has("readings.started_at")) mountTimer(part("timer"), sheet, entries, config.schedules);
  if (matchMedia("(pointer: fine)").matches) firstReading()?.control.focus({ preventScroll: true });
}
performance.mark("worksheet-ready");
