import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { engine, root, serve } from "./support/index.js";

const original = new TextEncoder().encode("date,close\n2020-01-01,1\n2020-01-02,\n");
const dataset = {
  time: Float64Array.of(1577836800000, 1577923200000),
  columns: [{ name: "close", values: Float64Array.of(1, NaN) }],
  suggested: "close",
  notes: [],
};
const fit = { model: { errors: "t" }, params: { mu: 0.1, phi: 0.98, sigma: 0.15, nu: 9 }, se: { mu: NaN } };
const names = async (shelf) => (await shelf.list()).map(({ name }) => name).sort();

test("Node keeps items in memory, and says so", async () => {
  const vs = await engine();
  const { backend, reason } = await vs.storage.status();
  assert.equal(backend, "memory");
  assert.match(reason, /no IndexedDB.*export/);
  assert.equal(await vs.storage.persist(), false);
});

test("a dataset is saved with its file, renamed and deleted", async () => {
  const vs = await engine();
  const entry = await vs.datasets.save({ name: "prices", dataset, original, details: { sheet: 2 } });
  assert.deepEqual(await vs.datasets.get({ id: entry.id }), { ...entry, dataset, original, details: { sheet: 2 } });
  await vs.datasets.rename({ id: entry.id, name: "mine" });
  assert.deepEqual(await vs.datasets.list(), [{ ...entry, name: "mine" }]);
  await vs.datasets.delete({ id: entry.id });
  assert.deepEqual(await vs.datasets.list(), []);
  await assert.rejects(vs.datasets.get({ id: entry.id }), { code: "not_found" });
});

test("a fit comes back exactly, with its parameters in order", async () => {
  const vs = await engine();
  const stored = await vs.fits.get({ id: (await vs.fits.save({ name: "t", fit })).id });
  assert.deepEqual(stored.fit, fit);
  assert.deepEqual(Object.keys(stored.fit.params), ["mu", "phi", "sigma", "nu"]);
});

test("a setting is replaced, and is null when absent", async () => {
  const vs = await engine();
  await vs.settings.save({ name: "theme", value: "dark" });
  await vs.settings.save({ name: "theme", value: false });
  assert.equal(await vs.settings.get({ name: "theme" }), false);
  await vs.settings.delete({ name: "theme" });
  assert.equal(await vs.settings.get({ name: "theme" }), null);
});

test("bad requests are refused by name", async () => {
  const vs = await engine();
  await assert.rejects(vs.datasets.save({ name: "x", dataset, orginal: original }), /"orginal" is not an option/);
  await assert.rejects(vs.datasets.save({ name: " ", dataset }), /name is empty/);
  await assert.rejects(vs.datasets.save({ name: "x", dataset: { columns: [] } }), /no columns/);
  await assert.rejects(vs.fits.save({ name: "x" }), /fit is required/);
  await assert.rejects(vs.fits.delete({}), /id is required/);
  await assert.rejects(vs.storage.import({ bytes: original }), { code: "damaged" });
});

test("an export moves everything to another engine", async () => {
  const [from, to] = [await engine(), await engine()];
  await from.datasets.save({ name: "prices", dataset, original });
  await from.fits.save({ name: "t", fit });
  await to.fits.save({ name: "already here", fit });
  const { bytes, skipped } = await from.storage.export();
  assert.deepEqual(skipped, []);
  assert.deepEqual(await to.storage.import({ bytes }), { count: 2 });
  assert.deepEqual(await to.datasets.list(), await from.datasets.list());
  assert.deepEqual(await names(to.fits), ["already here", "t"]);
});

test("an export of format version 1 opens", async () => {
  const vs = await engine();
  await vs.storage.import({ bytes: readFileSync(join(root, "core/library/testdata/v1.volscope")) });
  const [{ id }] = await vs.datasets.list();
  const stored = await vs.datasets.get({ id });
  assert.deepEqual([stored.name, stored.dataset, stored.original], ["prices", dataset, original]);
  assert.deepEqual((await vs.fits.get({ id: (await vs.fits.list())[0].id })).fit, fit);
  assert.equal(await vs.settings.get({ name: "theme" }), "dark");
});

test("a download is fresh while the server is up, and kept for when it is not", async () => {
  const vs = await engine();
  const server = await serve({ files: { "a.csv": "old" } });
  const url = `${server.url}a.csv`;
  await vs.downloads.fetch({ url });
  server.files["a.csv"] = original;
  assert.deepEqual(await vs.downloads.fetch({ url }), { bytes: original, offline: false });
  await assert.rejects(vs.downloads.fetch({ url: `${server.url}b.csv` }), { code: "network", message: /b\.csv.*404/ });
  await assert.rejects(vs.downloads.fetch({ url }, { signal: AbortSignal.abort() }), { code: "cancelled" });
  server.close();
  assert.deepEqual(await vs.downloads.fetch({ url }), { bytes: original, offline: true });
  await vs.downloads.delete({ id: url });
  await assert.rejects(vs.downloads.fetch({ url }), { code: "network", message: /CORS/ });
});
