import assert from "node:assert/strict";
import { createHash } from "node:crypto";
import { copyFileSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { setTimeout as sleep } from "node:timers/promises";
import { pathToFileURL } from "node:url";
import { assertNear, browserNames, dist, resultOf, scratchFolder, serve, visit } from "./support/index.js";

/** The policy that docs/deploying.md gives for the site. */
const SITE_POLICY =
  "default-src 'self'; script-src 'self' 'wasm-unsafe-eval'; worker-src 'self' blob:; img-src 'self' data: blob:";

async function assertSampleIsFitted(page) {
  assertNear((await resultOf(page, "volscope-fit", "fit")).params.phi, 0.98, 0.015, "phi");
}

const controlled = (page) => page.waitForFunction(() => navigator.serviceWorker.controller?.state === "activated");

/** Looks for an update, and returns the state in which its installation ends. */
const update = (page) =>
  page.evaluate(async () => {
    const { installing, waiting } = await (await navigator.serviceWorker.ready).update();
    const worker = installing ?? waiting;
    while (worker?.state === "installing") await new Promise((resolve) => setTimeout(resolve, 20));
    return worker?.state ?? "redundant";
  });

const built = (name) => readFileSync(join(dist, name), "utf8");
const hash = (text) => createHash("sha256").update(text).digest("base64");

for (const browser of browserNames) {
  test(`${browser}: under a sub-path, the site fits after an offline reload`, async (t) => {
    const server = await serve({ base: "/repo/app/", headers: { "content-security-policy": SITE_POLICY } });
    const page = await visit(t, server.url, { browser });
    await controlled(page);
    server.close();
    await page.reload();
    await assertSampleIsFitted(page);
    await page.goto(`${server.url}index.html?from=link`);
    await page.waitForSelector("volscope-fit");
  });

  test(`${browser}: an update is taken whole or not at all`, async (t) => {
    // The site itself plays no part, so a page that only registers the worker stands in for it.
    const index = '<!doctype html><title>First</title><script type="module" src="register.js"></script>';
    const server = await serve({ files: { "index.html": index } });
    const page = await visit(t, `${server.url}#risk`, { browser });
    const seen = () =>
      page.evaluate(async () => [document.title, await (await fetch("site.css")).text(), location.hash]);
    await controlled(page);

    const style = "p { color: red }";
    server.files["index.html"] = index.replace("First", "Second");
    server.files["service-worker.js"] = built("service-worker.js")
      .replace(hash(built("site.css")), hash(style))
      .replace(/id:"\w+"/, 'id:"second"');
    assert.equal(await update(page), "redundant", "the new style sheet is not deployed yet");
    server.files["site.css"] = style;
    assert.equal(await update(page), "installed");
    assert.deepEqual(await seen(), ["First", built("site.css"), "#risk"]);

    await page.evaluate(() => void setTimeout(() => location.reload()));
    // A wait inside the page would not survive the reload.
    for (let tries = 0; tries < 1200 && (await page.title().catch(() => "")) !== "Second"; tries++) await sleep(50);
    assert.deepEqual(await seen(), ["Second", style, "#risk"]);
    assert.equal((await page.evaluate(() => caches.keys())).length, 1);
  });

  test(`${browser}: the single file fits from file://`, async (t) => {
    const path = join(scratchFolder(), "alone.html");
    copyFileSync(join(dist, "volscope-offline.html"), path);
    await assertSampleIsFitted(await visit(t, pathToFileURL(path).href, { browser }));
  });
}
