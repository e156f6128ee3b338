/** Caching the site competes with the first fit, so it waits for a result, or for this long if none comes. */
const PATIENCE_MS = 3000;

new Promise((resolve) => {
  addEventListener("volscope-result", resolve, { once: true });
  setTimeout(resolve, PATIENCE_MS);
})
  .then(() => navigator.serviceWorker.register("./service-worker.js"))
  // Service workers are missing on plain HTTP and refused in a sandbox. The site then simply needs its server.
  .catch((error) => console.info("Volscope will not be available offline:", error));
