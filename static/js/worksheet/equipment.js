// The register's items, offered in each cell that names equipment. The server fills in their values.
import { el } from "./dom.js";

/** `items` is what `choices_on` returned. */
export function offerEquipment(grid, items) {
  const lists = Object.entries(items).map(([type, found]) => el("datalist", { id: `equipment-${type}` }, found.map(({ code, note }) => el("option", { value: code }, note))));
  grid.root.append(...lists);
  // A typed value wins over a calibrated one, so the last mould's mass must not stay when another is chosen.
  // A tin's tare is a weighing, and stays.
  grid.root.addEventListener("change", ({ target }) => {
    const { field, name } = grid.cells.get(target.name) ?? {};
    const item = field?.setup && items[field.equipment]?.find(({ code }) => code.toLowerCase() === target.value.trim().toLowerCase());
    if (!item) return;
    const filled = Object.keys(field.fills).filter((path) => item.values.includes(field.fills[path]));
    grid.entries.set(Object.fromEntries(filled.map((path) => [name.slice(0, -field.name.length) + path, ""])));
  });
}
