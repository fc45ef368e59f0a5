/** The text of every cell by its name: what the server last confirmed, under what has been typed since. */
export class Entries extends EventTarget {
  changes = {};
  completed = (cells) => cells; // adds what goes with these cells, as a reading's scheduled time does
  #undo = [];
  #redo = [];

  constructor(base = {}) {
    super();
    this.base = base;
  }

  get(name) {
    return this.changes[name] ?? this.base[name] ?? "";
  }

  /** The cells that hold something. */
  all() {
    return Object.fromEntries(Object.entries({ ...this.base, ...this.changes }).filter(([, text]) => text.trim()));
  }

  /** Change cells as one step of undo. Keystrokes in one cell (`typing`) join into one step. */
  set(given, { typing = false } = {}) {
    const cells = this.completed(given);
    const names = Object.keys(cells).filter((name) => cells[name] !== this.get(name));
    if (!names.length) return;
    if (!(typing && this.#undo.at(-1)?.typing === names[0])) this.#undo.push({ cells: this.#texts(names), typing: typing && names[0] });
    this.#redo = [];
    this.#write(Object.fromEntries(names.map((name) => [name, cells[name]])));
  }

  endTyping() {
    if (this.#undo.length) this.#undo.at(-1).typing = false;
  }

  /** Both return the name of a cell that they changed. */
  undo() {
    return this.#replay(this.#undo, this.#redo);
  }

  redo() {
    return this.#replay(this.#redo, this.#undo);
  }

  /** Take the server's word for the cells, with `changes` still to be sent. `foreign` text was not typed on this page. */
  rebase(base, changes, foreign) {
    Object.assign(this, { base, changes });
    this.dispatchEvent(new CustomEvent("rebase", { detail: foreign }));
    if (foreign) this.#undo.length = this.#redo.length = 0;
  }

  #texts(names) {
    return Object.fromEntries(names.map((name) => [name, this.get(name)]));
  }

  #write(cells) {
    Object.assign(this.changes, cells);
    // Saving comes first, so that the server works while the sheet is redrawn.
    this.dispatchEvent(new Event("unsent"));
    this.dispatchEvent(new Event("edit"));
  }

  #replay(from, to) {
    const step = from.pop();
    if (!step) return undefined;
    const names = Object.keys(step.cells);
    to.push({ cells: this.#texts(names) });
    this.#write(step.cells);
    return names[0];
  }
}
