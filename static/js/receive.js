// Receiving samples in the worksheet's grid. The list stays in this browser until the server has taken all of it.
import { button, count, el, pageData, randomId } from "./worksheet/dom.js";
import { Entries } from "./worksheet/entries.js";
import { Grid } from "./worksheet/grid.js";
import { isPassing, post, reasonOf } from "./worksheet/http.js";
import { bindKeys, focusCell, inOrder } from "./worksheet/keys.js";
import { markFindings } from "./worksheet/marks.js";

const config = pageData("receive");
const part = (name) => document.getElementById(`receive-${name}`);
const DRAFT = `geolab.receiving.${config.user}.${config.url}`;
const say = (tone, ...words) => part("problem").replaceChildren(el(`p.notice.${tone}`, {}, words));

function stored() {
  try {
    const draft = JSON.parse(localStorage.getItem(DRAFT));
    // A bare depth keeps its meaning if the project's units have changed since.
    const moved = ([name, text]) => [name, draft.depthUnit !== config.depthUnit && /_m$/.test(name) && /\d\s*$/.test(text) ? `${text} ${draft.depthUnit}` : text];
    return { key: draft.key, cells: Object.fromEntries(Object.entries(draft.cells).map(moved)) };
  } catch {
    return null;
  }
}

const draft = stored();
const entries = new Entries(draft?.cells ?? { received_on: config.today });
const grid = new Grid(part("grid"), { layout: config.layout, entries, moreLabel: "More columns" });
const rowCount = () => new Set(Object.keys(entries.all()).flatMap((name) => name.match(/^rows\.\d+/) ?? [])).size;
// The server takes a list once for each key, however often it is sent.
let [key, findings, safe] = [draft?.key ?? randomId(), [], true];

function keep(wanted = rowCount()) {
  try {
    if (wanted) localStorage.setItem(DRAFT, JSON.stringify({ key, depthUnit: config.depthUnit, cells: entries.all() }));
    else localStorage.removeItem(DRAFT);
    safe = true;
  } catch {
    safe = !wanted;
  }
}

function refresh() {
  const rows = rowCount();
  part("send").textContent = rows ? `Receive ${count(rows, "sample", "samples")}` : "Receive samples";
  findings = findings.filter((finding) => finding.text === entries.get(finding.field));
  markFindings(grid, findings);
  for (const { field, control } of grid.cells.values()) if (field.name in config.known) control.setAttribute("list", `known-${field.name}`);
  // A mistyped name would make a location silently.
  const known = new Set(config.known.location.map((name) => name.toLowerCase()));
  const named = Object.entries(entries.all()).flatMap(([name, text]) => (name.endsWith(".location") ? text.trim() : []));
  const added = named.filter((name) => !known.has(name.toLowerCase()) && known.add(name.toLowerCase()));
  part("new").textContent = added.length ? `New to this project: ${added.join(", ")}` : "";
}

/** @param {string} [suite] The id of a suite to schedule on every sample. */
async function send(suite) {
  if (part("send").disabled) return;
  part("send").disabled = true;
  const changes = entries.all();
  grid.root.inert = true;
  const reply = await post(config.url, config.user, { user: config.user, units: config.units, key, changes, suite });
  if (reply.body.next) {
    keep(false);
    return location.assign(reply.body.next);
  }
  grid.root.inert = part("send").disabled = false;
  const faults = reply.body.errors?.filter(({ attr }) => grid.cells.has(attr)) ?? [];
  findings = faults.map(({ attr, code, detail }) => ({ level: "error", field: attr, code, message: detail, text: entries.get(attr) }));
  if (reply.status === 409) key = randomId();
  keep();
  refresh();
  if (faults.length) say("error", `Nothing was received: mend the ${count(faults.length, "marked cell", "marked cells")}.`);
  else say("error", reasonOf(reply), isPassing(reply) && " Your list is kept. Try again, after signing in if need be.");
  return focusCell(inOrder(grid).find((cell) => faults.some(({ attr }) => attr === cell.name)));
}

function startAgain() {
  entries.set({ ...Object.fromEntries(Object.keys(entries.all()).map((name) => [name, ""])), received_on: config.today });
  key = randomId();
  part("problem").replaceChildren();
}

for (const [name, options] of Object.entries(config.known)) document.body.append(el("datalist", { id: `known-${name}` }, options.map((value) => el("option", { value }))));
if (draft) say("info", "This is the list that you left unfinished. ", button("Start again", startAgain, ".small"));
// Enter never leaves the grid: on a number pad, one more would press the button.
bindKeys(grid, () => part("hint").classList.add("is-wanted"));
addEventListener(
  "keydown",
  (event) => {
    if (event.key !== "Enter" || !(event.ctrlKey || event.metaKey) || event.repeat) return;
    event.stopPropagation();
    event.preventDefault();
    part("send").click();
  },
  { capture: true },
);
entries.addEventListener("edit", () => {
  keep();
  refresh();
});
addEventListener("beforeunload", (event) => safe || event.preventDefault());
part("send").addEventListener("click", () => send());
for (const choice of document.querySelectorAll("[data-suite]")) choice.addEventListener("click", () => send(choice.dataset.suite));
part("send").disabled = false;
refresh();
if (matchMedia("(pointer: fine)").matches) focusCell(grid.cells.get(`rows.${rowCount()}.reference`));
