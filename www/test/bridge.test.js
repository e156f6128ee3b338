import assert from "node:assert/strict";
import { once } from "node:events";
import { test } from "node:test";
import { open, VolscopeError } from "../../dist/volscope.js";
import { engine } from "./support/index.js";

const vs = await engine({ workers: 2 });
const params = { mu: 0, phi: 0.95, sigma: 0.3 };
const { y } = await vs.simulate({ params, n: 300 });
const { y: long } = await vs.simulate({ params, n: 10_000 });

test("series go in as any kind of array, and are left as they were", async () => {
  const whole = y.map((value) => Math.round(100 * value));
  const padded = Float64Array.of(7, ...whole, 7);
  const scaled = { ...params, mu: 9 };
  const want = await vs.logLik({ y: whole, params: scaled });
  for (const series of [[...whole], Int32Array.from(whole), Float32Array.from(whole), padded.subarray(1, -1)]) {
    assert.deepEqual(await vs.logLik({ y: series, params: scaled }), want);
    assert.equal(series.length, y.length);
  }
});

test("every kind of value crosses to Go and back", async () => {
  const value = {
    numbers: [NaN, -0, Infinity, 5e-324],
    text: ["", "\ufeffé€😀", "x".repeat(5000)],
    nested: [null, true, false, { floats: Float64Array.of(1, NaN), bytes: Uint8Array.of(0, 255) }],
    ["__proto__"]: "only a name",
  };
  await vs.settings.save({ name: "all", value: { ...value, dropped: undefined } });
  assert.deepEqual(await vs.settings.get({ name: "all" }), value);
});

test("read takes a Blob, bytes or text", async () => {
  const text = "date,close\n2020-01-02,1\n2020-01-03,2\n";
  const bytes = new TextEncoder().encode(text);
  const want = await vs.read(text);
  for (const input of [new Blob([text]), bytes, bytes.buffer, Buffer.from(text)])
    assert.deepEqual(await vs.read(input), want);
});

test("misuse rejects with a code and names the cause", async () => {
  const loop = {};
  loop.self = loop;
  const huge = { [Symbol.toStringTag]: "Blob", size: 2 ** 30 };
  for (const [call, code, message] of [
    [() => open({ worker: 2 }), "invalid_option", /"worker"/],
    [() => open({ workers: 0 }), "invalid_option", /workers is 0/],
    [() => open({ wasmURL: "absent.wasm" }), "load_failed", /absent\.wasm.*wasmURL/],
    [() => open({ workerURL: "absent.js" }), "load_failed", /absent\.js.*workerURL/],
    [() => vs.fit(y), "invalid_option", /must be an object/],
    [() => vs.fit({ y, modle: {} }), "invalid_option", /"modle"/],
    [() => vs.fit({ y }, { onprogress() {} }), "invalid_option", /"onprogress"/],
    [() => vs.fit({ y }, { signal: new AbortController() }), "invalid_option", /AbortSignal/],
    [() => vs.fit({ y, x: [[new Date()]] }), "invalid_option", /x\[0\]\[0\] is a Date/],
    [() => vs.fit({ y, model: loop }), "invalid_option", /model .*contains itself/],
    [() => vs.read(42), "invalid_option", /Blob, bytes or text/],
    [() => vs.read(huge), "limit", /256 MB/],
  ]) {
    await assert.rejects(call, VolscopeError);
    await assert.rejects(call, { code, message });
  }
});

test("an engine without SIMD says so", async (t) => {
  t.mock.method(WebAssembly, "validate", () => false);
  await assert.rejects(open(), { code: "unsupported", message: /SIMD/ });
});

test("a cancel stops a running fit, and spares other calls and storage", async () => {
  await vs.settings.save({ name: "kept", value: 1 });
  const controller = new AbortController();
  const cancelled = vs.fit({ y: long }, { signal: controller.signal, onProgress: () => controller.abort() });
  const other = vs.fit({ y });
  await assert.rejects(cancelled, { code: "cancelled" });
  assert.deepEqual(await other, await vs.fit({ y }));
  assert.equal(await vs.settings.get({ name: "kept" }), 1);
  await assert.rejects(vs.read("a\n1\n", { signal: controller.signal }), { code: "cancelled" });
});

test("a progress callback that throws fails its own call", async () => {
  await assert.rejects(vs.fit({ y: long }, { onProgress: () => assert.fail("mine") }), /mine/);
});

test("when a worker dies its call rejects, and the next call works", async () => {
  const started = once(process, "worker");
  const lone = await engine({ workers: 1 });
  const [worker] = await started;
  await assert.rejects(lone.fit({ y: long }, { onProgress: () => worker.terminate() }), { code: "crashed" });
  assert.equal((await lone.fit({ y })).n, y.length);
});

test("closing rejects running, waiting and later calls", async () => {
  const lone = await open({ workers: 1 });
  const calls = [lone.fit({ y: long }), lone.fit({ y })];
  lone.close();
  await Promise.all(
    [...calls, lone.presets(), lone.fits.list()].map((call) => assert.rejects(call, { code: "closed" })),
  );
  assert.equal(lone.usage().workers, 0);
});

test("a seed fixes a pooled result whatever the number of workers, and progress reaches the end", async () => {
  const { model, params } = await vs.fit({ y });
  const run = async (workers, seed) => {
    const pool = await engine({ workers });
    const reports = [];
    const result = await pool.bootstrap(
      { y, model, params, replicates: 20, seed },
      { onProgress: (p) => reports.push(p) },
    );
    assert.equal(pool.usage().workers, workers);
    assert.ok(reports.at(-1).total > 1 && reports.at(-1).done === reports.at(-1).total);
    return result;
  };
  const alone = await run(1, 5);
  assert.deepEqual(await run(3, 5), alone);
  assert.notDeepEqual(await run(1, 6), alone);
});
