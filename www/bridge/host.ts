/** What differs between a browser and Node: fetching the wasm and starting a thread. */

import { workerSource } from "volscope:build";
import { causeOf, failure, type VolscopeError } from "./error.ts";
import { type Envelope, type ToWorker, transferables } from "./protocol.ts";

export interface Thread {
  post(message: ToWorker): void;
  /** Says whether the thread should keep a Node process running. */
  keepAlive(alive: boolean): void;
  terminate(): void;
}

export interface Listener {
  message(message: Envelope): void;
  /** The thread ended or never began. A browser gives no cause for a refused script. */
  error(cause?: string): void;
}

export interface Host {
  cores: number;
  fetch(url: string | URL): Promise<Response>;
  spawn(listener: Listener): Thread;
  /** Explains a thread that failed before it ran. */
  refusal(cause?: string): VolscopeError;
}

export function findHost(workerURL?: string | URL): Promise<Host> | Host {
  return globalThis.process?.versions?.node && typeof Worker === "undefined"
    ? nodeHost(workerURL)
    : browserHost(workerURL);
}

let blobURL: string | undefined;

function browserHost(workerURL?: string | URL): Host {
  return {
    cores: navigator.hardwareConcurrency,
    fetch: (url) => fetch(url),
    spawn(listener) {
      // Only a classic worker from a blob starts everywhere: from another origin, from file:// and in a sandbox.
      blobURL ??= URL.createObjectURL(new Blob([workerSource], { type: "text/javascript" }));
      const worker = new Worker(workerURL ?? blobURL);
      worker.onmessage = ({ data }) => listener.message(data);
      worker.onerror = (event) => {
        event.preventDefault();
        listener.error(event.message);
      };
      return {
        post: (message) => worker.postMessage(message, transferables(message)),
        keepAlive() {},
        terminate: () => worker.terminate(),
      };
    },
    refusal: (cause) =>
      workerURL
        ? missingWorker(workerURL, cause ?? "it is missing, or refused by the Content Security Policy")
        : failure(
            "blocked",
            'the page may not start a worker; add "worker-src blob:" to its Content Security Policy, ' +
              "or host volscope-worker.js beside the page and give its address as workerURL",
          ),
  };
}

/** The name is a variable, and marked, so that bundlers leave Node's modules alone. */
const builtin = (name: string) => import(/* @vite-ignore */ /* webpackIgnore: true */ `node:${name}`);

async function nodeHost(workerURL?: string | URL): Promise<Host> {
  const { Worker }: typeof import("node:worker_threads") = await builtin("worker_threads");
  const { readFile }: typeof import("node:fs/promises") = await builtin("fs/promises");
  const { availableParallelism }: typeof import("node:os") = await builtin("os");
  const load = async (url: string | URL) =>
    /^(https?|data|blob):/.test(String(url))
      ? fetch(url)
      : new Response(await readFile(String(url).startsWith("file:") ? new URL(url) : url));
  const refusal = (cause?: string) => missingWorker(workerURL ?? "volscope.js", cause);
  const source = workerURL
    ? await load(workerURL).then(
        (response) => response.text(),
        (error) => Promise.reject(refusal(causeOf(error))),
      )
    : workerSource;
  return {
    cores: availableParallelism(),
    fetch: load,
    spawn(listener) {
      // The parent's flags are not inherited: --input-type=module would break a classic script.
      const worker = new Worker(source, { eval: true, execArgv: [] });
      worker.on("message", listener.message);
      worker.on("error", (error) => listener.error(causeOf(error)));
      worker.on("exit", () => listener.error("its thread ended"));
      return {
        post: (message) => worker.postMessage(message, transferables(message)),
        keepAlive: (alive) => (alive ? worker.ref() : worker.unref()),
        terminate: () => void worker.terminate(),
      };
    },
    refusal,
  };
}

const missingWorker = (url: string | URL, cause?: string) =>
  failure(
    "load_failed",
    `the worker script ${url} did not start (${cause}); workerURL must be volscope-worker.js, on the page's own origin`,
  );
