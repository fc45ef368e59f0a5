// The copy of the field sheet that opens with no network. It is made for one user, whose name is on what it records.
const PREFIX = "geolab-field-";

/** Drop the copies of everyone but `user`. Unsent tests are kept elsewhere, and stay. */
export async function dropCopies(user) {
  for (const name of (await globalThis.caches?.keys()) ?? []) if (name.startsWith(PREFIX) && name !== PREFIX + user) await caches.delete(name);
}

/** A page of another user, or of a later release, does not go with the files that are loaded here. */
const isThisSheet = (reply, text, user) =>
  reply.ok && !reply.redirected && text.includes(`data-user="${user}"`) && text.includes(new URL("page.js", import.meta.url).pathname);

/** Resolves to the sheet's data as the server now gives them, or with no signal to those of the copy, or else to null. */
export async function fetchConfig(user) {
  try {
    const reply = await fetch(location.pathname);
    const text = await reply.text();
    if (!isThisSheet(reply, text, user)) return null;
    return JSON.parse(new DOMParser().parseFromString(text, "text/html").getElementById("field-sheet").textContent);
  } catch {
    return null;
  }
}

async function renew(cache, user) {
  const files = performance.getEntriesByType("resource").map((entry) => entry.name);
  const page = await fetch(location.pathname);
  if (!isThisSheet(page, await page.clone().text(), user)) return;
  const wanted = [...new Set(files.filter((name) => name.includes("/static/")))];
  await cache.addAll(wanted);
  await cache.put(location.pathname, page); // last, so that the page never lacks a file
  for (const { url } of await cache.keys()) if (url.includes("/static/") && !wanted.includes(url)) await cache.delete(url);
}

/** Resolves to whether this page will open with no network. */
export async function keepCopy(user) {
  if (document.readyState !== "complete") await new Promise((resolve) => addEventListener("load", resolve));
  await document.fonts.ready;
  await navigator.serviceWorker.register("worker.js").catch(() => {}); // fails with no network, when the last one serves
  await navigator.serviceWorker.ready;
  const cache = await caches.open(PREFIX + user);
  await renew(cache, user).catch(() => {});
  return Boolean(await cache.match(location.pathname, { ignoreVary: true }));
}
