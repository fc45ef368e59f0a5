// Unsent field tests as a file, which outlives the browser's storage and can be loaded on another device.
import { count, el, randomId } from "../worksheet/dom.js";
import { keep } from "../worksheet/store.js";
import { receipts } from "./receipts.js";
import { fieldTests } from "./sending.js";

const FORMAT = "geolab-field-tests-1";
const STAGES = ["draft", "waiting", "refused"];
const MOST_MB = 10; // more than a browser keeps
const UUID = /^[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}$/;

/** @import { Config, FieldTest } from "./types.js" */

/**
 * @param {number} user
 * @returns {FieldTest[]}
 */
const unsent = (user) => fieldTests(user, ...STAGES).filter((record) => record.measured);

/**
 * Take only what was recorded. Where a test is sent, and as whom, is never a file's to say.
 * @param {FieldTest} test
 * @returns {FieldTest}
 */
function recorded({ field: { id, project, kind }, stage, units, day, label, changes, shown, reason, ...later }) {
  const { layout, recordedAt, retest, correction, said } = later; // a file of an older release has none of these
  const first = { field: { id, project, kind }, stage, units, day, label, changes, shown, reason };
  return { ...first, layout, recordedAt, retest, correction, said };
}

/**
 * Download the unsent tests, and return what to tell the user.
 * @param {Config} config
 * @param {FieldTest | null} onSheet The test being typed, which a full browser may have failed to keep.
 */
export function saveFile({ user, userName }, onSheet) {
  const tests = unsent(user).filter((test) => test.field.id !== onSheet?.field.id);
  if (onSheet) tests.push(onSheet);
  if (!tests.length) return "There is no unsent test to save.";
  const text = JSON.stringify({ format: FORMAT, userName, tests: tests.map(recorded) }, null, 2);
  const href = URL.createObjectURL(new Blob([text], { type: "application/json" }));
  const name = `field-tests-${new Date().toISOString().slice(0, 19).replaceAll(":", "")}Z.json`;
  el("a", { href, download: name }).click();
  return `Look for ${name} among your downloads. It holds ${count(tests.length, "test", "tests")}.`;
}

/** @param {unknown[]} values */
const areTexts = (values) => values.every((value) => typeof value === "string");

/**
 * @param {any} test
 * @param {Config} config
 */
function isWhole(test, config) {
  if (!test?.field || test.changes?.constructor !== Object || !Array.isArray(test.shown)) return false;
  const { id, project, kind } = test.field;
  const texts = [id, project, kind, test.units, test.day, test.label, test.reason ?? ""];
  if (!areTexts([...texts, ...test.shown, ...Object.values(test.changes)])) return false;
  if (test.retest && !(UUID.test(test.retest.id) && areTexts([test.retest.label]))) return false;
  if (test.said && test.said.figures?.constructor !== Object) return false;
  if (![test.layout, test.recordedAt, test.correction].every((each) => Number.isInteger(each ?? 0))) return false;
  return UUID.test(id) && UUID.test(project) && Object.hasOwn(config.kinds, kind) && STAGES.includes(test.stage);
}

/**
 * Decode strictly, as an editor may have saved the file again: a guess could change a reading's unit.
 * @param {File} file
 */
async function parsed(file) {
  const bytes = new Uint8Array(await file.arrayBuffer());
  const encoding = { "255,254": "utf-16le", "254,255": "utf-16be" }[bytes.subarray(0, 2).join()] ?? "utf-8";
  try {
    return JSON.parse(new TextDecoder(encoding, { fatal: true }).decode(bytes));
  } catch {
    return null;
  }
}

/**
 * @param {File} file
 * @param {Config} config
 * @returns {Promise<FieldTest[]>}
 */
async function testsIn(file, config) {
  const refusal = (/** @type {string} */ why) => new Error(`${file.name} ${why}. Nothing was loaded.`);
  if (file.size > MOST_MB * 2 ** 20) throw refusal(`is larger than ${MOST_MB} MB`);
  const content = await parsed(file);
  if (content?.format !== FORMAT || !Array.isArray(content.tests)) {
    throw refusal("is damaged, or is not a file of field tests");
  }
  if (content.userName !== config.userName) {
    throw refusal(`was saved by ${content.userName}, who must sign in to load it`);
  }
  const damaged = content.tests.findIndex((/** @type {unknown} */ test) => !isWhole(test, config));
  if (damaged >= 0) throw refusal(`is damaged at test ${damaged + 1}`);
  return content.tests.map(recorded);
}

/** @param {FieldTest} test */
const contentOf = ({ field, changes }) => JSON.stringify([field.project, field.kind, Object.entries(changes).sort()]);

/**
 * Add the file's tests to this device's, and return what to tell the user. Rejects with the reason if it cannot.
 * @param {File} file
 * @param {Config} config
 */
export async function loadFile(file, config) {
  const { url, user } = config;
  const tests = await testsIn(file, config);
  const held = unsent(user);
  const sent = new Set(receipts(user).map((receipt) => receipt.id));
  const stages = new Map(held.map((test) => [test.field.id, test.stage]));
  const contents = new Set(held.map(contentOf));
  let loaded = 0;
  for (const test of tests) {
    if (sent.has(test.field.id) && !test.correction) continue;
    const editable = test.stage !== "waiting" && !test.correction;
    const stageHere = stages.get(test.field.id);
    // An unfinished test here may be older than the file's, so only the same readings make it the same test.
    const isHere = editable ? stageHere === "waiting" || contents.has(contentOf(test)) : Boolean(stageHere);
    if (isHere) continue;
    // A test that was once recorded keeps its id, so the server takes it only once. Any other gets its own, or
    // the server would take its new readings for a repeat of what the first device sent.
    const field = editable ? { ...test.field, id: randomId() } : test.field;
    if (!keep(field.id, { ...test, field, url, user, measured: true })) {
      throw new Error(`This browser had room for only ${loaded} of the tests. Keep the file, and load it again later.`);
    }
    loaded += 1;
  }
  const known = tests.length - loaded;
  const passedOver = known ? ` ${count(known, "test was", "tests were")} already here or sent.` : "";
  return `Loaded ${count(loaded, "test", "tests")}.${passedOver}`;
}
