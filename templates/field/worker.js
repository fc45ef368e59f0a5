// Serves the copy that the field sheet keeps of itself, when the network fails or stalls.
const PATIENCE_MS = 4000;

addEventListener("install", () => skipWaiting());
addEventListener("activate", (event) => event.waitUntil(clients.claim()));

async function serve(request) {
  const copy = await caches.match(request, { ignoreVary: true, ignoreSearch: true });
  if (!copy) return fetch(request);
  // A file's address holds the fingerprint of its release, so its copy is never out of date.
  if (request.mode !== "navigate" && /\/static\/[0-9a-f]{10}\//.test(request.url)) return copy;
  const late = new Promise((resolve) => setTimeout(resolve, PATIENCE_MS));
  const fresh = await Promise.race([fetch(request).catch(() => null), late]);
  return fresh && fresh.status < 500 ? fresh : copy;
}

addEventListener("fetch", (event) => {
  if (event.request.method === "GET") event.respondWith(serve(event.request));
});
