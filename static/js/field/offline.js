// The copy of the field sheet that opens with no network. It is made for one user, whose name is on what it records.
const PREFIX = "geolab-field-";

/** Drop the copies of everyone but `user`. Unsent tests are kept elsewhere, and stay. */
export async function dropCopies(user) {
  for (const name of (await globalThis.caches?.keys()) ?? []) if (name.startsWith(PREFIX) && name !== PREFIX + user) await caches.delete(name);
}

async function renew(cache, user) {
  const files = performance.getEntriesByType("resource").map((entry) => entry.name);
  const page = await fetch(location.pathname);
  if (!page.ok || page.redirected || !(await page.clone().text()).includes(`data-user="${user}"`)) return;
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
