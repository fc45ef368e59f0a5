// Blocks of cells, and their addresses as Excel writes them. Rows and columns count from 0.

/** @typedef {{ row: number, column: number }} Spot */
/** @typedef {{ top: number, left: number, bottom: number, right: number }} Block */
/** @typedef {Block & { sheet: string }} Range a blank sheet is the first one */

const ADDRESS = /^(?:(.+)!)?\$?([A-Z]{1,3})\$?([1-9]\d{0,6})(?::\$?([A-Z]{1,3})\$?([1-9]\d{0,6}))?$/i;

/**
 * @param {number} column
 * @returns {string}
 */
export const letterOf = (column) =>
  (column >= 26 ? letterOf(Math.floor(column / 26) - 1) : "") + String.fromCharCode(65 + (column % 26));

/** @param {string} letters */
const columnOf = (letters) =>
  [...letters.toUpperCase()].reduce((sum, each) => sum * 26 + each.charCodeAt(0) - 64, 0) - 1;

/**
 * @param {Spot} one
 * @param {Spot} other
 * @returns {Block}
 */
export const between = (one, other) => ({
  top: Math.min(one.row, other.row),
  left: Math.min(one.column, other.column),
  bottom: Math.max(one.row, other.row),
  right: Math.max(one.column, other.column),
});

/** @param {Block} block */
export const isOneCell = ({ top, left, bottom, right }) => top === bottom && left === right;

/**
 * @param {string} address such as B4:B9 or 'Sheet 2'!C3
 * @returns {Range | null}
 */
export function rangeAt(address) {
  const found = ADDRESS.exec(address.trim());
  if (!found) return null;
  const [, sheet = "", left, top, right = left, bottom = top] = found;
  const spot = (/** @type {string} */ letters, /** @type {string} */ row) => ({
    row: Number(row) - 1,
    column: columnOf(letters),
  });
  const name = /^'.*'$/.test(sheet) ? sheet.slice(1, -1).replaceAll("''", "'") : sheet;
  return { sheet: name, ...between(spot(left, top), spot(right, bottom)) };
}

/** @param {Range} range */
export function addressOf(range) {
  const first = `${letterOf(range.left)}${range.top + 1}`;
  const cells = isOneCell(range) ? first : `${first}:${letterOf(range.right)}${range.bottom + 1}`;
  if (!range.sheet) return cells;
  return /^[\p{L}\d_]+$/u.test(range.sheet)
    ? `${range.sheet}!${cells}`
    : `'${range.sheet.replaceAll("'", "''")}'!${cells}`;
}

/**
 * Stretch one cell over the same trials as `model`, if it stands level with the first of them.
 * @param {Range} cell
 * @param {Range} model
 * @returns {Range}
 */
export function alongside(cell, model) {
  if (!isOneCell(cell) || cell.sheet !== model.sheet) return cell;
  if (model.left === model.right && cell.top === model.top) return { ...cell, bottom: model.bottom };
  if (model.top === model.bottom && cell.left === model.left) return { ...cell, right: model.right };
  return cell;
}

/**
 * Whether a cell lies further along the row or column of `first`. The very next one is more likely a slip put right.
 * @param {Block} cell
 * @param {Block} first
 */
export function liesBeyond(cell, first) {
  const [down, across] = [cell.top - first.top, cell.left - first.left];
  return isOneCell(cell) && ((down > 1 && !across) || (across > 1 && !down));
}
