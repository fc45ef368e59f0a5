// What the server gives the teaching page.

/**
 * @typedef {object} Sheet
 * @property {string} name
 * @property {[string, number][][]} cells each cell's text, and the number of its style
 * @property {{ classes: string[], fill: string }[]} styles
 * @property {number[]} widths
 * @property {import("./ranges.js").Block[]} merged
 * @property {string} note
 */

/** @typedef {string | number | boolean} Fixed */

/**
 * What was taught of one reading: its cells, or a fixed value.
 * @typedef {object} Spec
 * @property {string} [at]
 * @property {Fixed | Fixed[]} [value]
 * @property {string} [unit]
 * @property {string} [label]
 * @property {Record<string, Fixed>} [means]
 */

/**
 * One of the tests that a form gives.
 * @typedef {object} Entry
 * @property {string} kind
 * @property {Record<string, Spec>} cells
 * @property {number} specimens how many have cells of their own; 0 if they share their ranges
 */

/**
 * Something that can be pointed at.
 * @typedef {object} Prompt
 * @property {string} name
 * @property {string} label
 * @property {string} group
 * @property {"reading" | "detail" | "answer"} role
 * @property {string} table blank unless it is a column
 * @property {string} specimens the table of specimens that it lies in
 * @property {boolean} needed
 * @property {boolean} asked whether the page stops at it by itself
 * @property {[string, string][]} units
 * @property {[Fixed, string][]} choices
 * @property {Fixed | null} default
 * @property {Record<string, (Fixed | null)[]>} when
 * @property {string[]} given_by
 */

/** @typedef {{ prompts: Prompt[], specimen: string, sure: Record<string, Spec> }} Catalogue */
/** @typedef {{ level: string, message: string, key: string, entry: number | null }} Problem */
/** @typedef {{ label: string, text: string, unit: string, headline: boolean }} Shown */
/** @typedef {{ key: string, label: string, at: string, theirs: string, ours: string, unit: string, agrees: boolean }} Comparison */
/** @typedef {{ title: string, entry: number, method: string, results: Shown[], charts: object[], comparisons: Comparison[] }} Tried */
/** @typedef {{ name: string, message: string, choices: [string, string][], answer: string }} Question */
/** @typedef {{ values: string[], unit: string, label: string }} Read */

/**
 * The example, as what has been taught so far reads it.
 * @typedef {object} Trial
 * @property {Record<string, Read>} read
 * @property {Problem[]} problems
 * @property {Question[]} questions
 * @property {Tried[]} tests
 * @property {number} count of tests, of which only the first are given
 */

/**
 * @typedef {object} Config
 * @property {string} key under which the browser keeps unsaved work
 * @property {string} name
 * @property {Entry[]} entries
 * @property {number | null} version of the form that is corrected
 * @property {Record<string, string>} answers
 * @property {string[]} sheets
 * @property {Sheet} sheet
 * @property {Record<string, string>} kinds their labels
 * @property {Record<"sheet" | "prompts" | "trial" | "save", string>} urls
 */

export {};
