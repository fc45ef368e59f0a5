// One file for all the stages: the choices by which it is divided, and the stages that come of them.
import { el } from "../worksheet/dom.js";
import { labelled, option, readingRow } from "./choosing.js";
import { countRows } from "./words.js";

/** @typedef {import("./types.js").Division} Division */
/** @typedef {import("./types.js").Recording} Recording */

/**
 * Whether a file that was dropped on one stage had better be offered for all of them.
 * @param {Division} division
 */
export const holdsStages = ({ stages, stage_column: marks, stress_column: stresses }) =>
  stages.length ? stages.length > 1 : Boolean(marks || stresses);

/** @param {number} minutes */
const duration = (minutes) =>
  minutes < 120 ? `${Number(minutes.toPrecision(3))} min` : `${Number((minutes / 60).toFixed(1))} h`;

/**
 * @param {Division} division
 * @param {number} first the number on the sheet of the file's first stage
 */
export function stagesTable({ stages, stress_unit: stressUnit, gauge_unit: gaugeUnit }, first) {
  if (!stages.length) return "";
  const headings = ["Stage", `Stress (${stressUnit})`, "Rows", "Duration", `Gauge moves (${gaugeUnit})`];
  const rows = stages.map(({ stress, rows, duration_min: minutes, movement }, at) => {
    const texts = [stress || "–", rows.toLocaleString("en"), duration(minutes), movement];
    const cells = texts.map((text) => el("td", {}, text));
    return el("tr", {}, el("th", { scope: "row" }, String(first + at)), cells);
  });
  const heads = headings.map((words) => el("th", { scope: "col" }, words));
  const parts = [el("thead", {}, el("tr", {}, heads)), el("tbody", {}, rows)];
  return el("table.ws-plain.rec-stages", { "aria-label": "Stages found" }, parts);
}

/** @param {Division} division */
export function stagesInWords({ stages }) {
  const rows = stages.reduce((sum, stage) => sum + stage.rows, 0);
  return stages.length
    ? `, ${stages.length} ${stages.length === 1 ? "stage" : "stages"} in ${countRows(rows)}. `
    : ". ";
}

/**
 * @param {Recording} recording
 * @param {Division} first what was proposed
 */
export function divisionControls(recording, first) {
  const columns = { ...first.recording.columns, stress_kpa: first.stress_column };
  const rows = first.wanted.map((wanted) => readingRow(wanted, recording, { ...first.recording, columns }));
  const headings = recording.column_details.map(({ heading }) => option(heading));
  const marks = el("select", {}, option("", "Each change of stress, or restart of the clock"), headings);
  marks.value = first.stage_column;
  const from = el("input", { type: "number", min: 1, step: 1, inputmode: "numeric", value: 1 });
  const direction = el(
    "select",
    {},
    option("", "As the rows show"),
    option("true", "Lowers the reading"),
    option("false", "Raises it (a fall is swelling)"),
  );
  const restarts = el("input", { type: "checkbox" });
  let isRestartChosen = false;
  restarts.addEventListener("change", () => {
    isRestartChosen = true;
  });
  const element = el(
    "div.rec-choices.rec-dividing",
    {},
    el("div.rec-range", {}, labelled("Divide by", marks), labelled("From stage", from)),
    ...rows.map((row) => row.element),
    el("div.rec-range", {}, labelled("Compression", direction)),
    el("label", {}, restarts, " The gauge is reset at each stage"),
  );

  function read() {
    const used = rows.filter(({ column }) => column.value);
    const withUnit = used.filter(({ unit }) => unit.value);
    const { stress_kpa: stresses = "", ...others } = Object.fromEntries(
      used.map((row) => [row.name, row.column.value]),
    );
    const units = Object.fromEntries(withUnit.map(({ column, unit }) => [column.value, unit.value]));
    return {
      recording: { columns: others, units, reversed: first.recording.reversed },
      stage_column: marks.value,
      stress_column: stresses,
      dial_falls: direction.value ? direction.value === "true" : null,
      dial_restarts: isRestartChosen ? restarts.checked : null,
    };
  }

  /** @param {Division} division */
  function follow(division) {
    restarts.checked = division.dial_restarts;
    direction.setAttribute("aria-invalid", String(division.asks_direction));
    direction.options[0].text = division.asks_direction ? "Which way?" : "As the rows show";
  }
  return { element, read, follow, firstStage: () => Math.max(1, Math.floor(Number(from.value)) || 1) };
}

/**
 * Return the cells of the sheet that put each stage's rows on it. What was typed of the gauge's start is kept.
 * @param {Division} division
 * @param {number} first the number on the sheet of the file's first stage
 * @param {(name: string) => string} typed
 */
export function cellsOf(division, first, typed) {
  /** @type {Record<string, string>} */
  const cells = {};
  for (const [at, { stress, entry }] of division.stages.entries()) {
    const stage = `readings.stages.${first - 1 + at}`;
    if (stress) cells[`${stage}.stress_kpa`] = stress;
    Object.assign(cells, { [`${stage}.recording`]: entry, [`${stage}.displacement_mm`]: "" });
  }
  for (const name of ["dial_falls", "dial_restarts"])
    cells[`readings.${name}`] = division.readings?.[name] ? "yes" : "";
  const initial = "readings.initial_reading_mm";
  if (first === 1 && !typed(initial) && Number(division.initial_reading)) cells[initial] = division.initial_reading;
  return cells;
}
