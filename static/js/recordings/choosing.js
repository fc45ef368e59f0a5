// The controls with which a recording's stage, columns and units are chosen.
import { el } from "../worksheet/dom.js";
import { countRows, rowsInWords } from "./words.js";

/** @typedef {import("./types.js").Choice} Choice */
/** @typedef {import("./types.js").Recording} Recording */

/**
 * @param {string} value
 * @param {string} words
 */
export const option = (value, words = value) => el("option", { value }, words);

/**
 * @param {string} label
 * @param {HTMLElement} control
 */
export const labelled = (label, control) => el("label.rec-field", {}, el("span", {}, label), control);

/**
 * @param {Recording} recording
 * @param {Choice} choice
 * @returns {HTMLSelectElement} each option's value is a `where`, as JSON
 */
function stageSelect(recording, choice) {
  const stages = recording.column_details.flatMap(({ heading, stages }) =>
    stages.map(({ value, rows }) =>
      option(JSON.stringify({ [heading]: value }), `${heading} ${value} (${countRows(rows)})`),
    ),
  );
  const select = el("select", {}, option("{}", `The whole file (${countRows(recording.rows)})`), stages);
  const chosen = JSON.stringify(choice.where ?? {});
  select.value = chosen;
  if (!select.value) select.append(option(chosen, rowsInWords({ id: choice.id, where: choice.where }).join(", ")));
  select.value = chosen;
  return select;
}

/**
 * One reading, with the column that holds it.
 * @param {import("./types.js").Wanted} wanted
 * @param {Recording} recording
 * @param {Choice} choice
 */
export function readingRow({ name, label, help, units, fitting }, recording, choice) {
  const headings = recording.column_details.filter((each) => each.has_numbers).map(({ heading }) => option(heading));
  const column = el("select", { "aria-label": `Column for ${label}` }, option("", "Not in this file"), headings);
  column.value = choice.columns?.[name] ?? "";
  const unit = el("select", { "aria-label": `Unit of ${label}` });
  const [zeroed, reversed] = [choice.zeroed, choice.reversed].map((names) =>
    el("input", { type: "checkbox", checked: Boolean(names?.includes(name)) }),
  );
  const tick = (/** @type {HTMLElement} */ box, /** @type {string} */ words) =>
    el("label", {}, box, " ", el("span.unseen", {}, `${label}: `), words);
  const ticks = el(
    "div.rec-ticks",
    {},
    tick(zeroed, "Start at zero"),
    tick(reversed, "Reverse the sign"),
    help && el("small", {}, help),
  );

  const markUnit = () => {
    const isAsked = column.value && !fitting.includes(column.value) && !unit.value;
    unit.setAttribute("aria-invalid", String(Boolean(isAsked)));
  };
  function offerUnits(given = "") {
    const own = recording.column_details.find(({ heading }) => heading === column.value)?.unit;
    const first = fitting.includes(column.value) ? `${own} (file)` : "Which unit?";
    const others = [...new Set([...units, given])].filter(Boolean).map((each) => option(each));
    unit.replaceChildren(option("", first), ...others);
    unit.value = given;
    unit.classList.toggle("is-idle", !column.value || !units.length);
    ticks.hidden = !column.value;
    markUnit();
  }
  offerUnits(choice.units?.[column.value]);
  column.addEventListener("change", () => offerUnits());
  unit.addEventListener("change", markUnit);
  const element = el("div.rec-reading", {}, el("span.rec-name", {}, label), column, unit, ticks);
  return { name, column, unit, zeroed, reversed, element };
}

/**
 * @param {Recording} recording
 * @param {import("./types.js").Preview} first the choice to start from
 */
export function choiceControls(recording, { readings, recording: choice }) {
  const stage = stageSelect(recording, choice);
  const rows = readings.map((wanted) => readingRow(wanted, recording, choice));
  const [from, to] = [choice.first_line, choice.last_line].map((value) =>
    el("input", { type: "number", min: 1, step: 1, inputmode: "numeric", value }),
  );
  const range = el("div.rec-range", {}, labelled("Stage", stage), labelled("From line", from), labelled("To line", to));

  // A stage that was cut from a longer file may know how soon after its load its first row came.
  const isSameStart = () =>
    Number(from.value) === choice.first_line &&
    rows.every(({ name, zeroed }) => zeroed.checked || !choice.starts_at?.[name]);

  /** @returns {Choice} */
  function read() {
    const used = rows.filter(({ column }) => column.value);
    const withUnit = used.filter(({ unit }) => unit.value);
    return {
      id: recording.id,
      columns: Object.fromEntries(used.map(({ name, column }) => [name, column.value])),
      units: Object.fromEntries(withUnit.map(({ column, unit }) => [column.value, unit.value])),
      where: JSON.parse(stage.value),
      first_line: Number(from.value) || undefined,
      last_line: Number(to.value) || undefined,
      zeroed: used.filter(({ zeroed }) => zeroed.checked).map(({ name }) => name),
      starts_at: isSameStart() ? choice.starts_at : undefined,
      reversed: used.filter(({ reversed }) => reversed.checked).map(({ name }) => name),
    };
  }
  return { element: el("div.rec-choices", {}, range, ...rows.map(({ element }) => element)), read };
}
