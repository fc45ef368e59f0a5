// The times at which a stage is read. They stand in its table as suggestions, and each is written only with its
// reading. So a stage that has just an end reading stores no rows.
import { minutesOf } from "../worksheet/timer.js";
import { GAUGE, Stage, TIME } from "./stage.js";

/** @typedef {import("../worksheet/types.js").Grid} Grid */

const SAME_TIME = 1.03; // a reading that was taken a little early stands for the scheduled one

export class Times {
  /** @type {Set<number>} the stages that have been opened. The others need no rows drawn */
  #opened = new Set();

  /**
   * @param {Grid} grid
   * @param {Record<string, number[]>} schedules by standard
   */
  constructor(grid, schedules) {
    this.grid = grid;
    this.schedules = schedules;
    grid.entries.completed = (cells) => this.#withTimes(cells);
    for (const event of ["edit", "rebase"]) grid.entries.addEventListener(event, () => this.#suggest());
  }

  /** @param {Stage} stage */
  open(stage) {
    if (this.#opened.has(stage.index)) return;
    this.#opened.add(stage.index);
    this.#suggest();
  }

  /**
   * Return the time of each row: what is typed there, or else the next of the schedule.
   * @param {Stage} stage
   */
  of(stage) {
    const schedule = this.#scheduleOf(stage);
    /** @type {string[]} */
    const times = [];
    let last = -1;
    for (let row = 0; ; row++) {
      const time = stage.text(`rows.${row}.${TIME}`) || schedule.find((each) => minutesOf(each) > last * SAME_TIME);
      if (!time) return times;
      times.push(time);
      if (minutesOf(time) > last) last = minutesOf(time);
    }
  }

  /**
   * A sheet with times of its own is followed from stage to stage. Those that the timer took are no schedule.
   * @param {Stage} stage
   * @returns {string[]}
   */
  #scheduleOf(stage) {
    const usual = (this.schedules[this.grid.entries.get("standard")] ?? []).map(String);
    let model = stage.before;
    while (model && !(model.rowsRead && !model.has("started_at"))) model = model.before;
    const own = Array.from({ length: model?.rowsRead ?? 0 }, (_, row) => model?.text(`rows.${row}.${TIME}`) ?? "");
    if (own.every((time, row) => !time || time === usual[row])) return usual;
    const last = Math.max(0, ...own.map(minutesOf).filter(Number.isFinite));
    return [...own.filter(Boolean), ...usual.filter((time) => minutesOf(time) > last * SAME_TIME)];
  }

  #suggest() {
    const { grid } = this;
    grid.suggested.clear();
    for (const index of this.#opened) {
      const stage = new Stage(grid, index);
      const { table } = stage;
      if (!table) continue;
      const times = this.of(stage);
      if (table.count < times.length && table.least < times.length) {
        table.least = times.length;
        grid.update(false);
      }
      for (const [row, [{ name, control }]] of table.rows.entries()) {
        const time = times[row] ?? "";
        grid.suggested.set(name, time);
        if (control.placeholder !== time) control.placeholder = time;
      }
    }
  }

  /**
   * Add its time to each reading that is typed or pasted beside a suggestion, in the same step of undo.
   * @param {Record<string, string>} cells
   */
  #withTimes(cells) {
    const stage = Stage.around(this.grid, document.activeElement?.getAttribute("name") ?? "");
    const completed = { ...cells };
    for (const [name, text] of stage ? Object.entries(cells) : []) {
      const time = name.replace(new RegExp(`${GAUGE}$`), TIME);
      const suggested = name.startsWith(stage?.name("rows.") ?? "") && this.grid.suggested.get(time);
      if (text.trim() && suggested && !(time in cells) && !this.grid.entries.get(time)) completed[time] = suggested;
    }
    return completed;
  }
}
