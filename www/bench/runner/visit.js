import { execFileSync } from "node:child_process";
import { setTimeout as sleep } from "node:timers/promises";
import { root } from "../../test/support/files.js";
import { launch } from "../../test/support/launch.js";
import { serve } from "../../test/support/server.js";

const VISITS = 5;
/** A new window keeps the browser itself busy for about a second, which is not the site's time. */
const SETTLE_MS = 1500;

/** The median time from navigation to a finished fit, for visitors with an empty cache in a running browser. */
export async function firstVisit(browserName) {
  execFileSync("bash", ["build.sh"], { cwd: root });
  const server = await serve();
  const browser = await launch(browserName);
  const times = [];
  try {
    while (times.length < VISITS) {
      const context = await browser.createBrowserContext();
      const page = await context.newPage();
      await sleep(SETTLE_MS);
      await page.goto(server.url, { waitUntil: "domcontentloaded" });
      const shown = await page.waitForFunction(
        () => document.querySelector("volscope-fit")?.shadowRoot?.querySelector(".headline") && performance.now(),
      );
      times.push((await shown.jsonValue()) / 1000);
      await context.close();
    }
  } finally {
    await browser.close();
  }
  return { seconds: times.sort((a, b) => a - b)[(VISITS - 1) / 2] };
}
