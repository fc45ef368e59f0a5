// Giving the cells that were pointed at, or typed, to a reading, and moving on to the next.
import { nextAfter, partOf } from "./prompts.js";
import { alongside, between, isOneCell, liesBeyond, rangeAt } from "./ranges.js";

/** @typedef {import("./ranges.js").Range} Range */
/** @typedef {import("./types.js").Prompt} Prompt */
/** @typedef {import("./types.js").Spec} Spec */

export class Pointing {
  /** @type {{ name: string, range: Range } | null} */
  #clicked = null; // a shift-click or a second tap stretches it, even once the next reading is asked for

  /**
   * @param {import("./lesson.js").Lesson} lesson
   * @param {import("./book.js").Book} book
   * @param {() => Prompt[]} prompts
   */
  constructor(lesson, book, prompts) {
    this.lesson = lesson;
    this.book = book;
    this.prompts = prompts;
  }

  /** Whether a column has its first cell, and waits for its last. */
  get waitsForEnd() {
    return this.#clicked?.name === this.lesson.state.active;
  }

  startAfresh() {
    this.#clicked = null;
  }

  /**
   * @param {Range} pointed
   * @param {import("./viewer.js").Gesture} gesture
   */
  point(pointed, gesture) {
    const clicked = this.#clicked?.range.sheet === pointed.sheet ? this.#clicked : null;
    const isFarClick = gesture === "click" && clicked && liesBeyond(pointed, clicked.range);
    const endsTap = (gesture === "tap" || isFarClick) && this.waitsForEnd;
    const name = gesture === "shift-click" && clicked ? clicked.name : this.lesson.state.active;
    if (!name) return;
    const corner = (/** @type {Range} */ { top, left }) => ({ row: top, column: left });
    const isFirst = (gesture === "click" || gesture === "tap") && !endsTap;
    let range = pointed;
    if (endsTap && clicked) range = { ...pointed, ...between(corner(clicked.range), corner(pointed)) };
    else if (gesture !== "shift-click") range = this.#stretched(name, pointed);
    const isColumn = this.prompts().some((each) => each.name === name && each.table);
    this.#clicked = isFirst || gesture === "shift-click" ? { name, range: pointed } : null;
    this.#take(name, range, !(isFirst && isColumn && isOneCell(range)));
  }

  /**
   * @param {string} name
   * @param {string} address blank to clear the reading
   * @param {boolean} movesOn
   */
  type(name, address, movesOn) {
    const typed = rangeAt(address);
    if (address && !typed) return false;
    const range = typed && { ...typed, sheet: typed.sheet || this.book.name };
    this.startAfresh();
    this.#take(name, range, movesOn);
    if (range) this.book.goTo(range);
    return true;
  }

  /**
   * @param {string} name
   * @param {Spec | null} spec
   * @param {boolean} movesOn
   */
  set(name, spec, movesOn) {
    this.startAfresh();
    this.#store(name, spec, movesOn);
  }

  skip() {
    this.startAfresh();
    this.lesson.change((state) => {
      state.active = state.active && nextAfter(this.prompts(), this.lesson.entry, state.active);
    });
  }

  /**
   * One click on the first cell of a column is enough once another column has shown how long the table is.
   * @param {string} name
   * @param {Range} cell
   */
  #stretched(name, cell) {
    const own = this.prompts().find((each) => each.name === name);
    if (!own?.table) return cell;
    const others = this.prompts().filter((each) => each !== own && each.role === "reading");
    const models = others
      .filter((each) => (own.role === "answer" ? each.table : each.table === own.table))
      .flatMap((each) => this.lesson.rangeOf(this.lesson.entry.cells[each.name]) ?? []);
    return models.map((model) => alongside(cell, model)).find((range) => !isOneCell(range)) ?? cell;
  }

  /**
   * @param {string} name
   * @param {Range | null} range
   * @param {boolean} movesOn
   */
  #take(name, range, movesOn) {
    const [known, at] = [this.lesson.entry.cells[name], range && this.book.stored(range)];
    const spec = at && (at === known?.at ? known : { at, unit: known?.unit, means: known?.means });
    this.#store(name, spec || null, movesOn);
  }

  /**
   * @param {string} name
   * @param {Spec | null} spec
   * @param {boolean} movesOn
   */
  #store(name, spec, movesOn) {
    const isAsked = (/** @type {string} */ asked) =>
      this.prompts().some((each, _, all) => each.name === asked && partOf(each, all, this.lesson.entry) === "needed");
    this.lesson.change((state) => {
      const wasAsked = state.active !== name && isAsked(state.active);
      if (spec) this.lesson.entry.cells[name] = spec;
      else delete this.lesson.entry.cells[name];
      // Another method may have no use for the reading that was being asked for.
      if (movesOn || (wasAsked && !isAsked(state.active)))
        state.active = nextAfter(this.prompts(), this.lesson.entry, name);
    });
  }
}
