/**
 * Serves the site from a cache that holds one whole build. A new build is fetched into a cache of its own, and
 * takes over only between two visits, so a page never mixes the files of two builds.
 */

/** Supplied by the build: its digest, and each file's name with its integrity hash. */
declare const BUILD: { id: string; files: Record<string, string> };

interface WorkerEvent {
  request: Request;
  waitUntil(work: Promise<unknown>): void;
  respondWith(response: Promise<Response>): void;
}

declare const self: {
  registration: ServiceWorkerRegistration;
  clients: { claim(): Promise<void>; matchAll(): Promise<unknown[]> };
  skipWaiting(): Promise<void>;
  addEventListener(type: string, listener: (event: WorkerEvent) => void): void;
};

const { scope } = self.registration;
// Caches belong to the origin, which other copies of the site may share.
const prefix = `volscope ${scope} `;
const cacheName = prefix + BUILD.id;

async function install(): Promise<void> {
  // The hashes fail the install if a deployment is half done or a proxy has an old file; the next visit tries again.
  const requests = Object.entries(BUILD.files).map(
    ([name, integrity]) => new Request(name, { cache: "no-cache", integrity }),
  );
  await (await caches.open(cacheName)).addAll(requests);
}

async function activate(): Promise<void> {
  for (const name of await caches.keys()) {
    if (name.startsWith(prefix) && name !== cacheName) await caches.delete(name);
  }
  await self.clients.claim();
}

async function answer(request: Request, name: string): Promise<Response> {
  const { waiting } = self.registration;
  // By itself a new build would wait until every tab is closed; a reload of the only tab is just as safe.
  if (waiting && request.mode === "navigate" && (await self.clients.matchAll()).length <= 1) {
    waiting.postMessage("take over");
    const reload = "<!doctype html><script>setTimeout(() => location.reload(), 100)</script>";
    return new Response(reload, { headers: { "content-type": "text/html" } });
  }
  return (await caches.match(name, { cacheName })) ?? fetch(request);
}

self.addEventListener("install", (event) => event.waitUntil(install()));
self.addEventListener("activate", (event) => event.waitUntil(activate()));
self.addEventListener("message", () => self.skipWaiting());
self.addEventListener("fetch", (event) => {
  const { url, method } = event.request;
  const path = url.slice(scope.length).split(/[?#]/)[0];
  // The page is kept as "./", because some hosts redirect index.html there and a navigation refuses a cached redirect.
  const name = path === "" || path === "index.html" ? "./" : path;
  if (method === "GET" && url.startsWith(scope) && Object.hasOwn(BUILD.files, name)) {
    event.respondWith(answer(event.request, name));
  }
});

export {};
