// Pass, fail or cannot tell, with the rules behind it.
import { el } from "./dom.js";

const MOST_OPEN = 4;

const wordOf = (verdict, judged = verdict) => verdict.words[judged.decision ?? judged.outcome];

/** The verdict in a word, with the rules that it fails. */
export function showOutcome(badge, verdict) {
  badge.hidden = !verdict;
  if (!verdict) return;
  const failed = verdict.checks.filter((check) => check.outcome === "fail").map((check) => check.rule);
  badge.dataset.outcome = verdict.outcome;
  badge.textContent = wordOf(verdict);
  badge.title = failed.join("\n") || verdict.specification;
}

/** `fold` takes a key, a summary and a function that fills it. */
export function showVerdict(root, verdict, fold) {
  root.hidden = !verdict;
  if (!verdict) return;
  const line = (check) =>
    el("li", { "data-outcome": check.outcome }, el("span", {}, check.rule), el("span", {}, `${check.value} `, el("strong", {}, wordOf(verdict, check))));
  // A long envelope must not push the other results out of view.
  const open = verdict.checks.length <= MOST_OPEN ? verdict.checks : verdict.checks.filter((check) => check.outcome === "fail" || check.decision === "conditional_pass");
  const rest = verdict.checks.filter((check) => !open.includes(check));
  const more = () =>
    el("div", {}, el("ul", {}, rest.map(line)), el("p", {}, verdict.how), verdict.linkUrl && el("p", {}, el("a", { href: verdict.linkUrl }, "Link this test to a failure that it retests")));
  root.dataset.outcome = verdict.outcome;
  root.replaceChildren(
    el("p", {}, el("strong", { "data-result": "verdict" }, wordOf(verdict)), " against ", el("a", { href: verdict.specificationUrl }, verdict.specification)),
    el("ul", {}, open.map(line)),
    fold("verdict", `${rest.length ? "All the rules" : "Decision rule"}${verdict.linkUrl ? ", and linking a retest" : ""}`, more),
  );
}
