// Reading a handle's values between its stops. The server gives the stops, so there is no formula here.

/** @typedef {import("./types.js").Handle} Handle */
/** @typedef {import("./types.js").Point} Point */

/**
 * @param {number} value
 * @param {number} low
 * @param {number} high
 */
export const within = (value, low, high) => Math.min(Math.max(value, low), high);

/**
 * Return the nearest position that the handle can take.
 * @param {Handle} handle
 * @param {number} position
 */
export const onStops = ({ stops }, position) => within(position, stops[0], stops[stops.length - 1]);

/**
 * @param {number[]} stops
 * @param {number[]} values
 * @param {number} position
 */
function between(stops, values, position) {
  const after = stops.findIndex((stop, index) => index > 0 && stop >= position);
  if (after < 0) return values[values.length - 1];
  const share = (position - stops[after - 1]) / (stops[after] - stops[after - 1] || 1);
  return values[after - 1] + share * (values[after] - values[after - 1]);
}

/**
 * Return the text for each of the handle's settings, were it dropped at this position.
 * @param {Handle} handle
 * @param {number} position
 */
export const textsAt = (handle, position) =>
  handle.sets.map(({ values, places }) => between(handle.stops, values, onStops(handle, position)).toFixed(places));

/**
 * @param {Handle} handle
 * @param {number} position
 * @param {import("./frame.js").Frame} frame its track is straight between stops as drawn, on a log axis too
 * @returns {Point}
 */
export function pointAt({ x, y, along, stops, track }, position, frame) {
  const drawn = (/** @type {number} */ value) => frame.pixelOn(along, value) * Math.sign(frame.perPixel[along]);
  const other = track.length ? between(stops.map(drawn), track, drawn(position)) : undefined;
  return along === "x" ? { x: position, y: other ?? y } : { x: other ?? x, y: position };
}
