// Tests that could supply an input and disagree, side by side.
import { el } from "./dom.js";

/**
 * @typedef {{ id: string, kind: string, url: string, title: string, about: string, figures: [string, string][] }} Candidate
 * @typedef {{ message: string, inUse: string[], candidates: Candidate[] }} Question
 */

/**
 * @param {Candidate} candidate
 * @param {boolean} inUse
 * @param {((candidate: Candidate) => void) | null} choose
 */
function card(candidate, inUse, choose) {
  const figures = candidate.figures.map(([label, text]) => el("div", {}, el("dt", {}, label), el("dd", {}, text)));
  return el(
    "div.candidate",
    {},
    el("h3", {}, el("a", { href: candidate.url }, candidate.title), " ", inUse && el("span.badge", {}, "In use")),
    el("small", {}, candidate.about),
    el("dl", {}, figures),
    choose && el("button.button", { type: "button", click: () => choose(candidate) }, "Use this one"),
  );
}

/**
 * @param {HTMLElement} root
 * @param {Question[]} questions
 * @param {((candidate: Candidate) => void) | null} choose null on a sheet that cannot be changed
 */
export function showQuestions(root, questions, choose) {
  const key = JSON.stringify(questions);
  if (root.dataset.shown === key) return;
  root.dataset.shown = key;
  root.replaceChildren(
    ...questions.map(({ message, inUse, candidates }) =>
      el(
        "section.card.disagreement",
        { "aria-label": "Choose a source" },
        el("h2", {}, "Which test should this one use?"),
        el("p", {}, message),
        el(
          "div.candidates",
          {},
          candidates.map((each) => card(each, inUse.includes(each.id), choose)),
        ),
      ),
    ),
  );
}
