// A field test is kept in the browser as a "draft", then "waiting" until the server takes it or it is "refused".
// A waiting test may be on the server with its reply lost. So a correction keeps its id and is counted, and the server
// applies it to the test that it already holds.
import { el } from "../worksheet/dom.js";
import { post, reasonOf } from "../worksheet/http.js";
import { forget, keep, kept } from "../worksheet/store.js";
import { noteReceipt, onArrival } from "./receipts.js";

export const LAYOUT = 2;
const PROBE_DEPTH = "readings.probe_depth_mm";
const FIELD = "/field/";
let flight;
let retry;

/** Tells of each try. Its `detail` is the reply that held the queue up, if one did. */
export const tries = new EventTarget();

/** The first layout headed a probe's depth in mm on every project. */
function inThisLayout(record) {
  const depth = record.changes[PROBE_DEPTH]?.trim() ?? "";
  if (record.layout || record.units !== "pcf" || !/\d$/.test(depth)) return { ...record, layout: LAYOUT };
  return { ...record, layout: LAYOUT, changes: { ...record.changes, [PROBE_DEPTH]: `${depth} mm` } };
}

/** The user's unsent tests at these stages, the one last stored last. */
export const fieldTests = (user, ...stages) =>
  kept().map(([, record]) => record).filter((record) => record.field && record.user === user && stages.includes(record.stage)).map(inThisLayout);

export const inOrderMade = (records) => [...records].sort((first, second) => (first.recordedAt ?? first.at) - (second.recordedAt ?? second.at));

/** Tests go in the order that they were made, which their numbers then follow. A retest waits for the test that it repeats. */
function nextToSend(user, tried) {
  const unsent = new Set(fieldTests(user, "draft", "waiting", "refused").map((record) => record.field.id));
  return inOrderMade(fieldTests(user, "waiting")).find(({ field, retest }) => !tried.has(field.id) && !unsent.has(retest?.id));
}

/** The field sheet says more, but a test may be sent from any page. */
function tellElsewhere({ differsFrom, number }) {
  if (!differsFrom || location.pathname === FIELD) return;
  const link = el("a", { href: FIELD }, "See it on the field sheet");
  document.querySelector("main").prepend(el("p.notice.warning", { role: "alert" }, `The server's result for ${number} differs from what this device showed. `, link));
}

async function sendAll(user) {
  const tried = new Set();
  for (let record = nextToSend(user, tried); record; record = nextToSend(user, tried)) {
    const { url, field, units, changes, layout, correction, retest } = record;
    tried.add(field.id);
    const reply = await post(url, user, { ...field, user, units, changes, layout, correction, retest_of: retest?.id });
    // Only these say that the server did not take it. After any other reply it might have.
    const refused = [400, 409].includes(reply.status) && reply.body.errors;
    const unchanged = fieldTests(user, "waiting").some((each) => each.at === record.at && each.field.id === field.id);
    if (reply.body.id === field.id && unchanged) {
      const receipt = onArrival(record, reply.body);
      forget(field.id);
      noteReceipt(user, receipt);
      tellElsewhere(receipt);
    } else if (refused && unchanged) keep(field.id, { ...record, stage: "refused", reason: reasonOf(reply) });
    tries.dispatchEvent(new CustomEvent("try", { detail: reply.body.id || refused ? null : reply }));
    if (reply.waitMs) {
      clearTimeout(retry);
      retry = setTimeout(() => sendFieldTests(user), reply.waitMs);
    }
    if (reply.status === 0 || reply.waitMs) return;
  }
}

export const sendFieldTests = (user) => (flight ??= sendAll(user).catch(console.error).finally(() => (flight = null)));
