// Loaded on every page: sends what a closed worksheet or the field sheet left in this browser.
import { el } from "./dom.js";
import { isPassing, post, reasonOf, signedIn } from "./http.js";
import { forget, keep, kept } from "./store.js";

const EVERY_MS = 5000;
// An open worksheet renews its record more often than this, and sends it itself.
const ABANDONED_MS = 8000;
let busy = false;

const isWaiting = (record) => (record.page ? record.page !== location.pathname && Date.now() - record.at > ABANDONED_MS : record.finished);

async function send(key, { url, user, version, units, changes, extra, at }) {
  const reply = await post(url, user, { user, version, units, changes, ...extra });
  const now = kept().find(([other]) => other === key)?.[1];
  if (now?.at !== at || isPassing(reply)) return;
  if (reply.status < 300 && !Object.keys(reply.body.rejected ?? {}).length) {
    forget(key);
    dispatchEvent(new CustomEvent("outbox-sent", { detail: reply.body }));
  } else keep(key, { ...now, refused: reasonOf(reply) });
}

function showHeld(user) {
  document.querySelector("[data-unsent]")?.remove();
  const held = kept().map(([, record]) => record).filter((record) => record.user === user && record.refused && (record.page ?? "/field/") !== location.pathname);
  const links = held.map((record) => [" ", el("a", { href: record.page ?? "/field/" }, record.label)]);
  if (held.length) document.querySelector("main")?.prepend(el("p.message.warning", { "data-unsent": true, role: "status" }, "Entries kept in this browser need your decision:", links));
}

async function sendWaiting() {
  if (busy || !kept().some(([, record]) => isWaiting(record) || record.refused)) return;
  busy = true;
  const session = await signedIn().catch(() => null);
  for (const [key, record] of kept()) if (record.user === session?.user && !record.refused && isWaiting(record)) await send(key, record);
  showHeld(session?.user);
  busy = false;
  dispatchEvent(new Event("outbox-tried"));
}

addEventListener("online", sendWaiting);
addEventListener("outbox-filled", sendWaiting);
setInterval(sendWaiting, EVERY_MS);
sendWaiting();
