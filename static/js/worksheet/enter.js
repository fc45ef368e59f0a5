// Where Enter goes: to the next cell that waits for a number, as the eye runs down a paper sheet.
// It depends only on what was typed, never on the reply to it, so that fast typing lands as slow typing does.
import { inColumn, inOrder, rowOf } from "./order.js";
import { isFinest } from "./sieves.js";

/** @typedef {import("./types.js").Cell} Cell */
/** @typedef {import("./types.js").Grid} Grid */
/** @typedef {import("./types.js").Table} Table */

/**
 * Rules of a sheet's own, which go before the usual ones.
 * @typedef {object} Steering
 * @property {(cell: Cell) => Cell | undefined} next
 * @property {(cell: Cell | undefined, from?: Cell) => Cell | undefined} amend takes the cell that the usual ones chose
 */

export class EnterKey {
  /** @type {Steering | undefined} */
  steering;
  /** @type {Cell | undefined} */
  #cell;
  #wasFilled = false; // that cell, when the cursor came to it
  /** @type {Cell | undefined} */
  #rowStart; // where the cursor came into its row
  /** @type {Set<Cell[]>} */
  #newRows = new Set(); // those that were blank when the cursor came to them
  /** @type {Set<Cell[]>} */
  #typedAcross = new Set(); // those whose sieve or time was typed with its readings
  /** @type {Cell | undefined} */
  #sentTo;
  #retyping = false; // going over what is there, when Enter stops at filled cells too

  /** @param {Grid} grid */
  constructor(grid) {
    this.grid = grid;
  }

  /** @param {Cell} cell */
  arriveAt(cell) {
    if (cell === this.#cell) return;
    if (cell.table !== this.#cell?.table || cell.row !== this.#cell?.row) this.#rowStart = cell;
    if (cell.table && !rowOf(cell).some(this.#has)) this.#newRows.add(cell.table.rows[cell.row]);
    if (cell !== this.#sentTo) this.#retyping = false;
    this.#cell = cell;
    this.#wasFilled = this.#has(cell);
  }

  /**
   * Return the cell after this one, or nothing at the end of the sheet.
   * @param {Cell} cell
   */
  next(cell) {
    if (!this.steering) return this.#usualNext(cell);
    return this.steering.next(cell) ?? this.steering.amend(this.#usualNext(cell), cell);
  }

  /** @param {Cell} cell */
  #usualNext(cell) {
    this.arriveAt(cell);
    if (this.#has(cell)) this.#retyping = this.#wasFilled && cell.control.type === "text";
    if (cell.table && this.#has(cell) && !this.#isLead(cell) && this.#isTypedAcross(cell)) {
      this.#typedAcross.add(cell.table.rows[cell.row]);
    }
    this.#sentTo =
      this.#inTable(cell) ?? this.#after(cell).find((other) => this.#stopsAt(other) && !this.#isSpare(other));
    // Whoever typed only loads for one specimen goes on doing so for the next.
    const { table } = this.#sentTo ?? {};
    if (table !== cell.table && table?.repeatSet?.()) this.#sentTo = rowOf(table.rows[0][0]).find(this.#waits);
    return this.#sentTo;
  }

  /**
   * Where typing starts: the first cell that waits, but not one that was left blank on the way to later readings.
   * @param {Element | null} [within] one specimen's tab
   */
  start(within) {
    const order = inOrder(this.grid).filter(({ box }) => !within || within.contains(box));
    const last = order.findLastIndex((cell) => this.#has(cell) && !cell.field.setup && !this.#isLead(cell));
    const isDue = (/** @type {Cell} */ cell) => this.#waits(cell) && !this.#isSpare(cell) && !this.#inNewSpecimen(cell);
    const first = order.find((cell, index) => (index > last || rowOf(cell).some(this.#has)) && isDue(cell));
    return this.steering ? this.steering.amend(first) : first;
  }

  /** @param {Cell | undefined} cell */
  #has = (cell) => cell !== undefined && this.grid.filled.has(cell.name);

  /** @param {Cell} cell */
  #isLead = (cell) => cell.field === cell.table?.lead;

  /** @param {Cell} cell */
  #isTypedAcross = (cell) =>
    this.#rowStart === rowOf(cell)[0] || this.#typedAcross.has(cell.table?.rows[cell.row] ?? []);

  /**
   * Whether it is in the blank row below a list of sieves or times, where a mass would be taken for a size.
   * @param {Cell} cell
   */
  #isSpare = (cell) => Boolean(cell.table?.lead) && cell.row > 0 && !rowOf(cell).some(this.#has);

  /**
   * A sheet that is begun must not open on an empty tab.
   * @param {Cell} cell
   */
  #inNewSpecimen(cell) {
    const specimen = cell.box.closest(".ws-panel")?.getAttribute("data-row");
    return Boolean(specimen && !specimen.endsWith(".0") && !this.grid.filled.has(specimen));
  }

  /** @param {Cell} cell */
  #waits = (cell) => !this.#has(cell) && !this.#isSupplied(cell) && !this.#wasLeftOut(cell);

  /** @param {Cell} cell */
  #stopsAt = (cell) => {
    if (!this.#has(cell)) return this.#waits(cell);
    if (!this.#retyping || cell.control.type !== "text" || this.#isLead(cell)) return false;
    return !this.grid.calibrated().includes(cell.name);
  };

  /**
   * Whether a blank cell needs nothing: another test, the equipment, other readings or a default supply it.
   * @param {Cell} cell
   */
  #isSupplied({ field, name, table }) {
    const { grid } = this;
    if (field.type === "flag") return true;
    if (field.type === "choice") return !table && (field.default != null || Boolean(grid.ifBlank(field)));
    const beside = name.slice(0, name.lastIndexOf(".") + 1);
    const sources = (field.given_by ?? []).map((each) =>
      each[0] === "/" ? grid.prefix + each.slice(1) : beside + each,
    );
    return sources.some((each) => grid.filled.has(each)) || grid.linked.has(name) || grid.calibrated().includes(name);
  }

  /**
   * Whether a row went on without this cell, as one does whose tin has no number.
   * @param {Cell} cell
   */
  #wasLeftOut(cell) {
    const row = rowOf(cell);
    if (!row.slice(row.indexOf(cell)).some(this.#has)) return false;
    return cell.field.type === "text" || (cell.row > 0 && !this.#has(inColumn(cell, -1)));
  }

  /**
   * The cells that follow this one's table, or this cell where it is in none. A blank specimen ends the specimens.
   * @param {Cell} cell
   */
  #after(cell) {
    const order = inOrder(this.grid);
    const rest = order.slice(order.indexOf(cell) + 1).filter((other) => !cell.table || other.table !== cell.table);
    const panel = cell.box.closest(".ws-panel");
    if (!(panel instanceof HTMLElement) || !this.#endsSpecimens(cell, panel.dataset.row ?? "")) return rest;
    return rest.filter((other) => !panel.parentElement?.contains(other.box));
  }

  /**
   * @param {Cell} cell
   * @param {string} specimen its name, such as "readings.specimens.2"
   */
  #endsSpecimens(cell, specimen) {
    const { filled } = this.grid;
    const numbered = (/** @type {number} */ step) => specimen.replace(/\d+$/, (row) => String(Number(row) + step));
    return !filled.has(specimen) && !filled.has(numbered(1)) && filled.has(cell.name.replace(specimen, numbered(-1)));
  }

  /**
   * Return the next cell of this cell's table, or nothing where Enter leaves it.
   * @param {Cell} cell
   */
  #inTable(cell) {
    if (cell.under) return this.#topOfNextColumn(cell.under.table);
    const { table } = cell;
    if (!table) return undefined;
    const row = rowOf(cell);
    const below = table.rows.slice(cell.row + 1).map((_, step) => rowOf(cell, step + 1));
    if (this.#endsAtBlankRow(cell, [row, ...below].flat())) return undefined;
    if (
      table.down &&
      cell !== row[0] &&
      this.#has(row[0]) &&
      (!this.#isTypedAcross(cell) || this.#has(below[0]?.[0]))
    ) {
      const column = below.filter(([first]) => this.#has(first)).flat();
      const foot = table.foot.find(({ under }) => under?.column === cell.field);
      const next = [...column.filter(({ field }) => field === cell.field), ...(foot ? [foot] : [])].find(this.#stopsAt);
      return next ?? this.#topOfNextColumn(table);
    }
    return row.slice(row.indexOf(cell) + 1).find(this.#stopsAt) ?? this.#inRowsBelow(cell, below);
  }

  /**
   * A blank row ends the table, at the first column that the row above has filled.
   * @param {Cell} cell
   * @param {Cell[]} rest the cells of its row and those below
   */
  #endsAtBlankRow(cell, rest) {
    const isRead = (/** @type {Cell} */ other) => this.#has(other) && !this.#isLead(other);
    if (cell.table?.endsEarly && !this.#isLead(cell) && !rest.some(isRead)) return true;
    return !rest.some(this.#has) && (this.#has(inColumn(cell, -1)) || cell === rowOf(cell).at(-1));
  }

  /**
   * @param {Cell} cell the last of its row
   * @param {Cell[][]} below
   */
  #inRowsBelow(cell, below) {
    if (this.#retyping && this.#has(inColumn(cell, 1))) {
      const start = this.#rowStart && inColumn(this.#rowStart, 1);
      return below[0].slice(Math.max(0, start ? below[0].indexOf(start) : 0)).find(this.#stopsAt);
    }
    this.#retyping &&= !below.flat().some(this.#has);
    const goesOn = this.#addsRows(cell);
    return below
      .filter((row) => goesOn || row.some(this.#has))
      .flat()
      .find(this.#waits);
  }

  /**
   * Whether a blank row is what comes next. It is not after rows that were laid out beforehand, nor after the finest sieve.
   * @param {Cell} cell
   */
  #addsRows(cell) {
    const [table, [first]] = [cell.table, rowOf(cell)];
    if (!table || !this.#newRows.has(table.rows[cell.row])) return false;
    if (table.foot.length && isFinest(this.grid.entries.get(first.name), cell.row)) return false;
    return !table.lead || this.#isTypedAcross(cell);
  }

  /**
   * After a column of empty sieves comes the column of full ones.
   * @param {Table} table
   */
  #topOfNextColumn(table) {
    const top = table.rows[0]?.[0] ? rowOf(table.rows[0][0]) : [];
    const isUnused = (/** @type {Cell} */ { field }) =>
      !table.rows.flat().some((other) => other.field === field && this.#has(other));
    const from = top.findIndex(({ field }) => field === (this.#cell?.under?.column ?? this.#cell?.field));
    return this.#has(top[from]) ? top.slice(from + 1).find((cell) => this.#waits(cell) && isUnused(cell)) : undefined;
  }
}
