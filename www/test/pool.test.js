// The scheduling rules of the pool, against scripted workers.
import assert from "node:assert/strict";
import { on } from "node:events";
import { test } from "node:test";
import { engine } from "./support/index.js";

const workerURL = new URL("support/scripted-worker.js", import.meta.url);
const EMPTY_OBJECT = Uint8Array.of(6, 0, 0, 0, 0);

async function scripted(t, workers) {
  const channel = new BroadcastChannel("scripted");
  t.after(() => channel.close());
  const messages = on(channel, "message");
  const vs = await engine({ workers, workerURL });
  /** Waits for as many messages as there are types, in any order, and returns them in the order of the types. */
  const expect = async (...types) => {
    const got = [];
    while (got.length < types.length) got.push((await messages.next()).value[0].data);
    assert.deepEqual(got.map(({ type }) => type).sort(), types.toSorted());
    got.sort((a, b) => a.shard - b.shard || 0);
    return types.map(
      (type) =>
        got.splice(
          got.findIndex((message) => message.type === type),
          1,
        )[0],
    );
  };
  const send = ({ thread }, type, fields) => channel.postMessage({ thread, type, bytes: EMPTY_OBJECT, ...fields });
  /** Starts a call that splits into a job, and returns once every worker has a shard of it. */
  const startJob = async (control) => {
    const call = vs.work({}, control);
    const [owner] = await expect("call");
    send(owner, "job", { id: 1, job: "job", count: 100 });
    return { call, owner, shards: await expect(...Array(workers).fill("shard")) };
  };
  const finish = async (call, owner, fields) => {
    send(owner, "jobEnd", { id: 1 });
    send(owner, "reply", fields);
    await call;
  };
  return { vs, expect, send, startJob, finish };
}

test("workers start when they are needed, and calls beyond their number wait", async (t) => {
  const { vs, expect, finish } = await scripted(t, 2);
  assert.equal(vs.usage().workers, 1);
  const calls = [vs.work(), vs.work(), vs.work()];
  const [first, second] = await expect("call", "call");
  assert.equal(vs.usage().workers, 2);
  await finish(Promise.race(calls), first);
  const [third] = await expect("call");
  assert.equal(third.thread, first.thread);
  await Promise.all([finish(Promise.all(calls), second), finish(undefined, third)]);
});

test("shards go to the owner and the free workers, and their replies to the owner", async (t) => {
  const { vs, expect, send, startJob, finish } = await scripted(t, 2);
  const { call, owner, shards } = await startJob();
  assert.equal(shards[0].thread, owner.thread);
  assert.deepEqual(shards[1].shared, EMPTY_OBJECT);
  send(shards[1], "served");
  const [delivery, next] = await expect("deliver", "shard");
  assert.deepEqual([delivery.thread, delivery.shard], [owner.thread, 1]);
  assert.deepEqual([next.thread, next.shard, next.shared], [shards[1].thread, 2, undefined]);
  await finish(call, owner);
  assert.equal(vs.usage().workers, 0, "workers on shards that nobody wants are ended");
});

test("a new call passes a long job, and survives that job's cancel", async (t) => {
  const { vs, expect, startJob, finish } = await scripted(t, 2);
  const controller = new AbortController();
  const long = await startJob({ signal: controller.signal });
  const short = vs.work();
  const [bystander] = await expect("call");
  controller.abort();
  await assert.rejects(long.call, { code: "cancelled", name: "AbortError" });
  assert.equal(vs.usage().workers, 1);
  await finish(short, bystander);
});

test("a worker that dies on a shard fails the call that it served", async (t) => {
  const { vs, send, startJob } = await scripted(t, 2);
  const { call, shards } = await startJob();
  send(shards[1], "crash", { cause: "fatal error: out of memory" });
  await assert.rejects(call, { code: "crashed", message: /out of memory/ });
  assert.equal(vs.usage().workers, 0);
});

test("a worker that has grown large is given back once idle", async (t) => {
  const { vs, expect, finish } = await scripted(t, 1);
  const call = vs.work();
  await finish(call, ...(await expect("call")), { memory: 2 ** 30 });
  assert.deepEqual(vs.usage(), { workers: 0, memory: 0, peakMemory: 2 ** 30 });
});
