// A field test is kept in the browser as a "draft", then "waiting" until the server takes it or it is "refused".
// A waiting test may be on the server with its reply lost, so nothing changes it.
import { post, reasonOf } from "../worksheet/http.js";
import { forget, keep, kept } from "../worksheet/store.js";

const MOST_RECEIPTS = 30;
const receiptsKey = (user) => `geolab.sent.${user}`;
let flight;
let retry;

/** Tells of each try. Its `detail` is the reply that held the queue up, if one did. */
export const tries = new EventTarget();

export const fieldTests = (user, ...stages) => kept().map(([, record]) => record).filter((record) => record.field && record.user === user && stages.includes(record.stage));

/** What the server said of the tests last sent, newest first. */
export function receipts(user) {
  try {
    return JSON.parse(localStorage.getItem(receiptsKey(user))) ?? [];
  } catch {
    return [];
  }
}

function noteReceipt(user, receipt) {
  const all = [receipt, ...receipts(user).filter((each) => each.id !== receipt.id)];
  localStorage.setItem(receiptsKey(user), JSON.stringify(all.slice(0, MOST_RECEIPTS)));
}

async function sendAll(user) {
  const tried = new Set();
  const next = () => fieldTests(user, "waiting").find((record) => !tried.has(record.field.id));
  for (let record = next(); record; record = next()) {
    const { url, field, units, changes, label } = record;
    tried.add(field.id);
    const reply = await post(url, user, { ...field, user, units, changes });
    // Only these say that the test is not on the server. After any other reply it might be.
    const refused = [400, 409].includes(reply.status) && reply.body.errors;
    const unchanged = fieldTests(user, "waiting").some((each) => each.at === record.at && each.field.id === field.id);
    if (reply.body.id === field.id) {
      forget(field.id);
      noteReceipt(user, { ...reply.body, label });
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
