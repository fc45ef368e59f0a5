// The register's items, offered in each cell that names equipment. The server fills in their values.
import { el } from "./dom.js";

/** `items` is what `choices_on` returned. */
export function offerEquipment(grid, items) {
  const option = ({ code, warning, note }) => el("option", { value: code }, [warning, note].filter(Boolean).join(" · "));
  grid.root.append(...Object.entries(items).map(([type, found]) => el("datalist", { id: `equipment-${type}` }, found.map(option))));
  const chosen = ({ field, name }) => items[field.equipment]?.find(({ code }) => code.toLowerCase() === grid.entries.get(name).trim().toLowerCase());
  const filledBy = (cell) => {
    const paths = Object.keys(cell.field.fills ?? {}).filter((path) => chosen(cell)?.values.includes(cell.field.fills[path]));
    return paths.map((path) => cell.name.slice(0, -cell.field.name.length) + path);
  };
  // A typed value wins over a calibrated one, so the last mould's mass must not stay when another is chosen.
  // A tin's tare is a weighing, and stays.
  grid.root.addEventListener("change", ({ target }) => {
    const cell = grid.cells.get(target.name);
    if (cell?.field.setup && cell.field.equipment) grid.entries.set(Object.fromEntries(filledBy(cell).map((name) => [name, ""])));
  });
  grid.calibrated = () => [...grid.cells.values()].filter((cell) => cell.field.equipment).flatMap(filledBy);
  return { chosen, filledBy };
}

/** With no server to fill the values in, say which cells need no typing, and which items are out of calibration. */
export function markChosen(grid, { chosen, filledBy }) {
  const cells = [...grid.cells.values()].filter((cell) => cell.control?.type === "text");
  const filled = cells.flatMap(filledBy);
  for (const cell of cells) {
    cell.control.placeholder = filled.includes(cell.name) ? "calibrated" : "";
    cell.box.classList.toggle("is-derived", filled.includes(cell.name));
    cell.origin.textContent = chosen(cell)?.warning ?? "";
    cell.box.dataset.level = cell.origin.textContent && "warning";
  }
}
