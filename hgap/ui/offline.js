// A service worker for drivers' links. It keeps each page that was opened, for a reload with no
// signal, and drops it once the server says that the link is withdrawn.

const KEPT = "hgap-routes";
const PATIENCE = 4000; // Milliseconds. A weak signal is worse than none.

async function fresh(url) {
  const [response, cache] = await Promise.all([fetch(url, { redirect: "manual" }), caches.open(KEPT)]);
  if (response.ok) await cache.put(url, response.clone());
  if (response.status === 404) await cache.delete(url);
  return response;
}

async function answer(url) {
  const [asked, kept] = [fresh(url), await caches.match(url)];
  if (!kept) return asked;
  const waited = new Promise((resolve) => setTimeout(resolve, PATIENCE, kept));
  return Promise.race([asked.then((r) => (r.ok || r.status === 404 ? r : kept), () => kept), waited]);
}

// The page that brought this worker was fetched before it began.
async function keepOpenPages() {
  const pages = await clients.matchAll({ includeUncontrolled: true });
  const ours = pages.filter(({ url }) => url.startsWith(registration.scope));
  await Promise.allSettled(ours.map(({ url }) => fresh(url)));
  await clients.claim();
}

oninstall = () => skipWaiting();
onactivate = (event) => event.waitUntil(keepOpenPages());
// An `onfetch` that gave false would cancel the page's reports.
addEventListener("fetch", (event) => event.request.mode === "navigate" && event.respondWith(answer(event.request.url)));
