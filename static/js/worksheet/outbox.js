// Loaded on every page: sends what a closed worksheet left in this browser.
import { el } from "./dom.js";
import { isPassing, post, signedIn } from "./http.js";
import { forget, keep, kept } from "./store.js";

const EVERY_MS = 4000;
// An open worksheet renews its record more often than this, and sends it itself.
const ABANDONED_MS = 7000;
let busy = false;

const elsewhere = () => kept().filter(([, record]) => record.page !== location.pathname && (record.refused || Date.now() - record.at > ABANDONED_MS));

async function send(key, record) {
  const { url, user, version, units, changes } = record;
  const reply = await post(url, user, { user, version, units, changes });
  if (isPassing(reply) || kept().find(([other]) => other === key)?.[1].at !== record.at) return;
  const arrived = reply.body.values && Object.entries(changes).every(([name, text]) => text.trim() === (reply.body.values[name] ?? ""));
  if (arrived || (reply.status === 200 && !Object.keys(reply.body.rejected).length)) forget(key);
  else keep(key, { ...record, refused: true });
}

function showRefused(user) {
  document.querySelector("[data-unsent]")?.remove();
  const links = elsewhere().filter(([, record]) => record.user === user && record.refused).map(([, record]) => [" ", el("a", { href: record.page }, record.label)]);
  if (links.length) document.querySelector("main").prepend(el("p.notice.warning", { "data-unsent": true }, "Entries kept in this browser need your decision:", links));
}

async function sendWaiting() {
  if (busy || !(elsewhere().length || document.querySelector("[data-unsent]"))) return;
  busy = true;
  const session = await signedIn().catch(() => null);
  for (const [key, record] of elsewhere()) if (record.user === session?.user && !record.refused) await send(key, record);
  busy = false;
  showRefused(session?.user);
}

addEventListener("online", sendWaiting);
setInterval(sendWaiting, EVERY_MS);
sendWaiting();
