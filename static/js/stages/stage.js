// One stage of a test that is loaded in stages: the names of its cells, and how far it has got.
// `Loading` in apps/domain/calculation/loading.py lists those names.

/** @typedef {import("../worksheet/types.js").Grid} Grid */

export const STAGES = "readings.stages";
export const STRESS = "stress_kpa";
export const GAUGE = "displacement_mm";
export const TIME = "elapsed_min";

export class Stage {
  /**
   * Return the stage that a cell belongs to, if any.
   * @param {Grid} grid
   * @param {string} name
   */
  static around(grid, name) {
    const [, index] = /^readings\.stages\.(\d+)\./.exec(name) ?? [];
    return index ? new Stage(grid, Number(index)) : undefined;
  }

  /**
   * Return those that have a tab, the spare one too.
   * @param {Grid} grid
   */
  static all(grid) {
    const stages = [];
    while (grid.places.has(`${STAGES}.${stages.length}`)) stages.push(new Stage(grid, stages.length));
    return stages;
  }

  /**
   * Return the last stage that was started or read.
   * @param {Grid} grid
   */
  static latest(grid) {
    return Stage.all(grid).findLast((stage) => stage.isBegun);
  }

  /**
   * @param {Grid} grid
   * @param {number} index from 0
   */
  constructor(grid, index) {
    this.grid = grid;
    this.index = index;
  }

  /** @param {string} reading */
  name(reading) {
    return `${STAGES}.${this.index}.${reading}`;
  }

  /** @param {string} reading */
  has(reading) {
    return this.grid.filled.has(this.name(reading));
  }

  /** @param {string} reading */
  text(reading) {
    return this.grid.entries.get(this.name(reading));
  }

  /** @param {string} reading */
  cell(reading) {
    return this.grid.cells.get(this.name(reading));
  }

  get tab() {
    return this.grid.places.get(`${STAGES}.${this.index}`);
  }

  get table() {
    return this.cell(`rows.0.${TIME}`)?.table;
  }

  /** @returns {Stage | undefined} */
  get before() {
    return this.index ? new Stage(this.grid, this.index - 1) : undefined;
  }

  get after() {
    return new Stage(this.grid, this.index + 1);
  }

  /** How many of its rows there are, down to the last that has a reading. */
  get rowsRead() {
    let count = this.table?.count ?? 0;
    while (count && !this.has(`rows.${count - 1}.${GAUGE}`)) count -= 1;
    return count;
  }

  /** Whether it needs no timed rows. */
  get isGivenOtherwise() {
    return this.has("recording") || (this.has(GAUGE) && !this.rowsRead);
  }

  get isBegun() {
    return this.has("started_at") || this.isGivenOtherwise || this.rowsRead > 0;
  }
}
