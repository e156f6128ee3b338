// Service workers are missing on plain HTTP and refused in a sandbox. The site then simply needs its server.
addEventListener("load", async () => {
  try {
    await navigator.serviceWorker.register("./service-worker.js");
  } catch (error) {
    console.info("Volscope will not be available offline:", error);
  }
});
