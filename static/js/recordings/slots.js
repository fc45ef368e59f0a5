// Each table that a logger's file may stand in for: its button, its drop zone, and the card that takes its place.
// A recording is one cell of the sheet, whose text is JSON. So it is saved, undone and merged as any other.
import { button, el } from "../worksheet/dom.js";
import { laterRowButton, takeLongPastes } from "./long_tables.js";
import { addressOf, recordingOf } from "./requests.js";
import { countRows, rowsChosen, rowsInWords } from "./words.js";

/** @typedef {import("../worksheet/types.js").Field} Field */
/** @typedef {import("../worksheet/types.js").Grid} Grid */
/** @typedef {import("./types.js").Choice} Choice */

/**
 * @typedef {object} Recordable
 * @property {HTMLElement} section with the table's heading first
 * @property {Field} field
 * @property {string} name of the recording's cell
 * @property {string} label
 * @property {(column: Field) => boolean} belongs whether the chosen method has this reading
 */

/**
 * @typedef {object} Config
 * @property {string} kind
 * @property {{ encodings: Record<string, string> }} recordings
 * @property {string | null} stageCharts only a test that is loaded in stages has them
 * @property {{ units: string }} state
 */

/** @type {WeakMap<Element, (file: File, forAllStages?: boolean) => void>} */
const takers = new WeakMap();
/** @type {WeakSet<Element>} */
const watched = new WeakSet();
/** @type {Map<string, string>} */
const labels = new Map();

export { entryInWords } from "./words.js";

/** @param {string} name */
export const labelOf = (name) => labels.get(name) ?? "Logger's file";

/**
 * @param {Grid} grid
 * @param {Recordable} table
 * @param {Config} config
 */
export function mountSlot(grid, { section, field, name, label, belongs }, config) {
  const about = el("div.rec-about");
  const card = el("div.rec-card", {}, about);
  section.append(card);
  section.dataset.recording = name;
  grid.places.set(name, card);
  labels.set(name, `${label}, logger's file`);
  let shown = "";
  card.hidden = true;
  grid.onUpdate(() => {
    const entry = grid.entries.get(name);
    if (entry === shown) return;
    shown = entry;
    card.hidden = !entry;
    section.classList.toggle("is-recorded", Boolean(entry));
    /** @type {HTMLElement} */ (section.querySelector(".ws-scroll")).hidden = Boolean(entry);
    if (entry) describe(about, JSON.parse(entry));
  });
  section.firstElementChild?.append(laterRowButton(grid, name.replace(/[^.]+$/, field.name), field.most_rows ?? 0));
  if (grid.locked) return;

  async function openDialog(forAllStages = false) {
    const { RecordingDialog } = await import("./dialog.js");
    const without = (field.fields ?? []).filter((column) => !belongs(column));
    const target = {
      kind: config.kind,
      at: name.slice(grid.prefix.length),
      units: config.state.units,
      without: without.map((column) => column.name),
    };
    const use = (/** @type {string} */ entry) => {
      grid.entries.set({ [name]: entry });
      change.focus();
    };
    const dividing = config.stageCharts ? { isAskedFor: forAllStages, entries: grid.entries } : undefined;
    return new RecordingDialog(`${label}, from a logger's file`, target, use, dividing);
  }
  const take = async (/** @type {File} */ file, forAllStages = false) =>
    (await openDialog(forAllStages)).read(file, config.recordings.encodings);
  const picker = filePicker(take);
  const add = button("Logger's file…", () => picker.click(), ".small.rec-add");
  add.title = "Choose the file, or drop it here";
  const change = button("Change", async () => (await openDialog()).change(JSON.parse(shown)), ".small");
  const remove = () => {
    grid.entries.set({ [name]: "" });
    add.focus();
  };
  const others = [button("Other file…", () => picker.click(), ".small"), button("Remove", remove, ".small")];
  card.append(el("div.ws-buttons", { role: "group", "aria-label": labelOf(name) }, change, others));
  section.firstElementChild?.append(add, picker);
  takers.set(section, take);
  takeLongPastes(grid, section, take);
  watchDrops(grid.root);
}

/** @param {(file: File) => void} take */
function filePicker(take) {
  /** @type {HTMLInputElement} */
  const picker = el("input", { type: "file", hidden: true });
  picker.addEventListener("change", () => {
    if (picker.files?.length) take(picker.files[0]);
    picker.value = "";
  });
  return picker;
}

/**
 * Return the button that fills every stage from one file, with its picker.
 * @param {Element} stages the section that holds them
 */
export function allStagesButton(stages) {
  const picker = filePicker((file) => takers.get(stages.querySelector("[data-recording]") ?? stages)?.(file, true));
  return [button("One file for all stages…", () => picker.click(), ".small"), picker];
}

/**
 * @param {HTMLElement} about
 * @param {Choice} choice
 */
function describe(about, choice) {
  const link = el("a", { href: addressOf(choice.id), download: true }, "Logger's file");
  const rows = el("span", {}, rowsInWords(choice).join(", "));
  about.replaceChildren(link, rows, el("small", {}, Object.values(choice.columns ?? {}).join(" · ")));
  recordingOf(choice.id).then(
    (recording) => {
      const count = rowsChosen(recording, choice);
      link.textContent = recording.name;
      if (link.isConnected) about.append(...recording.notes.map((note) => el("small", {}, note)));
      rows.textContent = [...rowsInWords(choice), ...(count ? [countRows(count)] : [])].join(", ");
    },
    () => {}, // the calculation's finding says if it cannot be had
  );
}

/**
 * A file dropped on such a table goes to it, and one dropped elsewhere on a specimen to the specimen's first.
 * @param {HTMLElement} root
 */
function watchDrops(root) {
  if (watched.has(root)) return;
  watched.add(root);
  /** @param {DragEvent} event */
  function aim(event) {
    const target = /** @type {Element} */ (event.target);
    const tab = document.getElementById(target.closest("[role=tab]")?.getAttribute("aria-controls") ?? "");
    const panel = tab ?? target.closest(".ws-panel") ?? root.querySelector(".ws-panel:not(.is-behind-tab)") ?? root;
    const section = target.closest("[data-recording]") ?? panel.querySelector("[data-recording]");
    root.querySelector(".is-aimed-at")?.classList.remove("is-aimed-at");
    if (!section || !event.dataTransfer?.types.includes("Files")) return null;
    event.preventDefault();
    return section;
  }
  root.addEventListener("dragover", (event) => aim(event)?.classList.add("is-aimed-at"));
  root.addEventListener("dragleave", aim);
  root.addEventListener("drop", (event) => {
    const [section, file] = [aim(event), event.dataTransfer?.files[0]];
    if (!section || !file) return;
    section.dispatchEvent(new Event("reveal", { bubbles: true }));
    takers.get(section)?.(file);
  });
}
