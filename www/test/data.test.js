import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import { assertNear, engine, marketPath, needsMarket } from "./support/index.js";

const vs = await engine();
const csv = "Date,Open,Close\n2024-01-16,1,99\n2024-01-15,2,null\n2024-01-12,3,110\n2024-01-11,4,100\n";
const day = (date) => Date.parse(`2024-01-${date}`);

test("read takes text, bytes and blobs alike", async () => {
  const data = await vs.read(csv);
  assert.deepEqual(data.time, Float64Array.of(day(11), day(12), day(15), day(16)));
  assert.deepEqual([...data.columns[1].values], [100, 110, Number.NaN, 99]);
  assert.equal(data.suggested, "Close");
  assert.deepEqual(await vs.read(new Blob([csv])), data);
  assert.deepEqual(await vs.read(new TextEncoder().encode(csv)), data);
  assert.equal((await vs.read("1.5\n1.6\n")).time, null);
});

test("an ambiguous file offers the choices that settle it", async () => {
  const file = "Date,Close\n01/02/2024,1\n01/03/2024,2\n";
  await assert.rejects(vs.read(file), { code: "ambiguous", option: "dateFormat", choices: ["dmy", "mdy"] });
  assert.deepEqual([...(await vs.read(file, { dateFormat: "mdy" })).time], [day("02"), day("03")]);
});

test("returns take a dataset from read, or one written out", async () => {
  const { time, y, gaps } = await vs.returns(await vs.read(csv), { from: "2024-01-12", gaps: true });
  assert.deepEqual([[...time], [...gaps]], [[day(16)], [4]]);
  assertNear(y[0], 100 * Math.log(0.9), 1e-12);
  const own = await vs.returns({ time: null, columns: [{ name: "p", values: [4, 5] }] }, { kind: "simple", scale: 1 });
  assert.deepEqual([own.time, [...own.y]], [null, [0.25]]);
});

test("join makes a panel", async () => {
  const datasets = [await vs.read(csv), await vs.read("Datum;Schluss\n12.01.2024;7,5\n17.01.2024;8\n")];
  const { time, columns } = await vs.join({ datasets, names: ["A", "B"], rows: "shared" });
  assert.deepEqual([...time], [day(12)]);
  assert.deepEqual(
    columns.map(({ name, values }) => `${name} ${values}`),
    ["A 110", "B 7.5"],
  );
});

test("real downloads read as expected in wasm", needsMarket, async () => {
  for (const [name, expected] of Object.entries(JSON.parse(readFileSync(marketPath("wild/expected.json"))))) {
    const { columns, suggested } = await vs.read(readFileSync(marketPath(`wild/${name}`)));
    const [symbol, { RET: want = expected }] = Object.entries(expected.series ?? { "": {} })[0];
    const values = columns.find((column) => column.name === suggested).values.filter(Number.isFinite);
    assert.ok(suggested.includes(symbol), name);
    assert.deepEqual(
      [values.length, values[0], values.at(-1)],
      [want.n_valid, want.first_value, want.last_value],
      name,
    );
  }
});
