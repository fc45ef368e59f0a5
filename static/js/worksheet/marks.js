// Writes a calculation's derived values, drawn inputs and findings into the cells that they belong to.
import { asText } from "./controls.js";
import { button, el } from "./dom.js";

export function fillCells(grid, answer) {
  for (const cell of grid.cells.values()) {
    const path = cell.name.slice(grid.prefix.length);
    const derived = answer.cells[path] ?? "";
    if (cell.output) {
      if (cell.output.textContent !== derived) cell.output.textContent = derived;
      continue;
    }
    const input = answer.inputs[path];
    const drawn = input && input.origin !== "typed" ? input : null;
    if (cell.control.type === "text") cell.control.placeholder = drawn?.text ?? (derived || asText(cell.field.default));
    cell.box.classList.toggle("is-derived", Boolean(drawn || derived));
    const origin = !drawn || (cell.table && drawn.origin === "equipment") ? "" : drawn.origin === "assumed" ? drawn.label : `from ${drawn.label}`;
    if (cell.origin.textContent !== origin) cell.origin.textContent = origin;
  }
}

export function markFindings(grid, findings) {
  const notes = new Map();
  const levels = new Map();
  for (const finding of findings) {
    if (!finding.field || finding.code === "incomplete") continue;
    let name = finding.field;
    if (levels.get(name) !== "error") levels.set(name, finding.level);
    while (name && !grid.notes.has(name)) name = name.slice(0, Math.max(0, name.lastIndexOf(".")));
    notes.set(name, [...(notes.get(name) ?? []), finding]);
  }
  for (const [name, note] of grid.notes) {
    const found = notes.get(name) ?? [];
    const key = JSON.stringify(found);
    if (note.shown === key && found.length === note.childElementCount) continue;
    note.shown = key;
    note.replaceChildren(...found.map((finding) => el(`p.ws-note.is-${finding.level}`, {}, finding.message, !grid.locked && choices(grid, finding))));
  }
  for (const { name, box, control } of grid.cells.values()) {
    box.dataset.level = levels.get(name) ?? "";
    control?.setAttribute("aria-invalid", levels.get(name) === "error");
  }
}

function choices(grid, { field, choices = [] }) {
  const choose = (digits) => grid.entries.set({ [field]: grid.entries.get(field).replace(/[+-]?\d+,\d{3}/, digits) });
  return choices.map((digits) => button(digits, () => choose(digits)));
}
