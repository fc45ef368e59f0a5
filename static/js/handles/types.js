// What the server says of a chart's handles. `Handle` in apps/domain/calculation/charts.py explains each part.

/**
 * @typedef {object} Setting
 * @property {string} path
 * @property {number[]} values
 * @property {number} places
 * @property {number | null} computed
 */

/**
 * @typedef {object} Handle
 * @property {string} label
 * @property {number} x
 * @property {number} y
 * @property {"x" | "y"} along
 * @property {number[]} stops
 * @property {Setting[]} sets
 * @property {string} reason
 * @property {number[]} track
 * @property {boolean} is_set
 * @property {{ x: number, y: number, follows: boolean } | null} line_to
 */

/** @typedef {{ title: string, x: { title: string }, y: { title: string }, handles: Handle[], stage?: number }} Chart */

/** @typedef {{ x: number, y: number }} Point */

export {};
