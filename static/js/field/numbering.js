// Site numbers. The lasting number, such as FD-27, is the server's to give, and with no signal a test needs one now.
// So each device is given a field book of its own, and counts in that: F3-12 is the twelfth test in book 3.
import { post } from "../worksheet/http.js";

/** @import { Config } from "./types.js" */

const BOOK = "geolab.field.book";
const COUNTED = /^(.*?)(\d{1,9})$/;

/** @param {string} project */
const keyOf = (project) => `geolab.field.numbers.${project}`;

/** @param {string} key */
function recall(key) {
  try {
    return JSON.parse(localStorage.getItem(key) ?? "null");
  } catch {
    return null;
  }
}

/**
 * @param {string} key
 * @param {unknown} value
 */
function remember(key, value) {
  try {
    localStorage.setItem(key, JSON.stringify(value));
  } catch {
    // The sheet says so when it cannot keep the test itself.
  }
}

/** @param {Config} config */
export async function getBook({ bookUrl, user }) {
  if (recall(BOOK)) return;
  const { body } = await post(bookUrl, user, {});
  if (body.book && !recall(BOOK)) remember(BOOK, body.book);
}

/**
 * The highest number recorded in each series on this device, and the series last used.
 * @param {string} project
 * @returns {{series?: string, highest: [string, string][]}}
 */
const counted = (project) => recall(keyOf(project)) ?? { highest: [] };

/**
 * Note a test's number as used. One that a technician typed, such as "N-07", starts a series of its own.
 * @param {string} project
 * @param {string} number
 */
export function useNumber(project, number) {
  const [, series, digits] = COUNTED.exec(number.trim()) ?? [];
  const highest = new Map(counted(project).highest);
  if (digits && Number(digits) > Number(highest.get(series) ?? -1)) highest.set(series, digits);
  remember(keyOf(project), { series, highest: [...highest] });
}

/**
 * @param {string} project
 * @param {Set<string>} taken In lower case.
 */
export function nextNumber(project, taken) {
  const book = recall(BOOK);
  const { series = book ? `F${book}-` : undefined, highest } = counted(project);
  if (series === undefined) return "";
  const last = new Map(highest).get(series) ?? "0";
  return firstFree((count) => series + String(Number(last) + count).padStart(last.length, "0"), taken);
}

/**
 * F3-12 is retested by F3-12R, and that by F3-12R2, as lasting numbers are.
 * @param {string} earlier
 * @param {Set<string>} taken In lower case.
 */
export function retestNumber(earlier, taken) {
  const first = earlier.replace(/(\d)R\d*$/, "$1");
  return firstFree((count) => `${first}R${count > 1 ? count : ""}`, taken);
}

/**
 * @param {(count: number) => string} numberAt
 * @param {Set<string>} taken
 */
function firstFree(numberAt, taken) {
  let count = 1;
  while (taken.has(numberAt(count).toLowerCase())) count += 1;
  return numberAt(count);
}
