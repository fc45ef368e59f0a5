// One handle on the screen: a ring that is moved by mouse, finger or arrow keys. It changes no reading itself.
import { el } from "../worksheet/dom.js";
import { onStops } from "./stops.js";

/** @typedef {import("./types.js").Handle} Handle */
/** @typedef {import("./frame.js").Frame} Frame */

/**
 * @typedef {object} Host
 * @property {() => Frame | undefined} frame
 * @property {() => void} redraw
 * @property {(handle: Handle, position: number | undefined) => Promise<boolean>} drop resolves to whether cells changed
 */

const SLACK_PX = 3; // a press that strays no further is a click
/** @type {Record<string, number>} */
const STEPS = { ArrowRight: 1, ArrowUp: 1, ArrowLeft: -1, ArrowDown: -1, PageUp: 10, PageDown: -10 };

export class Grip {
  /** @type {number | undefined} where it has been moved to, until the chart says so too */
  moved;
  /** @type {{ pixel: number, position: number, isDrag: boolean } | undefined} */
  #press;
  /** @type {"resting" | "moving" | "asking" | "saving"} */
  #state = "resting";
  #isDone = false; // it was just dropped, and its values would hide what came of that

  /**
   * @param {Handle} handle
   * @param {Host} host
   */
  constructor(handle, host) {
    this.handle = handle;
    this.host = host;
    /** @type {HTMLElement} */
    this.element = el("div.hd-grip", {
      role: "slider",
      tabindex: 0,
      "aria-label": handle.label,
      "aria-orientation": handle.along === "x" ? "horizontal" : "vertical",
      "aria-describedby": "hd-hint",
    });
    this.element.addEventListener("pointerdown", (event) => this.#take(event));
    this.element.addEventListener("pointermove", (event) => this.#drag(event));
    this.element.addEventListener("pointerup", () => this.#release());
    this.element.addEventListener("pointercancel", () => this.#putBack());
    this.element.addEventListener("click", () => this.#press && this.#drop());
    this.element.addEventListener("keydown", (event) => this.#key(event));
    this.element.addEventListener("blur", () => this.#state === "moving" && this.#putBack());
    for (const event of ["focus", "blur", "pointerenter", "pointerleave"]) {
      this.element.addEventListener(event, () => {
        this.#isDone = false;
        host.redraw();
      });
    }
  }

  get position() {
    return this.moved ?? this.handle[this.handle.along];
  }

  get isPointedAt() {
    return !this.#isDone && this.element.matches(":hover, :focus-visible");
  }

  /** @param {Handle} handle as the latest calculation has it */
  update(handle) {
    this.handle = handle;
    if (this.#state === "saving") this.#putBack();
  }

  /** @param {PointerEvent} event */
  #pixelOf(event) {
    return this.handle.along === "x" ? event.clientX : event.clientY;
  }

  /** @param {PointerEvent} event */
  #take(event) {
    if (event.button || !event.isPrimary) return;
    this.element.setPointerCapture(event.pointerId);
    this.element.focus({ preventScroll: true });
    this.#press = { pixel: this.#pixelOf(event), position: this.position, isDrag: false };
  }

  /** @param {PointerEvent} event */
  #drag(event) {
    if (!this.#press || !this.element.hasPointerCapture(event.pointerId)) return;
    const [frame, pixels] = [this.host.frame(), this.#pixelOf(event) - this.#press.pixel];
    this.#press.isDrag ||= Math.abs(pixels) > SLACK_PX;
    if (frame && this.#press.isDrag) this.#moveTo(frame.beyond(this.handle.along, this.#press.position, pixels));
  }

  /** A tap waits for its click, which would otherwise fall on the dialog. */
  #release() {
    if (this.#press?.isDrag) this.#drop();
  }

  /** @param {KeyboardEvent} event */
  #key(event) {
    const { key } = event;
    const frame = this.host.frame();
    const step = frame?.step(this.handle.along, this.position);
    if (!frame || !step || event.ctrlKey || event.metaKey || event.altKey) return;
    // On an axis that runs downwards, the up arrow still moves it up.
    const sense = this.handle.along === "y" && frame.perPixel.y > 0 ? -1 : 1;
    const steps = sense * STEPS[key] * (event.shiftKey ? 10 : 1);
    if (key in STEPS) this.#moveTo((Math.round(this.position / step) + steps) * step);
    else if (key === "Home") this.#moveTo(-Infinity);
    else if (key === "End") this.#moveTo(Infinity);
    else if (key === "Enter" || key === " ") this.#drop();
    else if (key === "Escape") this.#putBack();
    else return;
    event.preventDefault();
  }

  /** @param {number} position */
  #moveTo(position) {
    this.#state = "moving";
    this.moved = onStops(this.handle, position);
    this.host.redraw();
  }

  #putBack() {
    this.#state = "resting";
    this.#press = undefined;
    this.moved = undefined;
    this.host.redraw();
  }

  async #drop() {
    if (this.#state === "asking") return;
    this.#state = "asking";
    this.#press = undefined;
    if (await this.host.drop(this.handle, this.moved)) this.#state = "saving";
    else this.#putBack();
    this.element.focus({ preventScroll: true });
    this.#isDone = true;
    this.host.redraw();
  }
}
