// Above the readings: which of the form's tests is in view, its kind, and how its specimens are laid out.
import { el } from "../worksheet/dom.js";
import { options } from "./row.js";

const MOST_SPECIMENS = 12;

export class Tests {
  /**
   * @param {import("./lesson.js").Lesson} lesson
   * @param {(name: string) => HTMLElement} part
   * @param {Record<string, string>} labels of the kinds
   * @param {(kind: string, number: number) => void} begin makes the test of that number one of this kind
   */
  constructor(lesson, part, labels, begin) {
    this.lesson = lesson;
    this.part = part;
    this.labels = labels;
    this.kind = /** @type {HTMLSelectElement} */ (part("kind"));
    this.specimens = /** @type {HTMLSelectElement} */ (part("specimens"));
    this.kind.addEventListener("change", () => begin(this.kind.value, lesson.state.entry));
    part("add").addEventListener("click", () => {
      begin(lesson.entry.kind, lesson.state.entries.length);
      this.kind.focus();
    });
    part("remove").addEventListener("click", () => {
      lesson.change((state) => {
        state.entries.splice(state.entry, 1);
        Object.assign(state, { entry: 0, active: "" });
      });
      this.kind.focus();
    });
    this.specimens.addEventListener("change", () =>
      lesson.change((state) => {
        lesson.entry.specimens = Number(this.specimens.value);
        state.active = "";
      }),
    );
  }

  /** @param {string} specimen what the kind calls one; blank if it has none */
  show(specimen) {
    const { entries, entry } = this.lesson.state;
    const list = this.part("tests");
    const hadFocus = list.contains(document.activeElement);
    const tabs = entries.map(({ kind }, number) => {
      const click = () => this.lesson.change((state) => Object.assign(state, { entry: number, active: "" }));
      const pressed = String(number === entry);
      return el("button", { type: "button", click, "aria-pressed": pressed }, `${number + 1}. ${this.labels[kind]}`);
    });
    list.replaceChildren(...tabs);
    list.hidden = entries.length < 2;
    if (hadFocus) tabs[entry].focus();
    this.kind.value = this.lesson.entry.kind;
    this.part("remove").hidden = entry === 0;
    const word = specimen.toLowerCase();
    const apart = Array.from({ length: MOST_SPECIMENS }, (_, at) => {
      const words = at ? `${at + 1} ${word}s, each in cells of its own` : `One ${word}`;
      return /** @type {[string, string]} */ ([String(at + 1), words]);
    });
    this.specimens.replaceChildren(...options([["0", `The ${word}s share a table`], ...apart]));
    this.specimens.value = String(this.lesson.entry.specimens);
    this.specimens.hidden = !specimen;
  }
}
