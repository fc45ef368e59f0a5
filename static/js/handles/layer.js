// The sheet of glass over a chart on which its handles lie, with the value and the line of the one that is moving.
import { el } from "../worksheet/dom.js";
import { Frame } from "./frame.js";
import { Grip } from "./grip.js";
import { pointAt } from "./stops.js";

/** @typedef {import("./types.js").Chart} Chart */
/** @typedef {import("./types.js").Point} Point */
/** @typedef {import("./judgements.js").Judgements} Judgements */

const OVERLAP_PX = 12;
const ASIDE_PX = 26;

/**
 * @param {Point} one
 * @param {Point} other
 */
const distance = (one, other) => Math.hypot(one.x - other.x, one.y - other.y);

/**
 * @param {HTMLElement} element
 * @param {Record<string, number>} sizes
 */
function setPixels(element, sizes) {
  for (const [name, size] of Object.entries(sizes)) element.style.setProperty(name, `${size}px`);
}

export class HandleLayer {
  /** @type {Map<string, Grip>} by label, so that one keeps the focus while its chart is drawn again */
  #grips = new Map();
  #line = el("div.hd-line", { hidden: true });
  #readout = el("div.hd-readout", { hidden: true, "aria-hidden": "true" });
  /** @type {Chart | undefined} */
  #chart;

  /**
   * @param {HTMLElement} plot
   * @param {Judgements} judgements
   */
  constructor(plot, judgements) {
    this.plot = plot;
    this.judgements = judgements;
    this.element = el("div.hd-layer", {}, el("div.hd-clip", {}, this.#line), this.#readout);
  }

  /** @param {Chart} chart */
  show(chart) {
    this.#chart = chart;
    for (const [label, grip] of this.#grips) {
      if (chart.handles.some((handle) => handle.label === label)) continue;
      this.#grips.delete(label);
      grip.element.remove();
    }
    for (const handle of chart.handles) {
      const grip = this.#grips.get(handle.label) ?? this.#add(handle);
      grip.update(handle);
    }
    this.redraw();
  }

  /** @param {import("./types.js").Handle} handle */
  #add(handle) {
    const grip = new Grip(handle, {
      frame: () => Frame.of(this.plot),
      redraw: () => this.redraw(),
      drop: (dropped, position) => this.judgements.ask(dropped, position),
    });
    this.#grips.set(handle.label, grip);
    this.element.append(grip.element);
    return grip;
  }

  redraw() {
    const frame = Frame.of(this.plot);
    this.element.hidden = !frame;
    if (!frame) return;
    setPixels(this.element, frame.box);
    const grips = [...this.#grips.values()];
    /** @type {Point[]} */
    const taken = [];
    for (const grip of grips) this.#place(grip, frame, taken);
    const moved = grips.find((grip) => grip.moved !== undefined);
    const noticed = grips.find((grip) => grip.isPointedAt);
    this.#drawLine(moved, frame);
    this.#tell(moved ?? noticed, frame);
  }

  /**
   * Handles that rest on one spot, as toes at zero do, stand side by side so that each can be taken.
   * @param {Grip} grip
   * @param {Frame} frame
   * @param {Point[]} taken
   */
  #place({ handle, element, moved, position }, frame, taken) {
    const home = frame.pixelOf(handle);
    const spot = frame.nearestInside(home);
    element.hidden = moved === undefined && distance(home, spot) > OVERLAP_PX; // it is zoomed out of sight
    while (taken.some((other) => distance(other, spot) < OVERLAP_PX)) {
      if (handle.along === "x") spot.y -= ASIDE_PX;
      else spot.x += ASIDE_PX;
    }
    taken.push(spot);
    const { x, y } = moved === undefined ? spot : frame.nearestInside(frame.pixelOf(pointAt(handle, moved, frame)));
    setPixels(element, { left: x, top: y });
    element.classList.toggle("is-set", handle.is_set);
    element.ariaValueMin = String(handle.stops[0]);
    element.ariaValueMax = String(handle.stops.at(-1));
    element.ariaValueNow = String(position);
    element.ariaValueText = this.judgements.inWords(handle, this.judgements.textsOf(handle, moved));
  }

  /**
   * @param {Grip | undefined} grip
   * @param {Frame} frame
   */
  #drawLine(grip, frame) {
    const end = grip?.handle.line_to;
    this.#line.hidden = !end;
    if (!grip || !end) return;
    const { handle, position } = grip;
    const [from, home, other] = [pointAt(handle, position, frame), handle, end].map((point) => frame.pixelOf(point));
    const to = end.follows ? { x: other.x + from.x - home.x, y: other.y + from.y - home.y } : other;
    setPixels(this.#line, { left: from.x, top: from.y, width: distance(from, to) });
    this.#line.style.rotate = `${Math.atan2(to.y - from.y, to.x - from.x)}rad`;
  }

  /**
   * The values stand in the half of the chart that the handle is not in, where no finger covers them.
   * @param {Grip | undefined} grip
   * @param {Frame} frame
   */
  #tell(grip, frame) {
    this.#readout.hidden = !grip;
    if (!grip || !this.#chart) return;
    const { handle, position } = grip;
    const point = pointAt(handle, position, frame);
    const across = handle.along === "x" ? "y" : "x";
    const onCurve = `${this.#chart[across].title}: about ${Number(point[across].toPrecision(3))}`;
    this.#readout.replaceChildren(
      el("small", {}, handle.label),
      el("b", {}, this.judgements.inWords(handle, this.judgements.textsOf(handle, grip.moved))),
      handle.track.length ? el("small", {}, onCurve) : "",
    );
    this.#readout.classList.toggle("is-low", frame.pixelOf(point).y < frame.box.height / 2);
  }
}
