// Where Enter goes among the stages: the stress, then the end reading or down the timed ones, then the next stage.
import { usable } from "../worksheet/order.js";
import { GAUGE, STRESS, Stage, TIME } from "./stage.js";

/** @typedef {import("../worksheet/types.js").Cell} Cell */
/** @typedef {import("../worksheet/types.js").Grid} Grid */

const DEFLECTION = "deflection_mm";

export class Steering {
  /** @type {Cell | undefined} */
  #leftBlank; // the cell that the last Enter left, if it held nothing
  /** @type {number | undefined} */
  #typedAcross; // the stage whose times are being typed with their readings

  /**
   * @param {Grid} grid
   * @param {import("./times.js").Times} times
   */
  constructor(grid, times) {
    this.grid = grid;
    this.times = times;
  }

  /**
   * Return the cell after this one, or nothing where the sheet's usual rules decide.
   * @param {Cell} cell
   */
  next(cell) {
    const stage = Stage.around(this.grid, cell.name);
    const isFilled = this.grid.filled.has(cell.name);
    const before = this.#leftBlank;
    this.#leftBlank = isFilled ? undefined : cell;
    if (!stage) return undefined;
    if (cell.table) return this.#inRows(stage, cell, isFilled, before);
    if (cell === stage.cell(STRESS)) return isFilled || stage.has("flooded") ? this.#firstReading(stage) : undefined;
    if (cell === stage.cell(DEFLECTION) && stage.isBegun) return this.#entryOf(stage.after);
    if (cell !== stage.cell(GAUGE)) return stage.isBegun ? this.#afterReadings(stage) : this.#entryOf(stage);
    const cameFromRows = before?.table === stage.table;
    return isFilled || cameFromRows || stage.has("recording") ? this.#afterReadings(stage) : this.#nextRow(stage);
  }

  /**
   * Where the usual rules lead into the stages, go to where the work stands.
   * @param {Cell | undefined} cell
   * @param {Cell} [from]
   */
  amend(cell, from) {
    const isStage = (/** @type {Cell | undefined} */ each) => each && Stage.around(this.grid, each.name);
    if (!isStage(cell) || isStage(from)) return cell;
    const latest = Stage.latest(this.grid);
    if (!latest) return this.#entryOf(new Stage(this.grid, 0));
    const isRunning = !latest.isGivenOtherwise && latest.rowsRead < this.times.of(latest).length;
    return (isRunning ? this.#nextRow(latest) : this.#entryOf(latest.after)) ?? cell;
  }

  /**
   * Enter alone passes over a reading that was missed. Twice, it ends the stage.
   * @param {Stage} stage
   * @param {Cell} cell
   * @param {boolean} isFilled
   * @param {Cell | undefined} blankBefore
   */
  #inRows(stage, cell, isFilled, blankBefore) {
    const { row } = cell;
    const end = () => (stage.rowsRead ? this.#afterReadings(stage) : stage.cell(GAUGE));
    if (cell.field.name === TIME) {
      if (!isFilled && (this.#typedAcross === stage.index || !this.grid.suggested.get(cell.name))) return end();
      const isOwnSheet = row <= 1 || this.times.of(stage).length === row + 1;
      if (isFilled && isOwnSheet && stage.rowsRead <= row && !stage.has("started_at")) this.#typedAcross = stage.index;
      return stage.cell(`rows.${row}.${GAUGE}`);
    }
    if (isFilled && this.#typedAcross === stage.index && !stage.has(`rows.${row + 1}`)) {
      return stage.cell(`rows.${row + 1}.${TIME}`) ?? end();
    }
    const isSecondBlank = !isFilled && blankBefore?.table === cell.table && blankBefore?.row === row - 1;
    const isLast = row + 1 >= this.times.of(stage).length;
    if ((isSecondBlank || isLast) && stage.rowsRead <= row + 1) return end();
    return stage.cell(`rows.${row + 1}.${GAUGE}`) ?? end();
  }

  /** @param {Stage} stage */
  #nextRow(stage) {
    this.times.open(stage);
    const isPastZero = stage.has("started_at") && this.times.of(stage)[0] === "0";
    return stage.cell(`rows.${stage.rowsRead || Number(isPastZero)}.${GAUGE}`);
  }

  /**
   * A stage is likely to be read as the one before it was.
   * @param {Stage} stage
   */
  #firstReading(stage) {
    if (stage.has("recording")) return this.#afterReadings(stage);
    if (stage.rowsRead) return stage.cell(`rows.0.${GAUGE}`);
    const isTimed = !stage.has(GAUGE) && (stage.has("started_at") || stage.before?.rowsRead);
    return isTimed ? this.#nextRow(stage) : stage.cell(GAUGE);
  }

  /**
   * @param {Stage} stage
   * @returns {Cell | undefined}
   */
  #afterReadings(stage) {
    this.#typedAcross = undefined;
    const isTyped = stage.before?.has(DEFLECTION) && !stage.has(DEFLECTION) && usable(stage.cell(DEFLECTION));
    return isTyped ? stage.cell(DEFLECTION) : this.#entryOf(stage.after);
  }

  /**
   * @param {Stage} stage
   * @returns {Cell | undefined}
   */
  #entryOf(stage) {
    return stage.has(STRESS) || stage.has("flooded") ? this.#firstReading(stage) : stage.cell(STRESS);
  }
}
