// A card for each test: those that wait on this device, what came of those that were sent, and open failures.
import { ask, button, count, el } from "../worksheet/dom.js";
import { reasonOf } from "../worksheet/http.js";
import { styleOf } from "./provisional.js";
import { figureList } from "./result.js";
import { fieldTests } from "./sending.js";
import { today } from "./summary.js";
import { OUTCOMES } from "./verdict.js";

/** @import { Summary } from "./summary.js" */
/** @import { Config, FieldTest, Receipt } from "./types.js" */
/** @typedef {{reopen: (test: FieldTest) => void, discard: (test: FieldTest) => void, retest: (test: Summary) => void}} Actions */

/** @type {Intl.DateTimeFormatOptions} */
const DAY = { day: "numeric", month: "short" };
/** @type {WeakMap<HTMLElement, string>} */
const drawn = new WeakMap();
/** @type {Record<string, string[]>} */
const STAGES = { draft: ["Unfinished", ""], waiting: ["Waiting", ".warning"], refused: ["Not accepted", ".error"] };
/** @type {Record<string, string>} */
const TONES = { pass: ".success", fail: ".error", cannot_tell: ".warning" };
/** @type {Record<string, string>} */
const STATUSES = { submitted: "Submitted", approved: "Approved", void: "Void", imported: "Imported" };

/**
 * Why tests are waiting, in a line.
 * @param {Config} config
 * @param {{status: number, body: object, waitMs?: number} | null} reply The one that last held them up.
 */
export function waitingWords({ user, userName }, reply) {
  const waiting = fieldTests(user, "waiting").length;
  if (!waiting) return "";
  const kept = `${count(waiting, "test", "tests")} kept on this device`;
  if (reply?.status === 401) return `${kept}. Sign in as ${userName} to send.`;
  if (reply?.waitMs) return `${kept}. The server is busy; trying again.`;
  if (reply && reply.status >= 400 && reply.status < 500) return `${kept}. ${reasonOf(reply)}`;
  return `${kept}, to be sent when the signal returns.`;
}

/** @param {FieldTest} test */
const readingsOf = (test) =>
  el(
    "ul",
    {},
    test.shown.map((line) => el("li", {}, line)),
  );

/**
 * @param {FieldTest} test
 * @param {Actions} actions
 */
function unsentButtons(test, { reopen, discard }) {
  if (test.stage === "waiting") return [button("Correct", () => reopen(test))];
  const confirm = () => discard(test);
  const asked = () => ask({ title: `Discard ${test.label}?`, body: readingsOf(test), action: "Discard", confirm });
  return [button("Open", () => reopen(test)), button("Discard…", asked, ".quiet")];
}

/** @param {Summary} test */
function badges({ name, unsent, sent }) {
  if (unsent) return [el(`span.badge${STAGES[unsent.stage][1]}`, {}, STAGES[unsent.stage][0])];
  const status = STATUSES[sent?.status ?? ""];
  return [
    el("span.badge.info", {}, name === sent?.number ? "Sent" : `Sent as ${sent?.number || sent?.labNumber}`),
    status && el(`span.badge${sent?.status === "approved" ? ".success" : ""}`, {}, status),
    sent?.clearedBy && el("span.badge.success", {}, `Cleared by ${sent.clearedBy}`),
  ];
}

/**
 * @param {Config} config
 * @param {Summary} test
 * @param {string} project The one on the sheet, which goes without saying.
 */
function placeWords(config, { cells, kind, unsent, sent, project: own }, project) {
  const retestOf = unsent?.retest?.label ?? sent?.retestOf;
  const words = [
    retestOf && `Retest of ${retestOf}`,
    own !== project && config.projects[own]?.label,
    config.kinds[kind]?.label,
    [cells.station_m, cells.offset_m].filter(Boolean).join(", "),
    cells.lift && `lift ${cells.lift}`,
    cells.elevation_m && `elev. ${cells.elevation_m}`,
    cells.tested_on && cells.tested_on !== today() && new Date(`${cells.tested_on}T12:00`).toLocaleDateString([], DAY),
  ];
  return words.filter(Boolean).join(" · ");
}

/**
 * @param {Config} config
 * @param {Summary} test
 * @param {string} project
 * @param {Actions} actions
 */
function card(config, test, project, actions) {
  const { name, verdict, unsent, sent } = test;
  const outcome = verdict && `${OUTCOMES[verdict]}${unsent ? ", provisional" : ""}`;
  const { figures } = styleOf(config, test.project, test.kind);
  const buttons = [
    test.mayRetest && button("Retest", () => actions.retest(test)),
    ...(unsent ? unsentButtons(unsent, actions) : []),
  ];
  return el(
    "li.field-card",
    { "data-outcome": sent?.clearedBy || sent?.status === "void" ? "" : verdict, "aria-label": name },
    el(
      "div.field-card-head",
      {},
      el("h3", {}, sent ? el("a", { href: sent.page }, name) : name),
      outcome && el(`span.badge${TONES[verdict]}`, {}, outcome),
      badges(test),
    ),
    el("p.muted", {}, placeWords(config, test, project)),
    Object.keys(figures).length ? figureList(figures, test.figures) : el("p", {}, sent?.results.join(" · ")),
    test.notes.map(({ level, message }) => el("p.field-note", { "data-level": level }, message)),
    buttons.some(Boolean) && el("div.actions", {}, buttons),
    unsent && el("details", {}, el("summary", {}, "Readings"), readingsOf(unsent)),
  );
}

/** @param {Receipt} test */
function isOfToday({ cells, status, verdict, clearedBy }) {
  const isOpen = status === "draft" || (verdict === "fail" && !clearedBy && status !== "void");
  return isOpen || cells?.tested_on === today();
}

/**
 * @param {HTMLElement} root
 * @param {Config} config
 * @param {Summary[]} tests
 * @param {string} project
 * @param {Actions} actions
 */
export function drawList(root, config, tests, project, actions) {
  const key = JSON.stringify([tests, project]);
  if (drawn.get(root) === key) return;
  drawn.set(root, key);
  const cards = (/** @type {Summary[]} */ some) =>
    el(
      "ul.field-cards",
      {},
      some.map((test) => card(config, test, project, actions)),
    );
  const own = tests.filter(({ sent }) => sent?.testedBy === undefined || sent.testedBy === config.user);
  const current = own.filter(({ sent }) => !sent || isOfToday(sent));
  const earlier = own.filter((test) => !current.includes(test));
  const others = tests.filter((test) => !own.includes(test) && test.project === project);
  const fold = (/** @type {string} */ words, /** @type {Summary[]} */ some) =>
    some.length ? el("details.field-fold", {}, el("summary", {}, `${words} (${some.length})`), cards(some)) : "";
  root.replaceChildren(
    current.length
      ? cards(current)
      : el("p.empty", {}, "Each test that you record today is listed here, with its result."),
    fold("Open failures found by others", others),
    fold("Your earlier tests", earlier),
  );
}
