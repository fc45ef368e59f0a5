// The worksheet page.
import { mountBalance } from "./balance.js";
import { choose, strand } from "./conflict.js";
import { el, pageData, setText } from "./dom.js";
import { Entries } from "./entries.js";
import { offerEquipment } from "./equipment.js";
import { Grid } from "./grid.js";
import { bindKeys, focusCell } from "./keys.js";
import { mountLoading } from "./load.js";
import { showQuestions } from "./questions.js";
import { Saver } from "./saver.js";
import { Sheet } from "./sheet.js";
import { bindSteps } from "./steps.js";
import { mountTimer, sedimentation } from "./timer.js";

const config = pageData("worksheet");
const part = (name) => document.getElementById(`ws-${name}`);
const entries = new Entries(config.state.values);
const shared = { entries, locked: !config.state.editable, engineer: config.engineer };

const phone = matchMedia("(max-width: 40rem)");
const setup = { title: config.copiedSetup ? "Set-up, as last time" : "Set-up", takes: (field) => field.setup };
// Digits that follow the last reading must not be added to it, and a second Enter must not submit the test.
const leaveReadings = () => (part("step-note") ? part("step-note").focus() : document.activeElement.blur());

// Only the tests in a loading frame fetch these.
const [recordings, handles, stages] = config.recordings ? await Promise.all([import("../recordings/slots.js"), import("../handles/deck.js"), config.stageCharts && import("../stages/mount.js")]) : [];

const sheet = new Sheet(part("readings"), part("results"), {
  ...shared,
  layout: config.layout,
  prefix: "readings.",
  moreLabel: null,
  fold: setup,
  unitsKey: `${config.user}.${config.state.units}.${config.kind}`,
  sieveNames: config.sieveNames,
  onEnd: leaveReadings,
  onRecordable: (grid, table) => recordings.mountSlot(grid, table, config),
});
const header = new Grid(part("header"), { ...shared, layout: config.header, moreLabel: "More details", fold: phone.matches && { title: "Details", takes: () => true } });
bindKeys(header, () => focusCell(sheet.enter.start()));
sheet.messages.watch(header);
const questions = el("div", { id: "ws-questions" });
sheet.results.charts.before(questions);
if (handles) sheet.results.deck = new handles.ChartDeck(sheet.results.charts, sheet.grid, config);
if (stages) stages.mountStages(sheet, config, part("timer"));
let sources;

function labelOf(name) {
  const cell = sheet.grid.cells.get(name) ?? header.cells.get(name);
  if (cell) return `${cell.label} ${cell.field.unit ?? ""}`;
  if (name.endsWith("recording")) return recordings.labelOf(name);
  // A row that only the other sheet has.
  const [, row] = /\.(\d+)\./.exec(name) ?? [];
  const first = row && sheet.grid.cells.get(name.replace(`.${row}.`, ".0."));
  return first ? first.label.replace(" 1,", ` ${Number(row) + 1},`) : name;
}

/** A choice is stored by its key, which means nothing to the reader. */
function wordsOf(name, text) {
  if (text && name.endsWith("recording")) return recordings.entryInWords(text);
  const { field } = sheet.grid.cells.get(name) ?? header.cells.get(name) ?? {};
  return field?.choices?.find(([value]) => String(value) === text)?.[1] ?? text;
}

/** A test made since the page was opened is not yet among the choices of its cell. */
function useSource({ id, kind, title }) {
  const control = header.cells.get(`uses.${kind}`)?.control;
  if (control && ![...control.options].some((option) => option.value === id)) control.append(el("option", { value: id }, title));
  entries.set({ [`uses.${kind}`]: id });
}

/** Enter passes over linked values. They are noted only when a source is chosen, so that it never races a reply. */
function noteLinked({ values, answer }) {
  const chosen = JSON.stringify(Object.entries(values).filter(([name]) => name.startsWith("uses.")));
  if (chosen === sources) return;
  sources = chosen;
  sheet.grid.linked = new Set(Object.keys(answer.inputs).filter((path) => answer.inputs[path].origin === "test").map((path) => `readings.${path}`));
}

function show(state) {
  const rejected = Object.entries(state.rejected).map(([field, message]) => ({ code: "invalid", level: "error", field, message }));
  // A question has a card of its own, with its candidates.
  const isQuestion = ({ message }) => state.questions.some((question) => question.message === message);
  const findings = state.answer.findings.map((finding) => (isQuestion(finding) ? { ...finding, message: "Several tests could supply a value. They are compared under Results." } : finding));
  noteLinked(state);
  sheet.show({ ...state.answer, findings: [...rejected, ...findings] });
  showQuestions(questions, state.questions, state.editable ? useSource : null);
  part("water")?.setAttribute("href", state.waterTool);
  setText(part("status"), state.statusLabel);
  part("status").className = `badge ${state.status}`;
  if (state.editable !== config.state.editable) location.reload();
}

function say(state, words) {
  if (!config.state.editable && state === "saved") words = "";
  part("saving").dataset.state = state;
  part("saving").replaceChildren(words, state === "signed-out" ? el("a", { href: "/sign-in/", target: "_blank" }, " Open the sign-in page") : "");
  part("results").classList.toggle("is-behind", !["saved", "saving"].includes(state));
}

/** Whether there are results, and nothing is said against the set-up. */
function calculates() {
  const isSetup = (name) => sheet.grid.fold.element.contains(sheet.grid.cells.get(name)?.box ?? null);
  const { findings, results } = config.state.answer;
  return results.some(({ headline, text }) => headline && text) && !findings.some(({ field }) => isSetup(field));
}

const isFinished = () => calculates() && !config.state.answer.findings.some(({ code }) => code === "incomplete");

show(config.state);
const saver = new Saver(entries, config, { show, say, choose: (rows) => choose(rows, labelOf, wordsOf), strand: (changes, state) => strand(changes, state, labelOf) });
bindSteps(config, saver, (words) => (part("problem").textContent = words));
for (const event of ["input", "pointerdown"]) addEventListener(event, () => (part("problem").textContent = ""));

if (config.state.editable) {
  offerEquipment(sheet.grid, config.equipment);
  mountLoading(part("load"), entries, config, labelOf, part("tools"));
  const placeLoading = () => (phone.matches ? part("menu").prepend(part("load")) : part("menu").closest(".menu").before(part("load")));
  phone.addEventListener("change", placeLoading);
  placeLoading();
  mountBalance(part("balance"), part("tools"), sheet.grid);
  if (sheet.grid.cells.has("readings.started_at")) {
    mountTimer(part("timer"), sheet, sedimentation(sheet.grid, config.schedules));
    sheet.grid.places.get("readings.rows").closest(".ws-section").before(part("timer"));
  }
  if (sheet.grid.fold?.lacksSomething && !calculates()) sheet.grid.fold.open();
  if (matchMedia("(pointer: fine)").matches) {
    // A later specimen's spare row or optional cell is no reason to turn a finished sheet to its tab.
    const first = sheet.enter.start();
    if (!(isFinished() && first?.box.closest(".is-behind-tab"))) focusCell(first, { preventScroll: true });
    part("readings").addEventListener("preset", ({ target }) => focusCell(sheet.enter.start(target.closest(".ws-panel"))));
  }
}
performance.mark("worksheet-ready");
