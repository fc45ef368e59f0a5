// The shapes that the grid's modules pass to each other.

/**
 * One reading, derived cell, group or table, as the server's `layout` describes it.
 * @typedef {object} Field
 * @property {string} name
 * @property {string} type
 * @property {string} label
 * @property {string} [unit]
 * @property {string} [help]
 * @property {string} [section]
 * @property {unknown} [default]
 * @property {boolean} [more]
 * @property {boolean} [setup]
 * @property {boolean} [down]
 * @property {boolean} [ends_early]
 * @property {string} [equipment]
 * @property {string} [row_label]
 * @property {string} [staged_by]
 * @property {string[]} [first_stage_only]
 * @property {number} [rows]
 * @property {number} [most_rows]
 * @property {string[]} [given_by]
 * @property {Record<string, string>} [if_blank]
 * @property {Record<string, unknown[]>} [opens_with]
 * @property {Record<string, string>} [last_row]
 * @property {Record<string, Record<string, unknown>[]>} [presets]
 * @property {Field[]} [fields]
 */

/**
 * @typedef {object} Cell
 * @property {Field} field
 * @property {string} name
 * @property {string} label
 * @property {HTMLElement} box
 * @property {HTMLInputElement} control a derived cell has none
 * @property {Table} [table]
 * @property {number} row
 * @property {{ table: Table, column: Field }} [under] for a cell of the line that closes a table, such as the pan
 */

/**
 * @typedef {object} Table
 * @property {string} name
 * @property {boolean} down
 * @property {boolean} endsEarly
 * @property {Field[]} columns
 * @property {Field | undefined} lead the column that is filled beforehand: the sieves, or the times to read at
 * @property {Cell[][]} rows
 * @property {() => boolean} [repeatSet] lays out the standard set that an earlier specimen was given, if there is one
 * @property {Cell[]} foot
 * @property {number} least
 * @property {number} [most]
 * @property {number} count
 */

/** @typedef {{ code: string, level: string, field?: string, message: string, choices?: string[] }} Finding */

/**
 * @typedef {object} Grid
 * @property {HTMLElement} root
 * @property {string} prefix
 * @property {boolean} locked
 * @property {import("./entries.js").Entries} entries
 * @property {import("./units.js").MassUnits} units
 * @property {Record<string, string>} sieveNames
 * @property {Map<string, Cell>} cells
 * @property {Map<string, HTMLElement>} places
 * @property {Set<string>} filled
 * @property {Set<string>} linked
 * @property {Map<string, string>} suggested
 * @property {Field[]} layout
 * @property {() => string[]} calibrated
 * @property {(field: Field) => string} ifBlank
 * @property {(field: Field, name: string, label: string, place?: object) => Cell} addCell
 * @property {(update: () => void) => void} onUpdate
 * @property {(element: HTMLElement, wanted: () => boolean) => HTMLElement} showWhen
 * @property {(list: { name: string, least: number, most?: number }, add: (row: number) => void) => void} growRows
 * @property {(underCursor: boolean) => void} update
 */

export {};
