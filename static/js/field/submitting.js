// The day's tests, submitted for review together.
import { ask, count, el } from "../worksheet/dom.js";
import { post, reasonOf } from "../worksheet/http.js";
import { noteReceipt } from "./receipts.js";
import { OUTCOMES } from "./verdict.js";

/** @import { Summary } from "./summary.js" */
/** @import { Config, Receipt } from "./types.js" */

/**
 * The user's own tests that have not yet been handed in.
 * @param {Config} config
 * @param {Summary[]} tests
 */
export const unsubmitted = ({ user }, tests) =>
  tests.filter(
    ({ unsent, sent }) => unsent?.stage === "waiting" || (sent?.status === "draft" && sent.testedBy === user),
  );

/**
 * @param {Summary} test
 * @param {string} project Its name, where the list has tests of several.
 */
function line({ id, name, verdict, figures, notes, sent }, project) {
  const percent = figures.relative_compaction_pct;
  const result = [percent && `${percent} %`, OUTCOMES[verdict]].filter(Boolean).join(" ");
  const isUnread = Boolean(sent?.differsFrom && !sent.seen);
  const held = !sent ? "It has not been sent yet." : !sent.finished && "A reading is missing or impossible.";
  const tick = el("input", {
    type: "checkbox",
    name: "test",
    value: id,
    checked: !held && !isUnread,
    disabled: Boolean(held),
  });
  const remarks = [project, ...(held ? [held] : notes.map(({ message }) => message))].filter(Boolean);
  const words = el(
    "span",
    {},
    el("strong", {}, name),
    sent && sent.number !== name ? ` (${sent.number}) ` : " ",
    result,
    remarks.map((remark) => el("small", {}, remark)),
  );
  return el("li", {}, el("label", {}, tick, words));
}

/**
 * Ask which tests to submit, and submit them. `done` is given what to tell the user.
 * @param {Config} config
 * @param {Summary[]} tests
 * @param {(words: string, level: string) => void} done
 */
export function askToSubmit(config, tests, done) {
  /** @param {FormData} form */
  const confirm = async (form) => {
    const ticked = tests.filter(({ id }) => form.getAll("test").includes(id));
    if (!ticked.length) throw new Error("Tick at least one test.");
    const reply = await post(config.submitUrl, config.user, {
      tests: ticked.map(({ id, sent }) => ({ id, version: sent?.version })),
    });
    if (reply.status !== 200) throw new Error(`${reasonOf(reply)} The tests are kept. Try again with a signal.`);
    /** @type {{tests: Receipt[], refused: Record<string, string>}} */
    const { tests: receipts, refused } = reply.body;
    for (const receipt of receipts) noteReceipt(config.user, receipt);
    const reasons = ticked.filter(({ id }) => id in refused).map(({ id, name }) => `${name} was not: ${refused[id]}`);
    const submitted = `Submitted ${count(ticked.length - reasons.length, "test", "tests")} for review.`;
    done([submitted, ...reasons].join(" "), reasons.length ? "warning" : "success");
  };
  const isMixed = new Set(tests.map(({ project }) => project)).size > 1;
  const lines = tests.map((test) => line(test, isMixed ? (config.projects[test.project]?.label ?? "") : ""));
  const body = el("ul.field-ticks", {}, lines.reverse());
  ask({ title: "Submit the day's tests", body, action: "Submit", confirm });
}
