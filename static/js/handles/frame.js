// Where a drawn chart's values lie on the screen.
import { within } from "./stops.js";

/** @typedef {import("./types.js").Point} Point */
/** @typedef {HTMLElement & { layout?: Record<string, { range: number[] }> }} Plot */

/** The plotting area of a chart with linear axes, as it is zoomed now. Pixels count from its top left corner. */
export class Frame {
  /**
   * Return nothing until the chart is drawn and shown.
   * @param {Plot} plot
   */
  static of(plot) {
    const area = plot.querySelector(".nsewdrag")?.getBoundingClientRect();
    if (!area?.width || !plot.layout) return undefined;
    return new Frame(area, plot.getBoundingClientRect(), plot.layout.xaxis.range, plot.layout.yaxis.range);
  }

  /**
   * @param {DOMRect} area
   * @param {DOMRect} chart
   * @param {number[]} x the values at its left and right
   * @param {number[]} y those at its foot and top
   */
  constructor(area, chart, x, y) {
    this.box = { left: area.left - chart.left, top: area.top - chart.top, width: area.width, height: area.height };
    this.corner = { x: x[0], y: y[1] };
    this.perPixel = { x: (x[1] - x[0]) / area.width, y: (y[0] - y[1]) / area.height };
  }

  /** @param {Point} point */
  pixelOf({ x, y }) {
    return { x: (x - this.corner.x) / this.perPixel.x, y: (y - this.corner.y) / this.perPixel.y };
  }

  /** @param {Point} pixel */
  nearestInside({ x, y }) {
    return { x: within(x, 0, this.box.width), y: within(y, 0, this.box.height) };
  }

  /**
   * Return a round step along an axis that is a few pixels long at most.
   * @param {"x" | "y"} axis
   */
  step(axis) {
    return 10 ** Math.floor(Math.log10(Math.abs(6 * this.perPixel[axis])));
  }
}
