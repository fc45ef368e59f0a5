// The field density sheet. It needs no network: each test waits in the browser, under an id made here.
import { ask, button, el, pageData } from "../worksheet/dom.js";
import { Entries } from "../worksheet/entries.js";
import { forget, keep } from "../worksheet/store.js";
import { fetchAgain, keepForNoSignal, part, setUpDevice, tell } from "./device.js";
import { cellsWhere, correctionOf, isMeasured, isReading, newTest, OF_PROJECT, retestOf, TYPED_PEAK, takenNumbers, testAfter } from "./draft.js";
import { Form } from "./form.js";
import { drawList, waitingWords } from "./list.js";
import { getBook, nextNumber, useNumber } from "./numbering.js";
import { placeDoubts } from "./place.js";
import { CURVE, provisional, styleOf } from "./provisional.js";
import { noteReceipt } from "./receipts.js";
import { requirementWords, showProvisional, showRecorded } from "./result.js";
import { fieldTests, sendFieldTests, tries } from "./sending.js";
import { askToSubmit, unsubmitted } from "./submitting.js";
import { allTests, differenceWords, today } from "./summary.js";

// Half a number is often impossible, so that is said only once the typing pauses or leaves the cell.
const PAUSE_MS = 700;

const config = pageData("field-sheet");
const complain = (words) => tell("problem", words, "error");
let sheet; // once a project is chosen: {test, entries, form}
let heldBy;
let lastId;
let pause;

const current = () => ({ ...sheet.test, changes: sheet.entries.all() });
const measured = () => Boolean(sheet) && (sheet.test.correction > 0 || isMeasured(config, current()));
const canOpen = ({ field, units }) => config.projects[field.project]?.units === units;

function asRecord(stage) {
  const test = current();
  const { field, changes } = test;
  const method = config.kinds[field.kind].label;
  const label = [changes.reference ?? method, changes.station_m && `at ${changes.station_m}`].filter(Boolean).join(" ");
  const shown = [config.projects[field.project]?.label ?? "", method, ...Object.keys(changes).map((name) => sheet.form.inWords(name))];
  return { ...test, url: config.url, user: config.user, label, shown, stage, reason: undefined, measured: measured() };
}

function store(record = asRecord("draft")) {
  const safe = keep(record.field.id, record);
  complain(safe ? "" : "This browser cannot keep the test. Save it as a file, or write the readings down.");
  return safe;
}

function showResult(isTyping = false) {
  clearTimeout(pause);
  pause = undefined;
  if (!sheet) return;
  const test = current();
  let answer = provisional(config, test);
  answer.findings.push(...placeDoubts(config.projects[test.field.project]?.header ?? [], test.changes, test.units));
  if (isTyping && (answer.state === "impossible" || answer.findings.some(({ level }) => level === "warning"))) {
    pause = setTimeout(showResult, PAUSE_MS);
    if (!sheet.isInDoubt) answer = { ...answer, findings: [], ...(answer.state !== "finished" && { state: "incomplete", reasons: [] }) };
  }
  sheet.isInDoubt = answer.findings.some(({ level }) => level !== "info");
  sheet.form.mark(answer);
  if (canOpen(test)) sheet.form.requirement.textContent = requirementWords(config, test, answer);
  const last = !measured() && !test.retest && !sheet.isInDoubt && allTests(config).find(({ id }) => id === lastId);
  if (last) showRecorded(part("result"), config, last, retest);
  else showProvisional(part("result"), styleOf(config, test.field.project, test.field.kind).figures, answer);
}

/** It stays over the page until it has been read: a pass that became a fail must not scroll away. */
function showDifferences(tests) {
  const unread = tests.filter(({ sent }) => sent && !sent.seen && differenceWords(config, sent));
  const seen = () => {
    for (const { sent } of unread) noteReceipt(config.user, { ...sent, seen: true });
    refresh();
  };
  const lines = unread.map(({ name, sent }) => el("p", {}, el("strong", {}, `${name} (${sent.number}). `), differenceWords(config, sent)));
  const why = el("p.muted", {}, "The server's is the record. A curve, specification or calibration may have changed.");
  part("differs").replaceChildren(...(unread.length ? [...lines, why, button("I have read this", seen)] : []));
}

function refresh() {
  const all = allTests(config);
  const tests = all.filter(({ id }) => id !== sheet?.test.field.id);
  drawList(part("list"), config, tests, sheet?.test.field.project, { reopen, discard, retest });
  part("state").textContent = waitingWords(config, heldBy);
  const [refused, waiting] = ["refused", "waiting"].map((stage) => fieldTests(config.user, stage).length);
  part("count").className = `badge ${refused ? "error" : "warning"}`;
  part("count").textContent = refused ? `${refused} not accepted` : waiting ? `${waiting} waiting` : "";
  part("submit").hidden = !unsubmitted(config, tests).length;
  showDifferences(all);
  showResult();
}

/** Say when the sheet is not a new test, with the way back. */
function showMode({ retest: earlier, uncorrected }) {
  const restore = () => store(uncorrected) && moveOn(uncorrected);
  const unlink = () => {
    const { field } = sheet.test;
    const reference = nextNumber(field.project, takenNumbers(config, field));
    bringUp({ ...current(), retest: undefined, changes: { ...current().changes, reference } });
  };
  const parts = [
    uncorrected && el("p", {}, el("strong", {}, `Correcting ${uncorrected.label}`), button("Leave it as it was", restore, ".small")),
    earlier && el("p", {}, el("strong", {}, `Retest of ${earlier.label}`), button("Not a retest", unlink, ".small")),
  ];
  part("mode").replaceChildren(...parts.filter(Boolean));
}

function open(test) {
  const { id, project, kind } = test.field;
  if (sheet && sheet.test.field.id !== id && !measured()) forget(sheet.test.field.id);
  const entries = new Entries(test.changes);
  const { header } = config.projects[project];
  const { layout } = styleOf(config, project, kind);
  sheet = null; // the cell that loses the cursor has nothing to mark any more
  const unitsKey = `${config.user}.${test.units}.${kind}`; // the same as the worksheet's
  const form = new Form(part("grids"), { header, layout, entries, unitsKey, equipment: config.equipment, onEnd: () => part("record").focus() });
  entries.addEventListener("edit", () => {
    if (sheet?.entries !== entries) return;
    store();
    showResult(document.activeElement.type === "text");
  });
  sheet = { test, entries, form };
  form.offerSetup(provisional(config, test));
  [part("project").value, part("kind").value] = [project, kind];
  part("located").textContent = "";
  showMode(test);
  refresh();
}

function bringUp(test) {
  open(test);
  store();
  refresh();
  scrollTo(0, 0);
  if (matchMedia("(pointer: fine)").matches) sheet.form.focusFirst();
}

function reopen({ field }) {
  const test = fieldTests(config.user, "draft", "waiting", "refused").find((each) => each.field.id === field.id);
  if (!test) return refresh(); // it has just been sent
  if (!canOpen(test)) return tell("told", "That test's project is no longer listed, or has other units now. Copy its readings to a worksheet.", "error");
  bringUp(test.stage === "waiting" ? correctionOf(test) : test);
  return complain(test.reason ?? "");
}

function discard({ field }) {
  forget(field.id);
  refresh();
}

function retest(failed) {
  if (!config.projects[failed.project]) return tell("told", "That test's project is no longer listed.", "error");
  return bringUp(retestOf(config, failed));
}

/** Readings move to another project that has the same units. Otherwise they stay in the list, unfinished. */
function choose() {
  const [project, kind] = [part("project").value, part("kind").value];
  if (!config.projects[project]) return;
  const test = sheet && current();
  const moved = project !== test?.field.project;
  const sameUnits = config.projects[project].units === test?.units;
  const stays = (name) => sameUnits && !(moved && OF_PROJECT.includes(name));
  const earlier = moved ? undefined : test.retest;
  if (measured() && sameUnits && kind === test.field.kind) {
    const { reference } = newTest(config, project, kind).changes;
    open({ ...test, retest: earlier, field: { ...test.field, project }, changes: { reference, ...cellsWhere(test.changes, stays) } });
  } else {
    // A test that stays behind keeps its number, and its place as the retest.
    const goes = (name) => stays(name) && (!isReading(name) || (!moved && TYPED_PEAK.includes(name))) && !(measured() && name === "reference");
    open({ ...newTest(config, project, kind, cellsWhere(test?.changes ?? {}, goes)), retest: measured() ? undefined : earlier });
  }
  store();
}

function moveOn(recorded) {
  lastId = recorded.field.id;
  sheet = null;
  bringUp(testAfter(config, recorded));
  sendFieldTests(config.user);
}

function keepForSending({ state, verdict, figures }) {
  const said = { figures, verdict: state === "finished" ? verdict : undefined };
  const test = { recordedAt: Date.now(), ...asRecord("waiting"), said, uncorrected: undefined };
  if (!store(test)) return;
  if (!test.retest && !test.correction) useNumber(test.field.project, test.changes.reference ?? "");
  moveOn(test);
}

function record() {
  if (!measured()) return complain("There are no readings yet.");
  const { field, changes } = current();
  const taken = takenNumbers(config, field);
  if (taken.has(changes.reference?.trim().toLowerCase())) {
    sheet.form.goTo("reference");
    return complain(`Another test of this project is ${changes.reference}. The next free number is ${nextNumber(field.project, taken)}.`);
  }
  const answer = provisional(config, current());
  if (answer.state !== "impossible") return keepForSending(answer);
  // Enter goes back to the reading. A reading that can no longer be taken again must still be kept.
  const anyway = () => {
    dialog.close();
    keepForSending(answer);
  };
  const goBack = () => {
    dialog.close();
    sheet.form.goTo(answer.findings.find(({ level }) => level === "error").field);
  };
  const body = el("div", {}, answer.reasons.map((words) => el("p", {}, words)), el("p", {}, "Check it before the hole is filled."));
  const dialog = ask({ title: "A reading cannot be right", body, action: "Go back to it", confirm: goBack, cancel: null });
  dialog.querySelector(".primary").after(button("Record it anyway", anyway));
  return undefined;
}

async function submit() {
  part("submit").disabled = true;
  await sendFieldTests(config.user);
  const reached = await fetchAgain(config);
  part("submit").disabled = false;
  refresh();
  const tests = unsubmitted(config, allTests(config));
  if (!reached && !tests.some(({ sent }) => sent)) return tell("told", "Submitting needs a signal. The tests are kept until then.", "warning");
  if (!tests.length) return tell("told", "All your tests have been submitted.");
  return askToSubmit(config, tests, (words, tone) => {
    tell("told", words, tone);
    refresh();
  });
}

function locate() {
  const asked = sheet;
  const say = (words) => sheet === asked && (part("located").textContent = words);
  const found = ({ coords }) => {
    if (sheet !== asked) return; // that test was recorded meanwhile
    sheet.entries.set({ latitude_deg: coords.latitude.toFixed(6), longitude_deg: coords.longitude.toFixed(6) });
    say(`Located to within ${Math.round(coords.accuracy)} m.`);
  };
  say("Locating…");
  navigator.geolocation.getCurrentPosition(found, () => say("The device gave no location. The test does not need one."), { enableHighAccuracy: true, timeout: 30000 });
}

/** Go on with the last draft, unless it is only an earlier day's set-up. A new device has no project until one is chosen. */
function resume() {
  const last = fieldTests(config.user, "draft").findLast(canOpen);
  if (last && (last.measured || last.day === today())) return open(last);
  if (!last && !part("project").value) return refresh();
  const test = newTest(config, last?.field.project ?? part("project").value, last?.field.kind ?? part("kind").value);
  if (last) forget(last.field.id);
  open(test);
  return last && store();
}

/** Another tab may have the same test open, and must not be undone from here. */
function followOtherTab({ key }) {
  if (!sheet || !key?.endsWith(sheet.test.field.id)) return refresh();
  const { id, project, kind } = sheet.test.field;
  sheet = null;
  return open(fieldTests(config.user, "draft").find((each) => each.field.id === id) ?? newTest(config, project, kind));
}

/** New curves join the list at once, unless that would take the cursor from a cell. */
function takeFetched() {
  const listed = new Set([...part("project").options].map(({ value }) => value));
  for (const [id, { label }] of Object.entries(config.projects)) if (!listed.has(id)) part("project").append(el("option", { value: id }, label));
  if (sheet && canOpen(sheet.test) && !part("grids").contains(document.activeElement)) open(current());
  else refresh();
}

part("project").onchange = part("kind").onchange = choose;
part("record").onclick = record;
part("submit").onclick = submit;
part("locate").onclick = locate;
part("grids").addEventListener("focusout", () => pause && showResult());
// A typed maximum wins over a curve, so it must not stay behind when one is chosen.
part("grids").addEventListener("change", ({ target }) => {
  if (target.name === CURVE && target.value) sheet.entries.set(Object.fromEntries(TYPED_PEAK.map((name) => [name, ""])));
});
tries.addEventListener("try", ({ detail }) => {
  heldBy = detail;
  refresh();
});
addEventListener("storage", followOtherTab);
document.addEventListener("visibilitychange", () => {
  if (sheet && sheet.test.day !== today() && !measured() && canOpen(sheet.test)) open(newTest(config, sheet.test.field.project, sheet.test.field.kind));
});
// A phone's keyboard slides the page under the top of the screen, and would take the result with it.
globalThis.visualViewport?.addEventListener("scroll", () => part("result").style.setProperty("top", `${visualViewport.scale === 1 ? visualViewport.offsetTop : 0}px`));
resume();

const onLoaded = () => {
  refresh();
  sendFieldTests(config.user);
};
setUpDevice(config, { onSheet: () => (measured() ? asRecord("draft") : null), onLoaded, onFetched: takeFetched });

await getBook(config);
if (sheet && !sheet.entries.get("reference") && !measured() && document.activeElement.name !== "reference") {
  sheet.entries.set({ reference: nextNumber(sheet.test.field.project, takenNumbers(config, sheet.test.field)) });
}
await keepForNoSignal(config);
