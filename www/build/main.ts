/** Writes dist/, or with the argument "bench" the engine that the benchmark runs. */

import { existsSync, readFileSync } from "node:fs";
import { join, relative } from "node:path";
import { bundle, bundleWorker, scriptOptions } from "./bundle.ts";
import { type Content, filesUnder, write } from "./files.ts";
import { buildWasm } from "./wasm.ts";

const forBenchmark = process.argv[2] === "bench";
const wasm = buildWasm(forBenchmark);
const worker = await bundleWorker(wasm);
const options = scriptOptions(wasm.version, worker);

const files = new Map<string, Content>([
  ["volscope.wasm", wasm.bytes],
  ["volscope-worker.js", worker],
  // Minifying white space would also drop the comments that other bundlers read.
  [
    "volscope.js",
    await bundle("www/bridge/index.ts", { ...options, minify: false, minifySyntax: true, minifyIdentifiers: true }),
  ],
]);
if (!forBenchmark) {
  if (existsSync("www/elements/index.ts")) files.set("elements.js", await bundle("www/elements/index.ts", options));
  if (existsSync("www/site/main.ts")) files.set("site.js", await bundle("www/site/main.ts", options));
  if (existsSync("www/site/site.css")) files.set("site.css", await bundle("www/site/site.css"));
  for (const path of filesUnder("www/site").filter((path) => /\.(html|svg|png|webmanifest)$/.test(path))) {
    files.set(relative("www/site", path), readFileSync(path));
  }
  for (const path of filesUnder("www/samples")) files.set(relative("www", path), readFileSync(path));
}
for (const [name, content] of files) write(join(forBenchmark ? ".cache/bench" : "dist", name), content);
