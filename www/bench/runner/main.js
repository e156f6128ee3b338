import { readdirSync } from "node:fs";
import { cpus } from "node:os";
import { parseArgs } from "node:util";
import { browserHost, casesOf, nodeHost } from "./hosts.js";
import { printFailure, printHeader, printRow } from "./table.js";

const allAreas = readdirSync(new URL("..", import.meta.url))
  .filter((name) => name.endsWith(".js"))
  .map((name) => name.slice(0, -3));

const USAGE = `./build.sh bench [area...] [options]
  areas             ${allAreas.join(", ")}
  --only TEXT       only the cases with this in their name
  --browser NAME    run in chromium or firefox instead of Node
  --profile         print where each case spends its time (Node)`;

const { values: options, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    only: { type: "string", default: "" },
    browser: { type: "string" },
    profile: { type: "boolean" },
    help: { type: "boolean" },
  },
});
if (options.help || positionals.some((area) => !allAreas.includes(area))) {
  console.log(USAGE);
  process.exit(options.help ? 0 : 2);
}

const host = await (options.browser ? browserHost(options.browser) : nodeHost(options.profile));
console.log(`${host.label}; ${cpus().length} x ${cpus()[0].model}\n`);
printHeader();
const earlier = {};
for (const area of positionals.length > 0 ? positionals : allAreas) {
  for (const [index, benchmark] of (await casesOf(area)).entries()) {
    if (!benchmark.name.includes(options.only)) continue;
    try {
      const score = await host.score(area, index, earlier);
      earlier[benchmark.name] = score.seconds;
      printRow(area, benchmark, score);
    } catch (error) {
      printFailure(area, benchmark, error);
      process.exitCode = 1;
    }
  }
}
await host.close();
