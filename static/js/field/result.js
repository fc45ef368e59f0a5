// The panel that answers "did it pass?". It keeps its size whatever it says, so that nothing moves under a finger.
import { button, el } from "../worksheet/dom.js";
import { CURVE, specificationOf, styleOf } from "./provisional.js";
import { LEVELS } from "./summary.js";
import { limitsOn, OUTCOMES, rangeText } from "./verdict.js";

/** @import { Provisional } from "./provisional.js" */
/** @import { Summary } from "./summary.js" */
/** @import { Config, FieldTest, Figure } from "./types.js" */

const HEADLINES = ["relative_compaction_pct", "dry_density_mg_m3", "water_content_pct"];
const STATES = { impossible: "Check", unknown: "Not known", incomplete: "—", finished: "No verdict" };

/**
 * @param {Record<string, Figure>} figures
 * @param {Record<string, string>} texts
 */
export function figureList(figures, texts) {
  const item = (/** @type {string} */ name) => {
    const value = texts[name] ? [el("b", {}, texts[name]), " ", el("span", {}, figures[name].unit)] : el("b", {}, "—");
    return el("div", {}, el("dt", {}, figures[name].label), " ", el("dd", { "data-result": name }, value), " ");
  };
  return el("dl.field-figures", {}, HEADLINES.filter((name) => name in figures).map(item));
}

/**
 * @param {HTMLElement} root
 * @param {{outcome: string, caption: string, word: string, figures: HTMLElement, words: string, level?: string, action?: HTMLElement | false}} content
 */
function draw(root, { outcome, caption, word, figures, words, level = "", action = false }) {
  const [top, message, end] = root.children;
  // Each try at sending draws the panel again, which must not take its button from under a finger.
  const key = JSON.stringify([outcome, caption, word, figures.textContent, words, level, Boolean(action)]);
  if (root.dataset.shown === key) return;
  root.dataset.shown = key;
  root.dataset.outcome = outcome;
  const verdict = el("p.field-verdict", {}, el("small", {}, caption), el("strong", { "data-result": "verdict" }, word));
  top.replaceChildren(verdict, figures);
  message.setAttribute("data-level", level);
  if (message.textContent !== words) message.textContent = words; // a screen reader says it once
  end.replaceChildren(action || "");
}

/**
 * What the compaction was worked out from, beyond the three figures in view.
 * @param {Record<string, Figure>} figures
 * @param {Record<string, string>} texts
 */
function basis(figures, texts) {
  const names = ["from_optimum_pct", "oversize_pct", ...(texts.oversize_pct ? ["max_dry_density_mg_m3"] : [])];
  const given = names.filter((name) => texts[name]);
  return given.map((name) => `${figures[name].label}: ${texts[name]} ${figures[name].unit}.`);
}

/**
 * @param {HTMLElement} root
 * @param {Record<string, Figure>} figures
 * @param {Provisional} answer
 */
export function showProvisional(root, figures, { state, verdict, reasons, findings, figures: texts }) {
  const doubts = findings
    .filter(({ level, code }) => level === "warning" && code !== "unknown")
    .map(({ message }) => message);
  const words = [...(state === "incomplete" ? [] : reasons), ...doubts];
  words.push(...(state === "incomplete" ? reasons : words.length ? [] : basis(figures, texts)));
  const level =
    verdict === "fail" || state === "impossible" ? "error" : doubts.length || state === "unknown" ? "warning" : "";
  const [outcome, word] = [verdict || state, OUTCOMES[verdict] ?? STATES[state]];
  draw(root, {
    outcome,
    caption: "Provisional",
    word,
    figures: figureList(figures, texts),
    words: words.join(" "),
    level,
  });
}

/**
 * Until the next test has a reading, the panel goes on showing the one just recorded.
 * @param {HTMLElement} root
 * @param {Config} config
 * @param {Summary} test
 * @param {(test: Summary) => void} retest
 */
export function showRecorded(root, config, test, retest) {
  const waits = test.unsent?.stage === "refused" ? "was not accepted" : "is kept on this device";
  draw(root, {
    outcome: test.verdict,
    caption: test.sent ? "Last test" : "Last, provisional",
    word: OUTCOMES[test.verdict] ?? STATES.finished,
    figures: figureList(styleOf(config, test.project, test.kind).figures, test.figures),
    words: [
      `${test.name} ${test.sent ? `arrived as ${test.sent.number}` : waits}.`,
      ...test.notes.map(({ message }) => message),
    ].join(" "),
    level: test.unsent?.reason ? "error" : LEVELS[test.verdict],
    action: test.mayRetest && button("Retest", () => retest(test)),
  });
}

/**
 * What the test must reach, and against which maximum, in a line.
 * @param {Config} config
 * @param {Pick<FieldTest, "field" | "changes" | "retest">} test
 * @param {Provisional} answer
 */
export function requirementWords(config, test, answer) {
  const project = config.projects[test.field.project];
  const typed = test.changes["readings.max_dry_density_mg_m3"];
  const curve = typed ? undefined : project.curves[test.changes[CURVE]];
  const isWorkedOut = ["finished", "incomplete"].includes(answer.state);
  const specification = isWorkedOut ? answer.specification : specificationOf(project, test, Boolean(curve));
  const limits = specification ? limitsOn(specification, test.field.kind) : [];
  const asked = limits.map((limit) => `${limit.label.toLowerCase()} ${rangeText(limit)}`).join(", ");
  const against = typed ? `The typed maximum, ${typed}, is used.` : curve && `${curve.about}.`;
  return [against, asked ? `${specification?.material}: ${asked}.` : "No specification applies."]
    .filter(Boolean)
    .join(" ");
}
