// The field density sheet. It needs no network: each test waits in the browser under its own id until the outbox sends it.
import { localTime } from "./controls.js";
import { ask, button, el, pageData, uuid } from "./dom.js";
import { Entries } from "./entries.js";
import { Grid } from "./grid.js";
import { bindKeys } from "./keys.js";
import { forget, keep, kept } from "./store.js";

const config = pageData("field-sheet");
const part = (name) => document.getElementById(`ws-${name}`);
const [projectChoice, kindChoice] = [part("project"), part("kind")];
const mine = () => kept().filter(([, record]) => record.url === config.url && record.user === config.user);
const say = (words) => (part("problem").textContent = words);
const sent = [];
let current;

function store(finished) {
  const { id, entries, project, kind, units } = current;
  const changes = entries.all();
  const label = `${config.kinds[kind].label}, ${changes.reference ?? "unnamed"}`;
  const safe = keep(id, { url: config.url, user: config.user, units, changes, label, finished, extra: { id, project, kind } });
  say(safe ? "" : "This device cannot keep the test. Write the readings down.");
  return safe;
}

function open(changes, id = uuid(), units = config.projects[projectChoice.value].units) {
  const [project, kind] = [projectChoice.value, kindChoice.value];
  const entries = new Entries({ tested_on: localTime(new Date()).slice(0, 10), standard: config.projects[project].standard, ...changes });
  const layout = config.kinds[kind].layouts[units];
  const readings = new Grid(part("readings"), { layout, entries, prefix: "readings.", title: "Readings", engineer: false });
  const header = new Grid(part("header"), { layout: config.projects[project].header, entries, moreLabel: "More details" });
  bindKeys(header, () => part("readings").querySelector("[data-cell]").focus());
  bindKeys(readings, () => part("record").focus());
  current = { id, entries, project, kind, units, layout, readings };
  entries.addEventListener("edit", () => store(false));
  list();
}

function reopen({ changes, units, extra }) {
  if (!config.projects[extra.project]) return say("That test's project is no longer open to you. Its readings are listed below.");
  projectChoice.value = extra.project;
  kindChoice.value = extra.kind;
  open(changes, extra.id, units);
  return store(false);
}

function discard(key, record) {
  const confirm = () => {
    forget(key);
    list();
  };
  const body = el("ul", {}, Object.entries(record.changes).map(([name, text]) => el("li", {}, `${name.replace("readings.", "")}: ${text}`)));
  ask({ title: `Discard ${record.label}?`, body, action: "Discard", confirm });
}

function list() {
  const state = (record) => (record.refused ? `Not accepted: ${record.refused}` : record.finished ? "Waiting to be sent. Results will follow then." : "Unfinished.");
  // A finished test may already be on the server with its reply lost, so it is changed only on its worksheet.
  const actions = (key, record) => (record.refused || !record.finished) && [button("Open", () => reopen(record)), button("Discard…", () => discard(key, record))];
  const waiting = mine().filter(([key]) => key !== current.id).map(([key, record]) => el("li", {}, el("strong", {}, record.label), el("span", {}, state(record)), actions(key, record)));
  const done = sent.map((test) => el("li", {}, el("a", { href: test.page }, test.label), el("span", {}, `Sent. ${test.summary}`)));
  part("waiting").replaceChildren(...waiting, ...done);
  part("none").hidden = waiting.length + done.length > 0;
}

function record() {
  const { entries, layout, readings } = current;
  const setup = (name) => layout.find((field) => field.name === name.split(".")[1])?.setup;
  const cells = Object.entries(entries.all());
  if (!entries.get("reference").trim()) return say("Give the test a reference, such as its number in your field book.");
  if (!cells.some(([name]) => readings.cells.has(name) && !setup(name))) return say("There are no readings yet.");
  if (!store(true)) return undefined;
  open(Object.fromEntries(cells.filter(([name]) => (name.startsWith("readings.") ? setup(name) : config.carried.includes(name)))));
  part("header").querySelector("[data-cell]").focus();
  return dispatchEvent(new Event("outbox-filled"));
}

function locate() {
  const { entries } = current;
  const found = ({ coords }) => {
    entries.set({ latitude: coords.latitude.toFixed(6), longitude: coords.longitude.toFixed(6) });
    part("located").textContent = `To within ${Math.round(coords.accuracy)} m.`;
  };
  navigator.geolocation.getCurrentPosition(found, (error) => (part("located").textContent = `No position: ${error.message}`), { enableHighAccuracy: true, timeout: 30000 });
}

projectChoice.onchange = kindChoice.onchange = () => open({});
part("record").onclick = record;
part("locate").onclick = locate;
addEventListener("outbox-sent", ({ detail }) => detail.page && sent.unshift(detail));
addEventListener("outbox-tried", list);
addEventListener("storage", list);

const unfinished = mine().findLast(([, each]) => !each.finished && config.projects[each.extra.project]);
if (unfinished) reopen(unfinished[1]);
else open({});

if (navigator.serviceWorker) {
  await navigator.serviceWorker.register("/field/worker.js").catch(() => {}); // fails with no network, when the last one serves
  const worker = (await navigator.serviceWorker.ready).active;
  navigator.serviceWorker.onmessage = ({ data }) => (part("offline").textContent = data ? "Ready to open with no signal." : "");
  const files = performance.getEntriesByType("resource").map((entry) => entry.name).filter((name) => /\.(js|css|woff2?|svg)$/.test(new URL(name).pathname));
  worker.postMessage([location.pathname, ...files]);
} else part("offline").textContent = "Keep this page open: only over HTTPS can it open with no signal.";
