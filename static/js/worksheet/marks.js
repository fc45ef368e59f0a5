// Writes a calculation's derived values, drawn inputs and findings into the cells that they belong to.
import { asText } from "./controls.js";
import { el } from "./dom.js";
import { Messages } from "./messages.js";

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
    if (cell.control.type === "text") {
      const otherwise = grid.units.asShown(cell, derived || asText(cell.field.default)) || grid.ifBlank(cell.field) || grid.suggested.get(cell.name) || (grid.locked ? "–" : "");
      const placeholder = drawn ? grid.units.asDrawn(cell, drawn) : otherwise;
      if (cell.control.placeholder !== placeholder) cell.control.placeholder = placeholder;
    }
    cell.box.classList.toggle("is-derived", Boolean(drawn || derived));
    const origin = !drawn || (cell.table && drawn.origin === "equipment") ? "" : drawn.origin === "assumed" ? drawn.label : `from ${drawn.label}`;
    if (cell.origin.textContent === origin) continue;
    // One short line has room for the kind of test. Its sample shows on pointing at it.
    const [kind, ...sample] = origin.split(/(?= on )/);
    cell.origin.replaceChildren(kind, el("span.unseen", {}, sample));
    cell.box.title = origin;
  }
  grid.fold?.refresh();
}

/** For a grid that has no results beside it. The first call gives it a place for messages, so make one before the typing starts. */
export function markFindings(grid, findings) {
  if (!grid.messages) {
    grid.messages = new Messages([grid]);
    grid.root.append(grid.messages.root);
  }
  const isOwn = ({ field }) => field && (grid.cells.has(field) || grid.places.has(field));
  grid.messages.show(findings.filter((finding) => finding.code !== "incomplete" && isOwn(finding)));
}
