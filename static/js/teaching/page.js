// The page on which a form is taught.
import { el, pageData } from "../worksheet/dom.js";
import { Book } from "./book.js";
import { Lesson } from "./lesson.js";
import { Outcome } from "./outcome.js";
import { Pointing } from "./pointing.js";
import { nextAfter, promptsOf } from "./prompts.js";
import { Readings } from "./readings.js";
import { request } from "./requests.js";
import { Tests } from "./tests.js";

/** @type {import("./types.js").Config} */
const config = pageData("teaching");
const part = (/** @type {string} */ name) => /** @type {HTMLElement} */ (document.getElementById(`teach-${name}`));
const formName = /** @type {HTMLInputElement} */ (part("name"));
const byTouch = matchMedia("(pointer: coarse)");

/** @type {Record<string, import("./types.js").Catalogue>} */
const catalogues = pageData("catalogues");
/** @type {import("./types.js").Trial} */
let trial = { read: {}, problems: [], questions: [], tests: [], count: 0 };
let tried = ""; // what was last sent for a trial

const lesson = new Lesson(config);
const prompts = () => promptsOf(catalogues[lesson.entry.kind], lesson.entry);
const book = new Book(config, part, (range, gesture) => {
  const wasDone = !lesson.state.active;
  pointing.point(range, gesture);
  if (gesture === "enter" && wasDone) goToList();
});
const pointing = new Pointing(lesson, book, prompts);
const tests = new Tests(lesson, part, config.kinds, (kind, number) => begin(kind, number).catch(complain));
const outcome = new Outcome(part("outcome"), (name, answer) =>
  lesson.change((state) => Object.assign(state.answers, { [name]: answer })),
);
const readings = new Readings(part("readings"), {
  activate,
  pointAt(name) {
    activate(name);
    book.viewer.focus();
    part("pointer").scrollIntoView({ block: "nearest" });
  },
  set(name, spec, movesOn) {
    pointing.set(name, spec, Boolean(movesOn));
    if (movesOn) goToList();
  },
  type(name, address, movesOn) {
    const isAddress = pointing.type(name, address, movesOn);
    if (isAddress && movesOn) goToList();
    return isAddress;
  },
});

/** @param {Error | null} error */
function complain(error) {
  part("problem").textContent = error ? `${error.message} What you have taught is kept.` : "";
}

/** Put the cursor at the reading that is asked for, or at the form's name once none is. */
function goToList() {
  const row = readings.rows.get(lesson.state.active);
  if (row) return row.focus();
  formName.focus();
  formName.select();
}

/** @param {string} name */
function activate(name) {
  if (name === lesson.state.active) return;
  pointing.startAfresh();
  lesson.state.active = name;
  const range = lesson.rangeOf(lesson.entry.cells[name]);
  if (range) book.goTo(range);
  show();
}

/** @param {string} kind */
async function catalogueOf(kind) {
  catalogues[kind] ??= await request(`${config.urls.prompts}&kind=${kind}`);
  return catalogues[kind];
}

/**
 * Start a test from the cells that the guesser is sure of.
 * @param {string} kind
 * @param {number} number
 */
async function begin(kind, number) {
  const { sure } = await catalogueOf(kind);
  lesson.change((state) => {
    const isRepeat = state.entries.some((other, at) => at !== number && other.kind === kind);
    const details = Object.entries(state.entries[number]?.cells ?? {}).filter(([name]) => name.startsWith("@"));
    const cells = { ...(isRepeat ? {} : structuredClone(sure)), ...Object.fromEntries(details) };
    state.entries[number] = { kind, cells, specimens: 0 };
    state.entry = number;
    state.active = nextAfter(prompts(), lesson.entry, number ? "@tested_on" : ""); // later tests share the details
  });
}

/** @param {import("./types.js").Prompt | undefined} prompt */
function instruction(prompt) {
  if (!prompt)
    return [
      el("strong", {}, "Check the results, then save."),
      el("small", {}, "To change a reading, choose it in the list."),
    ];
  const [click, end] = byTouch.matches ? ["Tap", "Tap"] : ["Click", "Shift-click"];
  const hasModel = prompts().some(
    ({ name, table }) => table === prompt.table && lesson.entry.cells[name]?.at?.includes(":"),
  );
  let how = `${click} the cell that holds it, not its label.`;
  if (prompt.table)
    how = byTouch.matches ? "Tap its first value, then its last." : "Drag over its values, without their heading.";
  if (prompt.table && hasModel) how = `${click} its first value, and the rest follow.`;
  if (pointing.waitsForEnd) how = `${end} its last value, or choose Next if there is only one.`;
  const where = prompt.table && el("span.muted", {}, ` in ${prompt.group}`);
  return [el("span", {}, "Point at ", el("strong", {}, prompt.label), where), el("small", {}, how)];
}

function show() {
  const { entry, state } = lesson;
  const all = prompts();
  tests.show(catalogues[entry.kind].specimen);
  readings.arrange(all, entry, state.entry);
  for (const [name, row] of readings.rows) {
    const range = lesson.rangeOf(entry.cells[name]);
    row.show(entry.cells[name], range ? book.shown(range) : "", name === state.active);
  }
  part("prompt").replaceChildren(...instruction(all.find(({ name }) => name === state.active)));
  part("skip").textContent = state.active in entry.cells ? "Next" : "Skip";
  part("skip").toggleAttribute("disabled", !state.active);
  part("undo").toggleAttribute("disabled", !lesson.canUndo);
  showTrial();
  readings.reveal(state.active);
}

/** @param {import("./types.js").Problem} problem */
const inOtherTest = (problem) => ({ ...problem, message: `Test ${Number(problem.entry) + 1}: ${problem.message}` });

function showTrial() {
  const { entry, state } = lesson;
  const problemsOf = (/** @type {string} */ name) => trial.problems.filter(({ key }) => key === lesson.keyOf(name));
  for (const [name, row] of readings.rows) {
    row.tell(trial.read[lesson.keyOf(name)], problemsOf(name));
  }
  const listed = new Set([...readings.rows.keys()].map((name) => lesson.keyOf(name)));
  const elsewhere = trial.problems
    .filter(
      ({ key, level, entry }) => !listed.has(key) && (level === "error" || (entry ?? state.entry) === state.entry),
    )
    .map((each) => (each.entry === null || each.entry === state.entry ? each : inOtherTest(each)));
  outcome.show(trial, state.entry, elsewhere);
  const marks = prompts().flatMap(({ name, label, role }) => {
    const range = lesson.rangeOf(entry.cells[name]);
    const isWrong = problemsOf(name).some(({ level }) => level === "error");
    return range ? [{ range, label, tone: isWrong ? "wrong" : role }] : [];
  });
  book.mark(marks);
}

const taught = () => ({ kind: lesson.state.entries[0].kind, cells: lesson.cells(), answers: lesson.state.answers });

async function tryOut() {
  const sent = JSON.stringify(taught());
  if (sent === tried) return;
  tried = sent;
  part("outcome").ariaBusy = "true";
  try {
    const answer = await request(config.urls.trial, taught());
    if (sent !== tried) return;
    trial = answer;
    complain(null);
    showTrial();
  } catch (error) {
    if (sent !== tried) return;
    tried = "";
    complain(/** @type {Error} */ (error));
  }
  part("outcome").ariaBusy = "false";
}

/** @param {SubmitEvent} event */
async function save(event) {
  event.preventDefault();
  if (part("save").ariaDisabled) return;
  part("save").ariaDisabled = "true";
  try {
    const version = event.submitter === part("save-new") ? null : config.version;
    const { next } = await request(config.urls.save, { ...taught(), name: formName.value, version });
    lesson.forget();
    location.assign(next);
  } catch (error) {
    complain(/** @type {Error} */ (error));
    part("save").ariaDisabled = null;
  }
}

function undo() {
  pointing.startAfresh();
  lesson.undo();
}

/** @param {KeyboardEvent} event */
function onSheetKey(event) {
  const { active } = lesson.state;
  const isPlain = !(event.ctrlKey || event.metaKey || event.altKey);
  if (isPlain && /^[a-z]$/i.test(event.key)) return readings.rows.get(active)?.focus(); // the letter lands there
  if (!isPlain && event.key === "z") undo();
  else if (event.key === "Escape") goToList();
  else if (event.key === " ") pointing.skip();
  else if (["Delete", "Backspace"].includes(event.key) && active) pointing.type(active, "", false);
  else return;
  event.preventDefault();
}

await Promise.all(lesson.state.entries.map(({ kind }) => catalogueOf(kind))).catch(complain);
if (!lesson.isResumed && config.version === null) {
  lesson.entry.cells = structuredClone(catalogues[lesson.entry.kind].sure);
  lesson.state.active = nextAfter(prompts(), lesson.entry, "");
}
part("resumed").hidden = !lesson.isResumed;
part("restart").addEventListener("click", () => {
  lesson.forget();
  location.reload();
});
formName.value = lesson.state.name;
formName.addEventListener("input", () => {
  lesson.state.name = formName.value;
  lesson.keep();
});
part("form").addEventListener("submit", save);
part("skip").addEventListener("click", () => pointing.skip());
part("undo").addEventListener("click", undo);
part("pointer").addEventListener("click", () => book.viewer.focus());
part("sheet").addEventListener("keydown", onSheetKey);
lesson.addEventListener("change", show);
lesson.addEventListener("change", tryOut);
book.addEventListener("turn", show);
addEventListener("online", tryOut);
const first = Object.values(lesson.entry.cells).flatMap((spec) => lesson.rangeOf(spec) ?? [])[0];
if (first) await book.open(first.sheet);
show();
tryOut();
book.viewer.focus();
