/** Fetches, compiles and checks the wasm, with a message for each way in which that fails. */

import { version } from "volscope:build";
import { causeOf, failure } from "./error.ts";
import type { Host } from "./host.ts";

const HEADER = [0, 97, 115, 109, 1, 0, 0, 0];
/** A module with one function type, () => v128. */
const SIMD_PROBE = [...HEADER, 1, 5, 1, 96, 0, 1, 123];

export async function compile(host: Host, url: string | URL): Promise<WebAssembly.Module> {
  await checkSupport();
  const unavailable = (cause: string) =>
    failure(
      "load_failed",
      `could not load ${url} (${cause}); put volscope.wasm beside the script, or give its address as wasmURL`,
    );
  const response = await host.fetch(url).catch((error) => {
    const remote = /^http/.test(String(url));
    const advice = "; another origin must send CORS headers and be in the Content Security Policy's connect-src";
    throw unavailable(causeOf(error) + (remote ? advice : ""));
  });
  if (!response.ok) throw unavailable(`HTTP ${response.status}`);
  const compiling =
    response.headers.get("content-type") === "application/wasm"
      ? WebAssembly.compileStreaming(response)
      : response.arrayBuffer().then((bytes) => WebAssembly.compile(bytes));
  const module = await compiling.catch((error) => {
    throw unavailable(`it is not a whole WebAssembly file: ${causeOf(error)}`);
  });
  checkVersion(module, url);
  return module;
}

async function checkSupport(): Promise<void> {
  if (typeof WebAssembly === "undefined" || !WebAssembly.validate(new Uint8Array(SIMD_PROBE))) {
    throw failure(
      "unsupported",
      "this browser has no WebAssembly SIMD, or has it switched off; use Chrome 91, Firefox 89, Safari 16.4 or later",
    );
  }
  // An empty module can fail for one reason only.
  await WebAssembly.compile(new Uint8Array(HEADER)).catch(() => {
    throw failure(
      "blocked",
      "the page may not compile WebAssembly; add 'wasm-unsafe-eval' to script-src in its Content Security Policy",
    );
  });
}

function checkVersion(module: WebAssembly.Module, url: string | URL): void {
  const [section] = WebAssembly.Module.customSections(module, "volscope");
  const found = section ? `version ${new TextDecoder().decode(section)}` : "not Volscope's";
  if (found !== `version ${version}`) {
    throw failure(
      "version_mismatch",
      `${url} is ${found}, but the script is version ${version}; ` +
        "deploy volscope.wasm and the scripts from the same build, and clear any cache between them",
    );
  }
}
