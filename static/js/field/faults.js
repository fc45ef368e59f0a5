// The words for readings that cannot be right.

/** @import { Readings } from "./readings.js" */

/** Thrown at the first impossible reading, as nothing that follows from it is worth showing. */
export class Impossible extends Error {
  /**
   * @param {string} path
   * @param {string} message
   */
  constructor(path, message) {
    super(message);
    this.path = path;
  }
}

/**
 * @param {Readings} readings
 * @param {string} path
 */
function named(readings, path) {
  const typed = readings.words.get(path) ?? "";
  const hasOwnUnit = /\d ?[a-z]/i.test(typed);
  return `${readings.label(path)} (${hasOwnUnit ? typed : readings.amount(path, Number(readings.get(path)))})`;
}

/**
 * @param {Readings} readings
 * @param {string} path
 * @param {string} relation Such as "not below".
 * @param {string} other
 */
export const outOfOrder = (readings, path, relation, other) =>
  new Impossible(path, `${named(readings, path)} is ${relation} ${named(readings, other)}. Are they swapped?`);

const CONSEQUENCES = {
  cone: "leaves less sand used than the cone alone holds",
  sand: "gives a density that no sand has",
  soil: "gives a density that no soil has",
  grains: "makes the soil denser than its own grains",
  water: "leaves almost no dry soil",
  stones: "would take up all of this soil's volume or water",
};

/**
 * @param {Readings} readings
 * @param {string} path
 * @param {keyof typeof CONSEQUENCES} consequence
 */
export function leadsTo(readings, path, consequence) {
  const subject = readings.get(path) === null ? readings.label(path) : named(readings, path);
  return new Impossible(path, `${subject} ${CONSEQUENCES[consequence]}. Check the readings and their units.`);
}
