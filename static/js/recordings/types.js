// What the recordings API answers, as far as the page uses it.

/**
 * @typedef {object} Column
 * @property {string} heading
 * @property {string} unit
 * @property {boolean} has_numbers
 * @property {{ value: number | string, rows: number }[]} stages
 */

/**
 * @typedef {object} Recording
 * @property {string} id
 * @property {string} name
 * @property {number} rows
 * @property {string[]} notes
 * @property {Column[]} column_details
 */

/**
 * Which rows of a recording are used, and what its columns mean.
 * @typedef {object} Choice
 * @property {string} id
 * @property {Record<string, string>} [columns]
 * @property {Record<string, number | string>} [where]
 * @property {Record<string, string>} [units]
 * @property {number} [first_line]
 * @property {number} [last_line]
 * @property {string[]} [zeroed]
 * @property {Record<string, number>} [starts_at]
 * @property {string[]} [reversed]
 */

/** @typedef {{ name: string, label: string, help: string, units: string[], fitting: string[] }} Wanted */

/**
 * @typedef {object} Preview
 * @property {Wanted[]} readings
 * @property {Choice} recording
 * @property {string} entry
 * @property {boolean} remembered
 * @property {number} rows
 * @property {string} problem
 * @property {object[]} charts
 */

/**
 * A file divided into stages. `DivisionSerializer` explains each part.
 * @typedef {object} Division
 * @property {Record<string, unknown> | null} readings
 * @property {string} problem
 * @property {boolean} asks_direction
 * @property {string[]} notes
 * @property {Choice} recording
 * @property {string} stage_column
 * @property {string} stress_column
 * @property {boolean} dial_restarts
 * @property {Wanted[]} wanted
 * @property {{ stress: string, rows: number, duration_min: number, movement: string, entry: string }[]} stages
 * @property {string} initial_reading
 * @property {string} stress_unit
 * @property {string} gauge_unit
 * @property {object[]} charts
 */

/**
 * The table of readings that a recording is for.
 * @typedef {{ kind: string, at: string, units: string, without: string[] }} Target
 */

export {};
