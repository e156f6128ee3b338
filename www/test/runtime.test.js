// The build edits the Go runtime's tables. Only the benchmark's engine, which is edited alike, can be made to panic.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { test } from "node:test";
import { fileURLToPath } from "node:url";

test("the stripped runtime grows stacks, collects and recovers from panics", async (t) => {
  execFileSync("bash", [fileURLToPath(new URL("../../build.sh", import.meta.url)), "bench", "--help"]);
  const { open } = await import("../../.cache/bench/volscope.js");
  const vs = await open({ workers: 1 });
  t.after(() => vs.close());
  for (const [panic, message] of Object.entries({
    index: /index out of range/,
    nil: /nil pointer/,
    division: /divide by zero/,
    assertion: /interface conversion/,
  })) {
    await assert.rejects(vs.stress({ panic }), { code: "internal", message });
    assert.equal(await vs.stress({}), (5000 * 5001) / 2);
  }
});
