// A choice of rows in words.

/** @typedef {import("./types.js").Choice} Choice */

/** @param {number} rows */
export const countRows = (rows) => `${rows.toLocaleString("en")} ${rows === 1 ? "row" : "rows"}`;

/**
 * Such as "Stage 5" and "from line 40".
 * @param {Choice} choice
 */
export function rowsInWords({ where = {}, first_line: first, last_line: last }) {
  const stages = Object.entries(where).map(([heading, value]) => `${heading} ${value}`);
  return [...stages, ...(first ? [`from line ${first}`] : []), ...(last ? [`to line ${last}`] : [])];
}

/**
 * How many rows a choice has, where the stages alone tell.
 * @param {import("./types.js").Recording} recording
 * @param {Choice} choice
 */
export function rowsChosen(recording, { where = {}, first_line: first, last_line: last }) {
  const [stage, ...others] = Object.entries(where);
  if (first || last || others.length) return undefined;
  if (!stage) return recording.rows;
  const column = recording.column_details.find(({ heading }) => heading === stage[0]);
  return column?.stages.find(({ value }) => String(value) === String(stage[1]))?.rows;
}

/**
 * The text of a recording's cell, for someone who must choose between two of them.
 * @param {string} entry
 */
export function entryInWords(entry) {
  /** @type {Choice} */
  const choice = JSON.parse(entry);
  return [`File ${choice.id.slice(0, 8)}`, ...rowsInWords(choice), ...Object.values(choice.columns ?? {})].join(", ");
}
