// The tests on this device: those that wait, and what came of those that were sent.
import { ask, button, count, el } from "../worksheet/dom.js";
import { reasonOf } from "../worksheet/http.js";
import { forget } from "../worksheet/store.js";
import { fieldTests, receipts } from "./sending.js";

const BADGES = { draft: ["Unfinished", ""], waiting: ["Waiting", ".warning"], refused: ["Not accepted", ".error"] };
const VERDICTS = { pass: ".success", fail: ".error" };

/** Why tests are waiting, in a line. `reply` is the one that last held them up. */
export function waitingWords({ user, userName }, reply) {
  const waiting = fieldTests(user, "waiting").length;
  if (!waiting) return "";
  const kept = `${count(waiting, "test", "tests")} kept on this device`;
  if (reply?.status === 401) return `${kept}. Sign in as ${userName} to send; results will follow then.`;
  if (reply?.waitMs) return `${kept}. The server is busy; trying again.`;
  if (reply?.status >= 400 && reply.status < 500) return `${kept}. ${reasonOf(reply)}`;
  return `${kept}. Results will follow when the signal returns.`;
}

const readingsOf = (record) => el("ul", {}, record.shown.map((line) => el("li", {}, line)));

function keptItem(record, reopen, redraw) {
  const confirm = () => {
    forget(record.field.id);
    redraw();
  };
  const discard = () => ask({ title: `Discard ${record.label}?`, body: readingsOf(record), action: "Discard", confirm });
  const [words, tone] = BADGES[record.stage];
  return el(
    "li", {},
    el("strong", {}, record.label), " ", el(`span.badge${tone}`, {}, words),
    record.reason && el("p.ws-note.is-error", {}, record.reason),
    el("details", {}, el("summary", {}, "Readings"), readingsOf(record)),
    record.stage !== "waiting" && el("div.ws-buttons", {}, button("Open", () => reopen(record), ".small"), button("Discard…", discard, ".small")),
  );
}

const sentItem = (test) =>
  el(
    "li", {},
    el("a", { href: test.page }, el("strong", {}, test.label)), " ", el("span.badge.info", {}, `Sent as ${[test.labNumber, test.number].filter(Boolean).join(", ")}`), " ",
    test.verdict && el(`span.badge${VERDICTS[test.verdict] ?? ".warning"}`, {}, test.verdictLabel),
    el("div", {}, test.results.join(" · ")),
    (test.reasons ?? []).map((reason) => el(`p.ws-note.is-${test.verdict === "fail" ? "error" : "warning"}`, {}, reason)),
    test.findings.map((finding) => el(`p.ws-note.is-${finding.level}`, {}, finding.message)),
  );

/** Draw every test but the one on the sheet. */
export function drawList(root, user, openId, reopen) {
  const kept = fieldTests(user, ...Object.keys(BADGES)).filter((record) => record.field.id !== openId && record.measured).reverse();
  const sent = receipts(user);
  const key = JSON.stringify([kept, sent]);
  if (root.drawn === key) return;
  root.drawn = key;
  const redraw = () => drawList(root, user, openId, reopen);
  const items = [...kept.map((record) => keptItem(record, reopen, redraw)), ...sent.map(sentItem)];
  root.replaceChildren(items.length ? el("ul.field-tests", {}, items) : el("p.empty", {}, "Each test that you record is listed here, with its results once it is sent."));
}

/** On a phone the list is a long way down, so what needs seeing is repeated above the sheet. */
export function drawOutcome(root, user, lastId) {
  const refused = fieldTests(user, "refused").length;
  const last = receipts(user).find((each) => each.id === lastId);
  const pointer = el("a", { href: "#field-list" }, `${count(refused, "test was", "tests were")} not accepted`);
  root.replaceChildren(refused ? el("p.ws-note.is-error", {}, pointer) : "", last ? el("ul.field-tests.card", {}, sentItem(last)) : "");
}
