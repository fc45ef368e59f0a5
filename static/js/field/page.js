// The field density sheet. It needs no network: each test waits in the browser, under an id made here.
import { localTime } from "../worksheet/controls.js";
import { el, pageData, randomId } from "../worksheet/dom.js";
import { Entries } from "../worksheet/entries.js";
import { markChosen, offerEquipment } from "../worksheet/equipment.js";
import { Grid } from "../worksheet/grid.js";
import { bindKeys, firstBlank, focusCell } from "../worksheet/keys.js";
import { forget, keep } from "../worksheet/store.js";
import { loadFile, saveFile } from "./file.js";
import { drawList, drawOutcome, waitingWords } from "./list.js";
import { keepCopy } from "./offline.js";
import { tellSafety } from "./safety.js";
import { fieldTests, sendFieldTests, tries } from "./sending.js";

// What the next test usually shares with the last, beside its set-up.
const CARRIED = ["lift", "location", "material", "uses.proctor"];
const OF_PROJECT = ["location", "material", "uses.proctor"];

const config = pageData("field-sheet");
const part = (name) => document.getElementById(`field-${name}`);
const complain = (words) => (part("problem").textContent = words);
const today = () => localTime(new Date()).slice(0, 10);
const isReading = (name) => name.startsWith("readings.");
let sheet; // once a project is chosen: {field: {id, project, kind}, units, day, entries, header, readings}
let heldBy;
let lastId;

const cellsWhere = (wanted) => Object.fromEntries(Object.entries(sheet?.entries.all() ?? {}).filter(([name]) => wanted(name)));
const cellOf = (name) => sheet.readings.cells.get(name) ?? sheet.header.cells.get(name);
const isSetup = (name) => Boolean(cellOf(name)?.field.setup);
const measured = () => Object.keys(cellsWhere((name) => isReading(name) && !isSetup(name))).length > 0;

function inWords([name, text]) {
  const cell = cellOf(name);
  if (!cell) return `${name}: ${text}`;
  return `${cell.label}: ${cell.control.selectedOptions?.[0]?.text ?? text}${/\d$/.test(text) && cell.field.unit ? ` ${cell.field.unit}` : ""}`;
}

function asRecord(stage) {
  const { field, units, day, entries } = sheet;
  const changes = entries.all();
  const label = [changes.reference ?? config.kinds[field.kind].label, changes.station_m && `at ${changes.station_m}`].filter(Boolean).join(" ");
  const shown = [config.projects[field.project].label, config.kinds[field.kind].label, ...Object.entries(changes).map(inWords)];
  return { url: config.url, user: config.user, field, units, day, changes, label, shown, stage, measured: measured() };
}

function store(stage) {
  const safe = keep(sheet.field.id, asRecord(stage));
  complain(safe ? "" : "This browser cannot keep the test. Save it as a file, or write the readings down.");
  return safe;
}

function refresh() {
  drawList(part("list"), config.user, sheet?.field.id, reopen);
  part("state").textContent = waitingWords(config, heldBy);
  drawOutcome(part("outcome"), config.user, lastId);
}

function open(field, changes, units = config.projects[field.project].units, day = today()) {
  if (sheet && sheet.field.id !== field.id && !measured()) forget(sheet.field.id);
  const [top, bottom, entries] = [el("div.ws-header"), el("div"), new Entries(changes)];
  part("grids").replaceChildren(top, bottom);
  const header = new Grid(top, { layout: config.projects[field.project].header, entries, moreLabel: "Coordinates" });
  const readings = new Grid(bottom, { layout: config.kinds[field.kind].layouts[units], entries, prefix: "readings.", title: "Readings", engineer: false });
  const equipment = offerEquipment(readings, config.equipment);
  markChosen(readings, equipment);
  bindKeys(header, () => focusCell(firstBlank(readings)));
  bindKeys(readings, () => part("record").focus());
  entries.addEventListener("edit", () => {
    if (sheet.entries === entries) store("draft");
    markChosen(readings, equipment);
  });
  [part("project").value, part("kind").value] = [field.project, field.kind];
  part("located").textContent = "";
  sheet = { field, units, day, entries, header, readings };
  refresh();
}

function start(project, kind, cells = {}) {
  open({ id: randomId(), project, kind }, { tested_on: today(), ...config.projects[project].setups[kind], ...cells });
}

const canOpen = ({ field, units }) => config.projects[field.project]?.units === units;

function reopen(record) {
  if (!canOpen(record)) return complain("That test's project is no longer listed, or has other units now. Copy its readings to a worksheet.");
  open(record.field, record.changes, record.units, record.day);
  complain(record.reason ?? "");
  return part("grids").scrollIntoView();
}

/** Readings move to another project that has the same units. Otherwise they stay in the list, unfinished. */
function choose() {
  const [project, kind] = [part("project").value, part("kind").value];
  if (!project) return;
  const moved = project !== sheet?.field.project;
  const sameUnits = config.projects[project].units === sheet?.units;
  const stays = (name) => !(moved && OF_PROJECT.includes(name));
  if (measured() && sameUnits && kind === sheet.field.kind) open({ ...sheet.field, project }, cellsWhere(stays));
  else start(project, kind, cellsWhere((name) => sameUnits && !isReading(name) && stays(name)));
  store("draft");
}

function record() {
  if (!measured()) return complain("There are no readings yet.");
  if (!store("waiting")) return undefined;
  lastId = sheet.field.id;
  const day = sheet.day === today() ? sheet.entries.get("tested_on") : today();
  open({ ...sheet.field, id: randomId() }, { ...cellsWhere((name) => isSetup(name) || CARRIED.includes(name)), tested_on: day });
  store("draft");
  scrollTo(0, 0);
  if (matchMedia("(pointer: fine)").matches) focusCell(firstBlank(sheet.header));
  return sendFieldTests(config.user);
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
  if (last && (last.measured || last.day === today())) return open(last.field, last.changes, last.units, last.day);
  if (last) forget(last.field.id);
  else if (!part("project").value) return refresh();
  start(last?.field.project ?? part("project").value, last?.field.kind ?? part("kind").value);
  return last && store("draft");
}

/** Another tab may have the same test open, and must not be undone from here. */
function followOtherTab({ key }) {
  if (!sheet || !key?.endsWith(sheet.field.id)) return refresh();
  const draft = fieldTests(config.user, "draft").find((each) => each.field.id === sheet.field.id);
  const { project, kind } = sheet.field;
  sheet = null;
  return draft ? open(draft.field, draft.changes, draft.units, draft.day) : start(project, kind);
}

function tellOfFile(words, tone = "info") {
  part("filed").className = `ws-note is-${tone}`;
  part("filed").textContent = words;
}

async function load({ target }) {
  const [file] = target.files;
  if (!file) return;
  await loadFile(file, config).then(tellOfFile, (error) => tellOfFile(error.message, "error"));
  target.value = ""; // so that the same file can be chosen again
  refresh();
  sendFieldTests(config.user);
}

part("project").onchange = part("kind").onchange = choose;
part("record").onclick = record;
part("locate").onclick = locate;
part("save").onclick = () => tellOfFile(saveFile(config, measured() ? asRecord("draft") : null));
part("load").onclick = () => part("file").click();
part("file").onchange = load;
tries.addEventListener("try", ({ detail }) => {
  heldBy = detail;
  refresh();
});
addEventListener("storage", followOtherTab);
document.addEventListener("visibilitychange", () => !sheet || sheet.day === today() || measured() || start(sheet.field.project, sheet.field.kind));
resume();
tellSafety(part("safety"));

part("offline").textContent = !navigator.serviceWorker
  ? "Keep this page open: only over HTTPS can it open with no signal."
  : (await keepCopy(config.user)) ? "Ready to open with no signal." : "Not yet ready to open with no signal. Reload it while you have one.";
