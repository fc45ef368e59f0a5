// Where a drawn chart's values lie on the screen.
import { within } from "./stops.js";

/** @typedef {import("./types.js").Point} Point */
/** @typedef {HTMLElement & { layout?: Record<string, Axis> }} Plot */
/** @typedef {{ range: number[], type?: string }} Axis a log axis has the logarithms as its range */

/** The plotting area of a chart, as it is zoomed now. Pixels count from its top left corner. */
export class Frame {
  /**
   * Return nothing until the chart is drawn and shown.
   * @param {Plot} plot
   */
  static of(plot) {
    const area = plot.querySelector(".nsewdrag")?.getBoundingClientRect();
    if (!area?.width || !plot.layout) return undefined;
    return new Frame(area, plot.getBoundingClientRect(), plot.layout.xaxis, plot.layout.yaxis);
  }

  /**
   * @param {DOMRect} area
   * @param {DOMRect} chart
   * @param {Axis} across
   * @param {Axis} up
   */
  constructor(area, chart, across, up) {
    const [x, y] = [across.range, up.range];
    this.isLog = { x: across.type === "log", y: up.type === "log" };
    this.box = { left: area.left - chart.left, top: area.top - chart.top, width: area.width, height: area.height };
    this.corner = { x: x[0], y: y[1] };
    this.perPixel = { x: (x[1] - x[0]) / area.width, y: (y[0] - y[1]) / area.height };
  }

  /**
   * @param {"x" | "y"} axis
   * @param {number} value
   */
  pixelOn(axis, value) {
    return ((this.isLog[axis] ? Math.log10(value) : value) - this.corner[axis]) / this.perPixel[axis];
  }

  /** @param {Point} point */
  pixelOf({ x, y }) {
    return { x: this.pixelOn("x", x), y: this.pixelOn("y", y) };
  }

  /**
   * Return the value that lies some pixels further along an axis.
   * @param {"x" | "y"} axis
   * @param {number} value
   * @param {number} pixels
   */
  beyond(axis, value, pixels) {
    const shift = pixels * this.perPixel[axis];
    return this.isLog[axis] ? value * 10 ** shift : value + shift;
  }

  /** @param {Point} pixel */
  nearestInside({ x, y }) {
    return { x: within(x, 0, this.box.width), y: within(y, 0, this.box.height) };
  }

  /**
   * Return a round step along an axis that is a few pixels long at most.
   * @param {"x" | "y"} axis
   * @param {number} value where it is taken, as on a log axis the steps grow
   */
  step(axis, value) {
    const longest = this.isLog[axis] ? this.beyond(axis, value, 6) - value : 6 * this.perPixel[axis];
    return 10 ** Math.floor(Math.log10(Math.abs(longest)));
  }
}
