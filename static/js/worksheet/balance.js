// Weights straight from a balance, over Web Serial or typed by a balance that acts as a keyboard.
import { connectionButtons } from "./connecting.js";
import { el } from "./dom.js";
import { SETTLE_MS } from "./serial.js";

const LINE = /^(?:(?:ST|US|S [SD]|N|G|NET|GROSS|GS|NT)[\s,:]*)*([+-]?)\s*(\d+(?:[.,]\d+)?)\s*([a-z%]*)[\s?]*(?:N|G|NET)?$/i;
const UNSTABLE = /^(?:US|S D)|\?/i;
const OUT_OF_RANGE = /^(?:S\s+[+-]$|OL\b|(?:Stat\s+)?(?:H|L|High|Low)$)|(?:over|under)\s?load/i;
const FAULT = /^(?:S\s+I|E[STL])$|^EC,|\bErr(?:or)?(?![a-z])/i;
const MASS_UNITS = ["g", "kg", "mg", "lb", "oz"];
// Lines closer together than this come from a balance that prints all the time, not from its print key.
const STREAM_MS = 1200;
// How long F2 may enter a weight from the print key. One from a stream lasts only until the stream stops.
const PRINTED_MS = 10000;

/** Read one printed line. Returns {digits, unit}, {problem}, or null for a line that is no weight. */
export function parseWeight(line) {
  const text = line.replace(/[^ -~]/g, " ").trim();
  if (OUT_OF_RANGE.test(text)) return { problem: "The load is outside the balance's range." };
  if (FAULT.test(text)) return { problem: "The balance is busy or reports an error. See its display." };
  const [, sign, number, given] = LINE.exec(text) ?? [];
  if (!number) return null;
  const unit = given.toLowerCase();
  // Some balances leave the unit out until the weight is steady.
  if (UNSTABLE.test(text) || !unit) return { problem: "The weight is not stable yet." };
  if (!MASS_UNITS.includes(unit)) return { problem: `The balance is set to "${given}". Set it to g, kg or lb.` };
  if (sign === "-" && Number(number.replace(",", "."))) return { problem: "The weight is negative. Zero the balance." };
  return { digits: number.replace(",", ".").replace(/^0+(?=\d)/, ""), unit };
}

const takesMass = (cell) => /_k?g$/.test(cell?.name ?? "") && !cell.control.readOnly;
const textFor = (cell, { digits, unit }) => (unit === cell.field.unit ? digits : `${digits} ${unit}`);

export function mountBalance(buttonsRoot, statusRoot, grid) {
  const focused = () => grid.cells.get(document.activeElement.name);
  const tidyTyped = ({ key }) => {
    const cell = focused();
    const weight = ["Enter", "Tab"].includes(key) && takesMass(cell) && /^\s*[a-z+]/i.test(cell.control.value) && parseWeight(cell.control.value);
    if (weight?.digits) grid.entries.set({ [cell.name]: textFor(cell, weight) });
  };
  grid.root.addEventListener("keydown", tidyTyped, { capture: true });
  if (!navigator.serial) return;

  const status = el("span.ws-help", { role: "status" });
  let latest = null; // the weight that F2 would enter: {digits, unit, until}
  let heardAt = -Infinity;
  let pending;
  let expiry;
  const drop = (words) => {
    latest = null;
    clearTimeout(pending);
    clearTimeout(expiry);
    status.textContent = words;
  };
  const expire = () => drop("The last weight is too old to enter. Press the balance's print key.");
  const take = (overwrite) => {
    if (latest && Date.now() > latest.until) expire(); // timers stand still while a computer sleeps
    if (!latest) return;
    const cell = focused();
    const weight = `${latest.digits} ${latest.unit}`;
    if (!takesMass(cell)) status.textContent = `${weight}: put the cursor in a mass cell first.`;
    else if (!overwrite && grid.entries.get(cell.name)) status.textContent = `${weight}: the cell is not blank. F2 replaces it.`;
    else {
      grid.entries.set({ [cell.name]: textFor(cell, latest) });
      drop(`${weight} entered.`); // the next cell is another weighing
    }
  };
  const hear = (line) => {
    const weight = parseWeight(line);
    const since = performance.now() - heardAt;
    if (!weight) {
      // A printout may go on with a date or a rule. Anything else may be a fault, in words not known here.
      if (latest && since > SETTLE_MS) drop("The balance sent something that is not a weight. See its display.");
      return;
    }
    heardAt = performance.now();
    drop(weight.problem ?? `${weight.digits} ${weight.unit}: F2 enters it.`);
    if (weight.problem) return;
    const streaming = since < STREAM_MS;
    const lasts = streaming ? STREAM_MS : PRINTED_MS;
    const cell = focused();
    latest = { ...weight, until: Date.now() + lasts };
    expiry = setTimeout(expire, lasts);
    if (!streaming) pending = setTimeout(() => focused() === cell && take(false), SETTLE_MS);
  };
  grid.root.addEventListener("keydown", ({ key }) => key === "F2" && take(true));
  buttonsRoot.append(...connectionButtons(hear, drop));
  statusRoot.append(status);
}
