// Opening the bridge in browsers: from another origin, under policies, and when something is wrong.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { assertNear, blankPage, browserNames, dist, serve, visit } from "./support/index.js";

const wasm = readFileSync(join(dist, "volscope.wasm"));
const cdn = await serve({
  headers: { "access-control-allow-origin": "*" },
  files: {
    "other.wasm": Buffer.concat([wasm.subarray(0, -4), Buffer.from("else")]),
    "wasm.bin": wasm,
    "page.wasm": blankPage,
  },
});
const cdnOrigin = new URL(cdn.url).origin;
const FROM_CDN = `default-src 'none'; script-src ${cdnOrigin} 'wasm-unsafe-eval'; worker-src blob:; connect-src ${cdnOrigin}`;
const SELF_HOSTED = "default-src 'none'; script-src 'self' 'wasm-unsafe-eval'; worker-src 'self'; connect-src 'self'";

/** It is loaded as the page's own script, since what a driver evaluates can be exempt from the policy. */
cdn.files["fit.js"] = `
  import { open } from "./volscope.js";
  try {
    const vs = await open(JSON.parse(decodeURIComponent(location.hash.slice(1))));
    const { y } = await vs.simulate({ params: { mu: 0, phi: 0.95, sigma: 0.3 }, n: 2000 });
    document.body.textContent = (await vs.fit({ y })).params.phi;
  } catch (error) {
    document.body.textContent = error.code + ": " + error.message;
  }
  document.body.id = "done";`;

async function outcome(t, browser, { policy, options = {}, scripts = cdn.url }, expected) {
  const host = await serve({
    headers: { "content-security-policy": policy },
    files: {
      "fit.js": cdn.files["fit.js"],
      "index.html": `<!doctype html><body><script type="module" src="${scripts}fit.js"></script>`,
    },
  });
  const url = `${host.url}#${encodeURIComponent(JSON.stringify(options))}`;
  const page = await visit(t, url, { browser, origins: [cdn.url], expected });
  await page.waitForSelector("#done");
  return page.$eval("#done", (body) => body.textContent);
}

const WORKING = {
  "from a second origin under the documented policy": { policy: FROM_CDN },
  "with workerURL where blob workers are forbidden": {
    policy: SELF_HOSTED,
    scripts: "./",
    options: { workerURL: "volscope-worker.js" },
  },
  "with the wasm served under the wrong type": { policy: FROM_CDN, options: { wasmURL: `${cdn.url}wasm.bin` } },
};

const FAILING = {
  "a policy without wasm": [{ policy: FROM_CDN.replace(" 'wasm-unsafe-eval'", "") }, /^blocked: .*'wasm-unsafe-eval'/],
  "a policy without blob workers": [{ policy: FROM_CDN.replace("blob:", "'none'") }, /^blocked: .*worker-src blob:/],
  "a policy without connect-src": [{ policy: FROM_CDN.replace(/; connect.*/, "") }, /^load_failed: .*connect-src/],
  "a missing wasm": [
    { policy: FROM_CDN, options: { wasmURL: `${cdn.url}no.wasm` } },
    /^load_failed: .*no\.wasm.*404.*wasmURL/,
  ],
  "a page in place of the wasm": [
    { policy: FROM_CDN, options: { wasmURL: `${cdn.url}page.wasm` } },
    /^load_failed: .*not a whole WebAssembly/,
  ],
  "another build's wasm": [
    { policy: FROM_CDN, options: { wasmURL: `${cdn.url}other.wasm` } },
    /^version_mismatch: .*else.*same build/,
  ],
  "a missing worker script": [
    { policy: SELF_HOSTED, scripts: "./", options: { workerURL: "no.js" } },
    /^load_failed: .*no\.js.*workerURL/,
  ],
};

for (const browser of browserNames) {
  for (const [name, setting] of Object.entries(WORKING)) {
    test(`${browser}: a fit runs ${name}`, async (t) => {
      const text = await outcome(t, browser, setting);
      assertNear(Number(text), 0.95, 0.04, `phi (${text})`);
    });
  }
  for (const [name, [setting, message]] of Object.entries(FAILING)) {
    test(`${browser}: ${name} is explained`, async (t) =>
      assert.match(await outcome(t, browser, setting, /^Content-Security-Policy/), message));
  }
}
