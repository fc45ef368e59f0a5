// Keeps the field sheet and its files, to serve them when the network fails or stalls.
const CACHE = "geolab-field";
const PATIENCE_MS = 4000;

addEventListener("install", () => skipWaiting());
addEventListener("activate", (event) => event.waitUntil(clients.claim()));

// The page names the files that it loaded. They replace the earlier set only once all have arrived.
async function keepAll(urls) {
  const responses = await Promise.all(urls.map((url) => fetch(url, { cache: "no-cache" })));
  if (responses.some((response) => !response.ok || response.redirected)) throw new Error("Not all files arrived.");
  const cache = await caches.open(CACHE);
  await Promise.all(urls.map((url, index) => cache.put(url, responses[index])));
  const wanted = urls.map((url) => new URL(url, location).href);
  for (const request of await cache.keys()) if (!wanted.includes(request.url)) await cache.delete(request);
}

addEventListener("message", (event) => {
  const ready = keepAll(event.data).then(() => true, () => caches.match(event.data[0], { ignoreVary: true }).then(Boolean));
  event.waitUntil(ready.then((answer) => event.source.postMessage(answer)));
});

let stalledAt = 0;

async function serve(request) {
  const copy = await caches.match(request, { ignoreVary: true, ignoreSearch: true });
  if (!copy) return fetch(request);
  // After one failure the other files do not each wait their turn.
  if (request.mode !== "navigate" && Date.now() - stalledAt < 30000) return copy;
  const late = new Promise((resolve) => setTimeout(resolve, PATIENCE_MS));
  const fresh = await Promise.race([fetch(request).catch(() => null), late]);
  if (fresh && fresh.status < 500) return fresh;
  stalledAt = Date.now();
  return copy;
}

addEventListener("fetch", (event) => {
  if (event.request.method === "GET") event.respondWith(serve(event.request));
});
