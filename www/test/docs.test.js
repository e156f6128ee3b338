// Runs the examples in docs/api. The ```js blocks of a page are one module, in order, and `vs` is an open engine
// unless the page opens its own. A block that can only run in a browser is fenced as ```javascript.
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { pathToFileURL } from "node:url";
import { dist, engine, root, scratchFolder } from "./support/index.js";

const pages = join(root, "docs", "api");
const bridge = JSON.stringify(pathToFileURL(join(dist, "volscope.js")));
const modules = scratchFolder();
globalThis.vs = await engine();

for (const name of readdirSync(pages)) {
  const blocks = [...readFileSync(join(pages, name), "utf8").matchAll(/^```js\n(.*?)^```/gms)].map((match) => match[1]);
  if (blocks.length === 0) continue;
  test(`the examples in docs/api/${name} run`, async (t) => {
    t.mock.method(console, "log", () => {});
    t.mock.method(console, "table", () => {});
    const module = join(modules, `${name}.mjs`);
    writeFileSync(module, blocks.join("\n").replaceAll('from "volscope"', `from ${bridge}`));
    await import(pathToFileURL(module));
  });
}
