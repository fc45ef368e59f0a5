// What the server has said of the tests that it holds, and whether that is what the phone had shown.

/** @import { Config, FieldTest, Receipt, Said } from "./types.js" */

const MOST_RECEIPTS = 100;

/** @param {number} user */
const keyOf = (user) => `geolab.sent.${user}`;

/**
 * Those of the tests last sent from this device, newest first.
 * @param {number} user
 * @returns {Receipt[]}
 */
export function receipts(user) {
  try {
    return JSON.parse(localStorage.getItem(keyOf(user)) ?? "[]");
  } catch {
    return [];
  }
}

/**
 * Keep a receipt, over what was known of that test.
 * @param {number} user
 * @param {Receipt} receipt
 */
export function noteReceipt(user, receipt) {
  const all = receipts(user);
  const others = all.filter((each) => each.id !== receipt.id);
  const merged = { ...all.find((each) => each.id === receipt.id), ...receipt };
  try {
    localStorage.setItem(keyOf(user), JSON.stringify([merged, ...others].slice(0, MOST_RECEIPTS)));
  } catch {
    // The test is safe on the server, which lists it when the sheet is next fetched.
  }
}

/**
 * The names of the figures that the phone gave otherwise.
 * @param {Said} said
 * @param {Receipt} receipt
 */
export const otherFigures = ({ figures }, receipt) =>
  Object.keys(figures).filter((name) => figures[name] !== receipt.figures?.[name]);

/**
 * @param {Said} said
 * @param {Receipt} receipt
 */
export const isOtherVerdict = ({ verdict }, receipt) => verdict !== undefined && verdict !== receipt.verdict;

/**
 * @param {FieldTest} test
 * @param {Receipt} receipt
 * @returns {Receipt}
 */
export function onArrival({ label, said }, receipt) {
  const differs = said && (isOtherVerdict(said, receipt) || otherFigures(said, receipt).length > 0);
  return { ...receipt, label, differsFrom: differs ? said : undefined, seen: false };
}

/** @param {string} [moment] */
const timeOf = (moment) => Date.parse(moment ?? "") || 0;

/**
 * Each test by the later word of the server: that on its arrival, or that which came with the sheet. Newest first.
 * @param {Config} config
 */
export function sentTests({ user, tests, fetchedAt }) {
  const known = new Map(tests.map((test) => [test.id, test]));
  const listedUpTo = timeOf(fetchedAt) - 60_000; // one that was being saved as the sheet was made is not in its list
  for (const own of receipts(user)) {
    const listed = known.get(own.id);
    if (listed) known.set(own.id, timeOf(own.changedAt) > timeOf(listed.changedAt) ? own : { ...own, ...listed });
    else if (!own.changedAt || timeOf(own.changedAt) > listedUpTo || (own.differsFrom && !own.seen))
      known.set(own.id, own);
  }
  return [...known.values()].sort((first, second) => timeOf(second.madeAt) - timeOf(first.madeAt));
}
