// Loaded on every page: sends what a closed worksheet or the field sheet left in this browser.
import { dropCopies } from "../field/offline.js";
import { fieldTests, sendFieldTests } from "../field/sending.js";
import { count, el } from "./dom.js";
import { isPassing, post, signedIn } from "./http.js";
import { forget, keep, kept } from "./store.js";

const EVERY_MS = 4000;
// An open worksheet renews its record more often than this, and sends it itself.
const ABANDONED_MS = 7000;
const FIELD = "/field/";
const pageUser = Number(document.querySelector("script[data-user]").dataset.user);
let busy = false;

const elsewhere = () => kept().filter(([, record]) => !record.field && record.page !== location.pathname && (record.refused || Date.now() - record.at > ABANDONED_MS));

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
  const refused = fieldTests(user, "refused").length;
  if (refused && location.pathname !== FIELD) links.push([" ", el("a", { href: FIELD }, count(refused, "field test", "field tests"))]);
  if (links.length) document.querySelector("main").prepend(el("p.notice.warning", { "data-unsent": true }, "Entries kept in this browser need your decision:", links));
}

async function sendWaiting() {
  if (busy || !(elsewhere().length || fieldTests(pageUser, "waiting", "refused").length || document.querySelector("[data-unsent]"))) return;
  busy = true;
  await sendFieldTests(pageUser);
  const session = await signedIn().catch(() => null);
  for (const [key, record] of elsewhere()) if (record.user === session?.user && !record.refused) await send(key, record);
  busy = false;
  showRefused(session?.user);
}

addEventListener("online", sendWaiting);
setInterval(sendWaiting, EVERY_MS);
sendWaiting();

// The next person to pick up this device must not be offered a field sheet in another's name.
dropCopies(pageUser);
addEventListener("submit", ({ target }) => target.matches("[action$='/sign-out/']") && dropCopies());
