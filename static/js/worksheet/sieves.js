// What the sheet must know of a sieve before the server answers: its US name, and whether the pan comes next.

const NUMBERED = /^(?:no\.?|#|n[°º]|№) ?(\d+)$/i;
const INCHES = /^([\d /.-]+?) ?(?:"|''|″|”|in\.?|inch(?:es)?)$|^([\d ]*\d\/\d+)$/i;
const METRIC = /^(\d*[.,]?\d+) ?(mm|[µμu]m?|microns?)?$/i;
const FINES_MM = 0.08;
const FINES_NUMBER = 200;

/** @param {string} text */
function openingMm(text) {
  const [, digits, unit = "mm"] = METRIC.exec(text.trim()) ?? [];
  return digits ? Number(digits.replace(",", ".")) / (unit.toLowerCase() === "mm" ? 1 : 1000) : Number.NaN;
}

/** @param {string} size such as 1 1/2, 1-1/2 or 1.5 */
function inchesIn(size) {
  const parts = size
    .trim()
    .split(/[ -]+/)
    .map((part) => part.split("/").map(Number));
  return parts.reduce((sum, [above, below = 1]) => sum + above / below, 0);
}

/**
 * @param {string} text a size as it was typed
 * @param {Record<string, string>} names by opening in mm
 */
export function sieveName(text, names) {
  const [, number] = NUMBERED.exec(text.trim()) ?? [];
  const [, inches, fraction] = INCHES.exec(text.trim()) ?? [];
  if (number) return Object.values(names).find((name) => name === `No. ${number}`) ?? "";
  const size = inches ?? fraction;
  if (!size) return names[openingMm(text)] ?? "";
  return (
    Object.values(names).find((name) => name.endsWith(" in.") && inchesIn(name.slice(0, -4)) === inchesIn(size)) ?? ""
  );
}

/**
 * Whether this is the sieve that parts sand from fines, with which a stack ends.
 * @param {string} text
 * @param {number} row
 */
export function isFinest(text, row) {
  // Under other sieves, a bare 200 is most likely No. 200. The server queries it; the pan's mass must not become a sieve.
  if (row > 1 && text.trim() === String(FINES_NUMBER)) return true;
  return Number(NUMBERED.exec(text.trim())?.[1]) >= FINES_NUMBER || openingMm(text) <= FINES_MM;
}
