// One shape for a test on a card, whether it is still on the phone or the server holds it.
import { localTime } from "../worksheet/controls.js";
import { provisional, styleOf } from "./provisional.js";
import { isOtherVerdict, otherFigures, sentTests } from "./receipts.js";
import { fieldTests, inOrderMade } from "./sending.js";
import { OUTCOMES } from "./verdict.js";

/** @import { Cells, Config, FieldTest, Finding, Receipt } from "./types.js" */

/**
 * @typedef {object} Summary
 * @property {string} id
 * @property {string} project
 * @property {string} kind
 * @property {string} name Its site number, or what stands for one.
 * @property {Cells} cells
 * @property {string} verdict
 * @property {Record<string, string>} figures
 * @property {Finding[]} notes
 * @property {boolean} mayRetest
 * @property {FieldTest} [unsent]
 * @property {Receipt} [sent]
 */

/** @type {Record<string, string>} */
export const LEVELS = { pass: "info", fail: "error", impossible: "error" };

/**
 * A test that only lacks its curve is not helped by digging again.
 * @param {string} verdict
 * @param {Record<string, string>} figures
 */
const callsForRetest = (verdict, figures) =>
  verdict === "fail" || (verdict === "cannot_tell" && "relative_compaction_pct" in figures);

export const today = () => localTime(new Date()).slice(0, 10);

/**
 * Say in what the server's result differs from the one that the phone had shown.
 * @param {Config} config
 * @param {Receipt} test
 */
export function differenceWords(config, test) {
  const said = test.differsFrom;
  if (!said) return "";
  const { figures } = styleOf(config, test.project ?? "", test.kind ?? "");
  const parts = otherFigures(said, test)
    .slice(0, 2)
    .map((name) => {
      const { label = name, unit = "" } = figures[name] ?? {};
      const now = test.figures?.[name];
      return `${label.toLowerCase()} ${now ? `${now} ${unit}` : "not determined"}, not ${said.figures[name]}`;
    });
  const word = (verdict = "") => OUTCOMES[verdict] ?? "no verdict";
  if (isOtherVerdict(said, test)) parts.unshift(`${word(test.verdict)}, not ${word(said.verdict)}`);
  return parts.length ? `The server's result differs from the phone's: ${parts.join("; ")}.` : "";
}

/**
 * @param {Config} config
 * @param {FieldTest} test
 * @returns {Summary}
 */
function ofUnsent(config, test) {
  const { state, verdict, figures, reasons, findings } = provisional(config, test);
  const notes = reasons.map((message) => ({ level: LEVELS[verdict || state] ?? "warning", message }));
  notes.push(...findings.filter(({ level, code }) => level === "warning" && code !== "unknown"));
  /** @type {FieldTest[]} */
  const held = test.retest ? fieldTests(config.user, "draft", "refused") : [];
  if (held.some(({ field }) => field.id === test.retest?.id)) {
    notes.unshift({ level: "warning", message: `It is sent after ${test.retest?.label}, which is not yet recorded.` });
  }
  if (test.reason) notes.unshift({ level: "error", message: test.reason });
  const name = test.changes.reference ?? config.kinds[test.field.kind]?.label ?? test.label;
  const mayRetest = test.stage === "waiting" && callsForRetest(verdict, figures);
  return { ...test.field, name, cells: test.changes, verdict, figures, notes, mayRetest, unsent: test };
}

/**
 * @param {Config} config
 * @param {Receipt} test
 * @returns {Summary}
 */
function ofSent(config, test) {
  const { id, project = "", kind = "", cells = {}, figures = {}, verdict } = test;
  const warnings = [differenceWords(config, test), test.repeats ?? ""].filter(Boolean);
  const notes = [
    ...warnings.map((message) => ({ level: "warning", message })),
    ...(test.reasons ?? []).map((message) => ({ level: LEVELS[verdict] ?? "warning", message })),
    ...test.findings.filter(({ level }) => level !== "info"),
  ];
  const isOpen = test.finished && !test.retested && !test.clearedBy && test.status !== "void";
  const mayRetest = Boolean(isOpen) && callsForRetest(verdict, figures);
  return {
    id,
    project,
    kind,
    name: test.reference ?? test.label ?? test.number,
    cells,
    verdict,
    figures,
    notes,
    mayRetest,
    sent: test,
  };
}

/**
 * Every test that the phone knows of: the unsent, then the sent, each newest first.
 * @param {Config} config
 * @returns {Summary[]}
 */
export function allTests(config) {
  /** @type {FieldTest[]} */
  const kept = inOrderMade(fieldTests(config.user, "draft", "waiting", "refused")).reverse();
  const unsent = kept.filter((test) => test.measured);
  const sent = sentTests(config).filter(({ id }) => !unsent.some((test) => test.field.id === id));
  const all = [...unsent.map((test) => ofUnsent(config, test)), ...sent.map((test) => ofSent(config, test))];
  const isRetested = (/** @type {Summary} */ { id, sent: own }) =>
    kept.some((test) => test.retest?.id === id) ||
    sent.some((test) => test.status !== "void" && test.retestOf === own?.number && test.project === own?.project);
  return all.map((test) => ({ ...test, mayRetest: test.mayRetest && !isRetested(test) }));
}
