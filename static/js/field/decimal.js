// Rounding as apps/domain/measures/rounding.py does it: once, in decimal, ties to even.

const EXACT_FIGURES = 12;

/** @typedef {{digits: bigint, power: number}} Decimal The number digits × 10^power. */

/** @param {number} power */
const tenTo = (power) => 10n ** BigInt(Math.max(power, 0));

/** @param {Decimal} decimal */
const toNumber = ({ digits, power }) => Number(`${digits}e${power}`);

/**
 * @param {bigint} above
 * @param {bigint} below
 * @returns {bigint}
 */
function divideToEven(above, below) {
  if (above < 0n) return -divideToEven(-above, below);
  const [whole, twiceRest] = [above / below, 2n * (above % below)];
  return twiceRest > below || (twiceRest === below && whole % 2n === 1n) ? whole + 1n : whole;
}

/**
 * `toPrecision` would send a tie upward.
 * @param {number} value
 * @param {number} figures
 * @returns {Decimal}
 */
function toFigures(value, figures) {
  const places = 80;
  const [mantissa, power] = value.toExponential(places).split("e");
  const digits = divideToEven(BigInt(mantissa.replace(".", "")), tenTo(places + 1 - figures));
  return { digits, power: Number(power) + 1 - figures };
}

/**
 * The number without its binary noise: 0.6 / 0.1 gives 6.
 * @param {number} value
 */
export const exact = (value, figures = EXACT_FIGURES) => toNumber(toFigures(value, figures));

/**
 * Subtract in decimal, so that equal masses leave exactly nothing.
 * @param {number} larger
 * @param {number} smaller
 */
export function difference(larger, smaller) {
  const [first, second] = [toFigures(larger, EXACT_FIGURES), toFigures(smaller, EXACT_FIGURES)];
  const power = Math.min(first.power, second.power);
  const digits = first.digits * tenTo(first.power - power) - second.digits * tenTo(second.power - power);
  return toNumber({ digits, power });
}

/** @param {string} text */
export const placesOf = (text) => text.split(".")[1]?.length ?? 0;

/**
 * The multiple of `step`, such as "0.02", that is nearest to `value`, written to as many places as `step`.
 * @param {number} value
 * @param {string} step
 */
export function nearest(value, step) {
  const { digits, power } = toFigures(value, EXACT_FIGURES);
  const [size, places] = [BigInt(step.replace(".", "")), placesOf(step)];
  const steps = divideToEven(digits * tenTo(power + places), size * tenTo(-power - places));
  return toNumber({ digits: steps * size, power: -places }).toFixed(places);
}

/**
 * Round to so many decimal places. With -1, that is to tens.
 * @param {number} value
 * @param {number} places
 */
export const toPlaces = (value, places) =>
  nearest(value, places > 0 ? `0.${"1".padStart(places, "0")}` : `${10 ** -places}`);

/**
 * @param {number} value
 * @param {number} figures
 */
export function significant(value, figures) {
  if (!value) return "0";
  const round = (/** @type {number} */ each) =>
    toPlaces(each, figures - 1 - Number(exact(each).toExponential().split("e")[1]));
  return round(Number(round(value))); // 9.96 becomes 10.0, which has one figure too many
}
