import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { browserNames, openInPage, root, serve, visit } from "./support/index.js";

const server = await serve({
  headers: { "access-control-allow-origin": "*" },
  files: { "sandbox.html": '<!doctype html><iframe sandbox="allow-scripts" src="blank.html"></iframe>' },
});

/** Gives a page `vs` and the helpers that the tests call there. */
async function equip(page) {
  await openInPage(page);
  await page.evaluate(() => {
    const noise = (rows) => Float64Array.from({ length: rows }, Math.random); // which the browser cannot compress
    const settle = (request) =>
      new Promise((resolve, reject) =>
        Object.assign(request, { onsuccess: () => resolve(request.result), onerror: reject }),
      );
    Object.assign(globalThis, {
      settle,
      save: (name, rows = 3) => vs.datasets.save({ name, dataset: { columns: [{ name, values: noise(rows) }] } }),
      names: async () => (await vs.datasets.list()).map(({ name }) => name).sort(),
      outcome: (call) => call.then(() => "ok").catch((error) => `${error.code}: ${error.message}`),
      /** Makes one request of the database without the product. */
      async raw(request) {
        const db = await settle(indexedDB.open("volscope"));
        return settle(request(db.transaction("records", "readwrite").objectStore("records"))).finally(() => db.close());
      },
    });
  });
  return page;
}

const tab = async (t, options) => equip(await visit(t, `${server.url}blank.html`, options));

async function reload(page) {
  await page.reload();
  await equip(page);
}

for (const browser of browserNames) {
  test(`${browser}: items survive a reload, and two tabs share them`, async (t) => {
    const first = await tab(t, { browser });
    assert.deepEqual(await first.evaluate(() => vs.storage.status()), { backend: "indexeddb" });
    const { id } = await first.evaluate(() => save("kept"));
    await reload(first);
    const second = await tab(t, { browser, beside: first });
    const saveThree = (prefix) => Promise.all([1, 2, 3].map((i) => save(prefix + i)));
    await Promise.all([first.evaluate(saveThree, "a"), second.evaluate(saveThree, "b")]);
    assert.deepEqual(await second.evaluate(() => names()), ["a1", "a2", "a3", "b1", "b2", "b3", "kept"]);

    await second.evaluate((id) => vs.datasets.delete({ id }), id);
    assert.match(
      await first.evaluate((id) => outcome(vs.datasets.rename({ id, name: "x" })), id),
      /^not_found.*another tab/,
    );
  });

  test(`${browser}: denied storage falls back to memory, and says so`, async (t) => {
    const page = await visit(t, `${server.url}sandbox.html`, { browser });
    const frame = await equip(await page.waitForFrame((frame) => frame.url().endsWith("blank.html")));
    const { backend, reason } = await frame.evaluate(() => vs.storage.status());
    assert.equal(backend, "memory");
    assert.match(reason, /denied.*export/);
    assert.deepEqual(await frame.evaluate(() => save("brief").then(names)), ["brief"]);
  });
}

test("a tab recovers when another deletes the database, and explains when another upgrades it", async (t) => {
  const page = await tab(t);
  const other = await tab(t, { beside: page });
  await page.evaluate(() => save("before"));
  await other.evaluate(() => settle(indexedDB.deleteDatabase("volscope")));
  assert.deepEqual(await page.evaluate(() => save("after").then(names)), ["after"]);
  await other.evaluate(async () => (await settle(indexedDB.open("volscope", 2))).close());
  assert.match(await page.evaluate(() => outcome(save("late"))), /^storage: a newer Volscope.*reload/);
  assert.equal(await other.evaluate(() => raw((records) => records.count())), 2);
});

test("a full quota refuses the write and keeps the rest", async (t) => {
  const page = await tab(t);
  const session = await page.createCDPSession();
  await session.send("Storage.overrideQuotaForOrigin", { origin: new URL(server.url).origin, quotaSize: 1e6 });
  await page.evaluate(() => save("before"));
  assert.match(await page.evaluate(() => outcome(save("huge", 500_000))), /^quota: .*full/);
  assert.deepEqual(await page.evaluate(() => save("small").then(names)), ["before", "small"]);
  assert.equal(await page.evaluate(() => raw((records) => records.count())), 4);
});

test("a reload in the middle of a write leaves nothing of it", async (t) => {
  // This worker reports when the browser has taken a record, and holds the transaction open.
  server.files["stalling.js"] = `
    const put = IDBObjectStore.prototype.put;
    IDBObjectStore.prototype.put = function (...args) {
      const request = put.apply(this, args);
      const hold = () => Object.assign(this.count(), { onsuccess: hold });
      request.onsuccess = () => new BroadcastChannel("writes").postMessage(hold() && "begun");
      return request;
    };
    importScripts("volscope-worker.js");`;
  const page = await tab(t);
  await page.evaluate(() => save("before"));
  await openInPage(page, { workerURL: "stalling.js" });
  await page.evaluate(
    () =>
      new Promise((resolve) => {
        new BroadcastChannel("writes").onmessage = () => resolve();
        save("interrupted", 100_000);
      }),
  );
  await reload(page);
  assert.deepEqual(await page.evaluate(() => save("after").then(names)), ["after", "before"]);
  assert.equal(await page.evaluate(() => raw((records) => records.count())), 4);
});

test("a damaged record is explained, and costs no other item", async (t) => {
  const page = await tab(t);
  const seen = await page.evaluate(async () => {
    const [flipped, replaced, sound] = [await save("flipped"), await save("replaced"), await save("sound")];
    const key = `content/datasets/${flipped.id}`;
    const record = await raw((records) => records.get(key));
    record[record.length - 1] ^= 1;
    await raw((records) => records.put(record, key));
    await raw((records) => records.put({ not: "bytes" }, `entry/datasets/${replaced.id}`));
    const { count, skipped } = await vs.storage.export();
    return {
      outcomes: await Promise.all([flipped, replaced, sound].map(({ id }) => outcome(vs.datasets.get({ id })))),
      problems: (await vs.datasets.list()).filter(({ problem }) => problem).length,
      exported: [count, skipped.length],
    };
  });
  assert.match(seen.outcomes[0], /^damaged: .*"flipped".*checksum/);
  assert.deepEqual(seen.outcomes.slice(1), ["ok", "ok"]);
  assert.equal(seen.problems, 1);
  assert.deepEqual(seen.exported, [2, 1]);
});

test("a database of format version 1 opens", async (t) => {
  const stored = JSON.parse(readFileSync(join(root, "core/library/testdata/v1-records.json"), "utf8"));
  const page = await tab(t);
  const seen = await page.evaluate(async (stored) => {
    const opening = indexedDB.open("volscope", 1);
    opening.onupgradeneeded = () => {
      const records = opening.result.createObjectStore("records");
      for (const [key, base64] of Object.entries(stored)) records.put(Uint8Array.fromBase64(base64), key);
    };
    (await settle(opening)).close();
    const { name, dataset } = await vs.datasets.get({ id: (await vs.datasets.list())[0].id });
    return [
      name,
      dataset.columns[0].values.join(),
      (await vs.fits.list()).length,
      await vs.settings.get({ name: "theme" }),
    ];
  }, stored);
  assert.deepEqual(seen, ["prices", "1,NaN", 1, "dark"]);
});
