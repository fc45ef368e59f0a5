// Pass or fail, as apps/domain/specifications/verdicts.py decides it: each result is first rounded as its limit is.
import { exact, placesOf, toPlaces } from "./decimal.js";

/** @import { Compared } from "./compaction.js" */
/** @import { Limit, Specification } from "./types.js" */
/** @typedef {{outcome: string, words: string}} Check */

const MOST_PLACES = 10;
/** @type {Record<string, string>} */
export const OUTCOMES = { pass: "Pass", fail: "Fail", cannot_tell: "Cannot tell" };

/** @param {Limit} limit */
export function rangeText({ least, most, unit }) {
  if (least !== null && most !== null) return `${least} to ${most} ${unit}`.trim();
  return `${least === null ? `at most ${most}` : `at least ${least}`} ${unit}`.trim();
}

/**
 * A value that misses its limit, with enough places to show that it does.
 * @param {number} value
 * @param {string} limit
 */
function shortOf(value, limit) {
  let places = placesOf(limit) + 1;
  while (places < MOST_PLACES && Number(toPlaces(value, places)) === Number(limit)) places += 1;
  return toPlaces(value, places);
}

/**
 * @param {Limit} limit
 * @param {number | null | undefined} result
 * @returns {Check}
 */
export function check(limit, result) {
  const { label, least, most, unit, size } = limit;
  if (result === null || result === undefined) return { outcome: "cannot_tell", words: `${label} is not determined.` };
  const value = result / size;
  /** @type {[string | null, number][]} */
  const sides = [
    [least, -1],
    [most, 1],
  ];
  for (const [bound, outward] of sides) {
    if (bound === null || outward * (exact(value) - Number(bound)) <= 0) continue;
    const [rounded, shown] = [toPlaces(value, placesOf(bound)), `${label} ${shortOf(value, bound)} ${unit}`.trim()];
    if (Number(rounded) === Number(bound)) return { outcome: "pass", words: `${shown} rounds to ${rounded}.` };
    return { outcome: "fail", words: `${shown}; it must be ${rangeText(limit)}.` };
  }
  return { outcome: "pass", words: "" };
}

/**
 * Under a guard band or four outcomes nothing is rounded, and only the server can know whether a result is far enough inside.
 * @param {Limit} limit
 * @param {number | null | undefined} result
 * @returns {Check}
 */
function checkBeforeWeighing(limit, result) {
  if (result === null || result === undefined) return check(limit, result);
  const { label, least, most, unit, size } = limit;
  const value = exact(result / size);
  const broken = least !== null && value < Number(least) ? least : most !== null && value > Number(most) ? most : null;
  if (broken === null)
    return {
      outcome: "cannot_tell",
      words: `${label} meets its limit. Its uncertainty is weighed when the test is submitted.`,
    };
  const shown = `${label} ${shortOf(value, broken)} ${unit}`.trim();
  return { outcome: "fail", words: `${shown}; it must be ${rangeText(limit)}.` };
}

/**
 * @param {Specification} specification
 * @param {string} kind
 */
export const limitsOn = (specification, kind) => specification.limits.filter((limit) => limit.kinds.includes(kind));

/**
 * The checks on a finished test. There are none where the specification says nothing of its kind.
 * @param {Specification} specification
 * @param {string} kind
 * @param {Compared} compared
 * @returns {Check[]}
 */
export function checksOf(specification, kind, { results, effort, tooWet }) {
  const limits = limitsOn(specification, kind);
  if (!limits.length) return [];
  // Against a curve of another effort, neither a pass nor a fail means anything.
  const otherEffort = specification.effort && specification.effort !== effort;
  const meant = limits.filter((limit) => !(otherEffort && limit.of_curve));
  const doubts = [
    otherEffort && `The specification asks for a curve of ${specification.effort} effort.`,
    tooWet && "It lies above the zero-air-voids line, so a reading or Gs is wrong.",
  ];
  const checked = specification.weighs_uncertainty ? checkBeforeWeighing : check;
  return [
    ...doubts.flatMap((words) => (words ? [{ outcome: "cannot_tell", words }] : [])),
    ...meant.map((limit) => checked(limit, results[limit.result])),
  ];
}

/** @param {Check[]} checks */
export const outcomeOf = (checks) =>
  ["fail", "cannot_tell", "pass"].find((outcome) => checks.some((each) => each.outcome === outcome)) ?? "";
