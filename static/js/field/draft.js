// The test on the sheet: how one begins, and what is stored of it.
import { randomId } from "../worksheet/dom.js";
import { nextNumber, retestNumber } from "./numbering.js";
import { CURVE, styleOf } from "./provisional.js";
import { fieldAt, PREFIX } from "./readings.js";
import { fieldTests, LAYOUT } from "./sending.js";
import { allTests, today } from "./summary.js";

/** @import { Summary } from "./summary.js" */
/** @import { Cells, Config, FieldTest } from "./types.js" */

/** A peak that was typed for want of a curve. */
export const TYPED_PEAK = ["max_dry_density_mg_m3", "optimum_water_content_pct", "specific_gravity", "effort"].map(
  (name) => PREFIX + name,
);
export const OF_PROJECT = ["reference", "location", "material", CURVE];
const OF_FILL = ["lift", "location", "material", CURVE, ...TYPED_PEAK];
const OF_SPOT = [
  "station_m",
  "offset_m",
  "elevation_m",
  "easting_m",
  "northing_m",
  "latitude_deg",
  "longitude_deg",
  "depth_top_m",
];

/**
 * @param {Cells} cells
 * @param {(name: string) => boolean} wanted
 * @returns {Cells}
 */
export const cellsWhere = (cells, wanted) => Object.fromEntries(Object.entries(cells).filter(([name]) => wanted(name)));

/** @param {string} name */
export const isReading = (name) => name.startsWith(PREFIX);

/**
 * @param {Config} config
 * @param {{project: string, kind: string}} field
 * @param {string} name
 */
const isSetup = (config, { project, kind }, name) =>
  isReading(name) && Boolean(fieldAt(styleOf(config, project, kind).layout, name.slice(PREFIX.length))?.setup);

/**
 * Whether anything has been read on this spot, as against carried over from the last.
 * @param {Config} config
 * @param {FieldTest} test
 */
export const isMeasured = (config, { field, changes }) =>
  Object.keys(changes).some((name) => isReading(name) && !isSetup(config, field, name) && !TYPED_PEAK.includes(name));

/**
 * The site numbers of the project's other tests, in lower case.
 * @param {Config} config
 * @param {{id: string, project: string}} field
 */
export function takenNumbers(config, { id, project }) {
  const others = allTests(config).filter(
    (test) => test.project === project && test.id !== id && test.sent?.status !== "void",
  );
  return new Set(others.map(({ name }) => name.trim().toLowerCase()));
}

/**
 * The set-up last used with this method: on this device if a test is still here, and else as the server knows it.
 * @param {Config} config
 * @param {{project: string, kind: string}} field
 * @returns {Cells}
 */
function lastSetup(config, field) {
  const { units, setups } = config.projects[field.project];
  const isAlike = (/** @type {{project: string, kind: string}} */ other) =>
    other.project === field.project && other.kind === field.kind;
  /** @type {FieldTest[]} */
  const unsent = fieldTests(config.user, "draft", "waiting");
  const here = unsent.findLast((test) => isAlike(test.field) && test.units === units)?.changes;
  const sent = allTests(config).find((test) => isAlike(test) && test.sent?.testedBy === config.user)?.cells;
  return cellsWhere(here ?? sent ?? setups[field.kind] ?? {}, (name) => isSetup(config, field, name));
}

/**
 * @param {Config} config
 * @param {string} project
 * @param {string} kind
 * @param {Cells} cells
 * @returns {FieldTest}
 */
export function newTest(config, project, kind, cells = {}) {
  const field = { id: randomId(), project, kind };
  const reference = nextNumber(project, takenNumbers(config, field));
  const changes = { tested_on: today(), reference, ...lastSetup(config, field), ...cells };
  return {
    field,
    changes,
    units: config.projects[project].units,
    day: today(),
    stage: "draft",
    layout: LAYOUT,
    label: "",
    shown: [],
  };
}

/**
 * The next test usually shares the date, the fill and the set-up with the last.
 * @param {Config} config
 * @param {FieldTest} last
 */
export function testAfter(config, { field, changes, day }) {
  const shared = cellsWhere(changes, (name) => OF_FILL.includes(name) || isSetup(config, field, name));
  return newTest(config, field.project, field.kind, {
    ...shared,
    tested_on: (day === today() && changes.tested_on) || today(),
  });
}

/**
 * A retest is made at the same spot, against the same curve, with today's set-up.
 * @param {Config} config
 * @param {Summary} failed
 * @returns {FieldTest}
 */
export function retestOf(config, { id, project, kind, name, cells, sent, unsent }) {
  const test = newTest(
    config,
    project,
    kind,
    cellsWhere(cells, (each) => OF_FILL.includes(each) || OF_SPOT.includes(each)),
  );
  const earlier = sent && name === config.kinds[kind].label ? sent.number : name;
  test.changes.reference = retestNumber(earlier, takenNumbers(config, test.field));
  return {
    ...test,
    retest: { id, label: earlier, specification: sent?.specification ?? unsent?.retest?.specification },
  };
}

/**
 * A waiting test, taken back to be corrected. It is not sent until it is recorded again, or left as it was.
 * @param {FieldTest} waiting
 * @returns {FieldTest}
 */
export const correctionOf = (waiting) => ({
  ...waiting,
  stage: "draft",
  correction: (waiting.correction ?? 0) + 1,
  uncorrected: waiting,
});
