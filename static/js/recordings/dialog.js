// The dialog in which a logger's file is read, and its stage and columns are chosen while its curves are shown.
import { drawChart } from "../chart.js";
import { button, el } from "../worksheet/dom.js";
import { choiceControls } from "./choosing.js";
import { cellsOf, divisionControls, holdsStages, stagesInWords, stagesTable } from "./divided.js";
import { hintControls } from "./hints.js";
import { discard, divide, preview, recordingOf, upload } from "./requests.js";
import { countRows } from "./words.js";

/** @typedef {import("./types.js").Choice} Choice */
/** @typedef {import("./types.js").Preview} Preview */
/** @typedef {import("./types.js").Recording} Recording */

/**
 * How a file may fill all the stages of a test that is loaded in stages.
 * @typedef {object} Dividing
 * @property {boolean} isAskedFor otherwise it is offered where the file seems to hold several
 * @property {import("../worksheet/entries.js").Entries} entries
 */

const FOR_ALL = "All the stages, from one file";

export class RecordingDialog {
  #status = el("p.rec-status", { role: "status" });
  #notes = el("div");
  #choices = el("div");
  #charts = el("div.rec-charts");
  #problem = el("p.ws-note.is-error", { role: "alert" });
  #use = button("Use this recording", () => this.#accept(), ".primary");
  #latest = 0; // counts the requests, so that a late answer is dropped
  #choose = () => {};
  #switch = el("span.rec-switch");
  #heading = el("h2");
  #unused = ""; // the id of what was uploaded here

  /**
   * @param {string} title
   * @param {import("./types.js").Target} target
   * @param {(entry: string) => void} onChosen
   * @param {Dividing} [dividing]
   */
  constructor(title, target, onChosen, dividing) {
    this.title = title;
    this.dividing = dividing;
    this.#heading.textContent = dividing?.isAskedFor ? FOR_ALL : title;
    this.target = target;
    this.onChosen = onChosen;
    const buttons = el(
      "div.ws-buttons",
      {},
      this.#use,
      button("Cancel", () => this.element.close()),
    );
    this.left = el("div", {}, this.#notes, this.#choices);
    /** @type {HTMLDialogElement} */
    this.element = el(
      "dialog.ws-dialog.rec-dialog",
      { "aria-label": title, tabindex: -1, close: () => this.#closed() },
      this.#heading,
      this.#status,
      el("div.rec-columns", {}, this.left, this.#charts),
      el("div.rec-foot", {}, this.#problem, this.#switch, buttons),
    );
    this.#use.disabled = true;
    document.body.append(this.element);
    this.element.showModal();
    this.element.focus();
  }

  /**
   * @param {File} file
   * @param {Record<string, string>} encodings
   */
  read(file, encodings) {
    const hints = hintControls(encodings, () => readFile());
    this.left.append(hints.element);
    const readFile = async () => {
      this.#status.textContent = `Reading ${file.name}…`;
      for (const part of [this.#choices, this.#notes, this.#charts]) part.replaceChildren();
      this.#discardUnused();
      const recording = await this.#ask(upload(file, hints.read()), ({ id }) => discard(id));
      if (recording) {
        this.#unused = recording.id;
        await (this.dividing ? this.#offerStages(recording, this.dividing) : this.#start(recording));
      } else if (this.#problem.textContent) {
        this.#status.textContent = `${file.name} was not read.`;
        hints.element.open = true;
      }
    };
    readFile();
  }

  /** @param {Choice} choice */
  async change(choice) {
    const recording = await this.#ask(recordingOf(choice.id));
    if (recording) await this.#start(recording, choice);
  }

  /**
   * Resolves to the answer, or to nothing if it is a refusal, which is shown, or has been overtaken.
   * @template T
   * @param {Promise<T>} request
   * @param {(late: T) => void} [onLate]
   */
  async #ask(request, onLate) {
    const mine = ++this.#latest;
    this.#use.disabled = true;
    this.#problem.textContent = "";
    this.element.ariaBusy = "true";
    try {
      const answer = await request;
      if (mine === this.#latest) return answer;
      onLate?.(answer);
    } catch (error) {
      if (mine === this.#latest) this.#problem.textContent = /** @type {Error} */ (error).message;
    } finally {
      if (mine === this.#latest) this.element.ariaBusy = "false";
    }
    return undefined;
  }

  /**
   * @param {Recording} recording
   * @param {Dividing} dividing
   */
  async #offerStages(recording, { isAskedFor, entries }) {
    const first = await this.#ask(divide(recording.id, this.target));
    if (!first) return;
    if (!isAskedFor && !holdsStages(first)) return this.#start(recording);
    const controls = divisionControls(recording, first);
    const show = (/** @type {import("./types.js").Division} */ division) => {
      const from = controls.firstStage();
      const cells = cellsOf(division, from, (name) => entries.get(name));
      const replaces = Object.keys(cells).some((name) => name.includes(".stages.") && entries.get(name));
      const notes = [...recording.notes, ...division.notes];
      if (replaces) notes.push("The file's stresses and readings take the place of those on these stages.");
      if ("readings.initial_reading_mm" in cells) {
        notes.push(`The initial reading is taken as ${division.initial_reading} ${division.gauge_unit}.`);
      }
      controls.follow(division);
      this.#status.replaceChildren(el("strong", {}, recording.name), stagesInWords(division), "Check each of them.");
      this.#notes.replaceChildren(...notes.map((note) => el("p.ws-note.is-info", {}, note)));
      this.#show(division, () => entries.set(cells));
      this.#charts.prepend(stagesTable(division, from));
    };
    controls.element.addEventListener("change", async () => {
      const division = await this.#ask(divide(recording.id, this.target, controls.read()));
      if (division) show(division);
    });
    const alone = () => {
      this.#switch.replaceChildren();
      this.#heading.textContent = this.title;
      this.#use.textContent = "Use this recording";
      this.#start(recording);
    };
    this.#switch.replaceChildren(isAskedFor ? "" : button("Use it for this stage alone", alone));
    this.#heading.textContent = FOR_ALL;
    this.#use.textContent = "Fill the stages";
    this.#choices.replaceChildren(controls.element);
    this.left.insertBefore(this.#notes, this.#choices.nextSibling); // they come and go, and must move no control
    show(first);
    (controls.element.querySelector('[aria-invalid="true"]') ?? this.#use).focus();
  }

  /**
   * @param {Recording} recording
   * @param {Choice} [choice]
   */
  async #start(recording, choice) {
    const first = await this.#ask(preview(recording.id, this.target, choice));
    if (!first) return;
    const origin = first.remembered
      ? "These are the choices made for this logger's last file."
      : "Check each choice against the curves.";
    const show = (/** @type {Preview} */ shown) => {
      this.#status.replaceChildren(
        el("strong", {}, recording.name),
        shown.rows ? `, ${countRows(shown.rows)} used. ` : ". ",
        origin,
      );
      this.#show(shown, () => this.onChosen(shown.entry));
    };
    const controls = choiceControls(recording, first);
    controls.element.addEventListener("change", async () => {
      const shown = await this.#ask(preview(recording.id, this.target, controls.read()));
      if (shown) show(shown);
    });
    this.#choices.replaceChildren(controls.element);
    this.#notes.replaceChildren(...recording.notes.map((note) => el("p.ws-note.is-warning", {}, note)));
    show(first);
    (first.problem
      ? (controls.element.querySelector('[aria-invalid="true"]') ?? controls.element.querySelector("select"))
      : this.#use
    ).focus();
  }

  /**
   * @param {{ problem: string, charts: object[] }} shown
   * @param {() => void} choose
   */
  #show({ problem, charts }, choose) {
    this.#choose = choose;
    this.#problem.textContent = problem;
    this.#use.disabled = Boolean(problem);
    const boxes = charts.map(() => el("div.rec-chart"));
    this.#charts.replaceChildren(...boxes);
    if (!charts.length)
      this.#charts.append(el("p.empty", {}, "The curves appear once the columns and their units are chosen."));
    for (const [at, chart] of charts.entries()) drawChart(boxes[at], chart);
  }

  #accept() {
    this.#unused = "";
    this.element.close();
    this.#choose();
  }

  #discardUnused() {
    if (this.#unused) discard(this.#unused);
    this.#unused = "";
  }

  #closed() {
    this.#latest += 1;
    this.#discardUnused();
    this.element.remove();
  }
}
