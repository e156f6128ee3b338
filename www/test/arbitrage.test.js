import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import { assertNear, engine, marketPath, needsMarket, reference } from "./support/index.js";

const vs = await engine({ workers: 2 });
const dataset = await vs.read(readFileSync(new URL("../samples/dow30.csv", import.meta.url)));
const prices = (name) => dataset.columns.find((column) => column.name === name).values.slice(0, 500);
const period = { dataset, from: "1996-01-01", to: "1997-12-31" };

test("the reference tests are reproduced", needsMarket, async () => {
  const lines = readFileSync(marketPath("clean/stocks20_1990_2022.csv"), "utf8").split("\n");
  const panel = { dataset: await vs.read(lines.filter((line) => /^(date|201[012])/.test(line)).join("\n")) };
  const cases = reference("cointegration.json");
  const close = (got, want) => assertNear(got, want, 1e-6 * Math.abs(want));
  for (const { column, trend, lags, stat, pValue, usedLags } of cases.adf) {
    const got = await vs.unitRoot({ ...panel, column, test: "adf", trend, lags });
    close(got.stat, stat);
    close(got.pValue, pValue);
    assert.equal(got.lags, usedLags);
  }
  for (const { column, trend, lags, stat } of cases.phillipsPerron)
    close((await vs.unitRoot({ ...panel, column, test: "pp", trend, lags })).stat, stat);
  for (const { columns, lags, pValue } of cases.engleGranger)
    close((await vs.engleGranger({ ...panel, names: columns, lags })).pValue, pValue);
  for (const want of cases.johansen) {
    const got = await vs.johansen({ ...panel, names: ["KO", "PEP", "PG"], lags: want.lags, case: want.case });
    for (const key of ["eigenvalues", "trace", "maxEigen", "beta", "alpha"])
      for (const [i, value] of want[key].entries()) close(got[key][i], value);
  }
});

test("arrays and datasets give the same tests", async () => {
  const to = new Date(dataset.time[499]).toISOString().slice(0, 10);
  assert.deepEqual(await vs.unitRoot({ y: prices("KO") }), await vs.unitRoot({ dataset, column: "KO", to }));
  assert.deepEqual(
    await vs.johansen({ series: [prices("KO"), [...prices("PG")]], lags: 0 }),
    await vs.johansen({ dataset, names: ["KO", "PG"], to, lags: 0 }),
  );
});

test("bad input is refused with its cause", async () => {
  const x = prices("KO");
  const refusals = [
    [() => vs.johansen({ series: dataset.columns.slice(0, 13).map(({ values }) => values) }), /limit is 12/],
    [() => vs.johansen({ series: [x, x.map((value) => 2 * value)] }), /series\[1\] is collinear with series\[0\]/],
    [() => vs.johansen({ series: [x, x.map((_, t) => 1 + 2 * t)] }), /series\[1\].*deterministic/],
    [() => vs.johansen({ series: [x, prices("PG")], case: 0 }), /case is 0/],
    [() => vs.unitRoot({ y: [...x, Number.NaN] }), /y has missing values.*row 501/],
    [() => vs.unitRoot({ y: x, lags: "hqic" }), /lags cannot be "hqic"/],
    [() => vs.unitRoot({ y: x, lags: -1 }), /lags is -1/],
    [() => vs.screen({ dataset, size: 5 }), /size is 5/],
    [() => vs.trade({ dataset, costBPS: 5 }), /"costBPS" is not an option/],
    [() => vs.trade({ dataset, strategy: "zscore", model: "SV-t" }), /model does not apply/],
    [() => vs.spread({ dataset, names: ["KO", "PEPSI"] }), /no column "PEPSI"/],
  ];
  for (const [call, message] of refusals) await assert.rejects(call, message);
});

test("a screen's tuples pass the plain tests, and carry their sectors", async () => {
  const input = `ticker,sector\n${dataset.columns.map(({ name }, j) => `${name},S${j % 2}`).join("\n")}`;
  const sectors = await vs.sectors({ input });
  const { tested, found, chance, tuples } = await vs.screen({ ...period, size: 3, sectors, limit: 5 });
  assert.ok(tested > 3000 && found > 5 && chance > 0 && chance < 0.05 * tested);
  for (const { names, weights, stat, sameSector } of tuples) {
    const plain = await vs.engleGranger({ ...period, names, lags: 1 });
    assertNear(stat, plain.stat, 1e-8);
    assertNear(weights[2], plain.weights[2], 1e-8);
    assert.equal(sameSector, new Set(names.map((name) => sectors[name])).size === 1 ? "all" : "partly");
  }
});

test("no result depends on the number of workers", async () => {
  const alone = await engine({ workers: 1 });
  const request = { ...period, size: 3, seed: 7 };
  assert.deepEqual(await vs.screen(request), await alone.screen(request));
  const trading = { ...request, strategy: "sv-bands", shortlist: 10, tuples: 2 };
  assert.deepEqual(await vs.trade(trading), await alone.trade(trading));
});

for (const strategy of ["bollinger", "zscore", "sv-returns", "sv-bands"])
  test(`${strategy} keeps honest books`, async () => {
    const request = { ...period, strategy, size: 3, shortlist: 10, tuples: 2, costBps: 10 };
    const { time, equity, trades, stats } = await vs.trade(request);
    const profit = trades.reduce((sum, trade) => sum + trade.profit, 0);
    assert.ok(trades.length > 0 && Number.isFinite(stats.sharpe) && time.length === equity.length);
    assertNear(profit, equity.at(-1) - equity[0], 1e-6);
    const shorter = await vs.trade({ ...request, to: "1997-03-14" });
    assert.deepEqual(shorter.equity, equity.slice(0, shorter.equity.length));
    assert.equal((await vs.trade({ ...request, to: "1997-03-14", costBps: 0 })).stats.costs, 0);
  });

test("the best SV model is chosen by AIC or by evidence", async () => {
  const request = { ...period, names: ["KO", "PG"], strategy: "sv-bands" };
  const models = ["SV", "SV-t"];
  const { spread, train, weights, time, volatility } = await vs.spread({ ...request, models });
  const first = dataset.time.indexOf(time[0]);
  const [a, b] = request.names.map((name) => dataset.columns.find((c) => c.name === name).values.slice(first));
  const y = spread
    .slice(1, train)
    .map((value, t) => (100 * (value - spread[t])) / (a[t] + Math.abs(weights[1]) * b[t]));
  const [plain, heavy] = await Promise.all(models.map((model) => vs.fit({ y, model })));
  assertNear(volatility.params.mu, (heavy.aic < plain.aic ? heavy : plain).params.mu, 1e-3);
  const bayesian = (await vs.spread({ ...request, models, criterion: "evidence" })).volatility;
  const sampled = await Promise.all(models.map((model) => vs.fit({ y, model, method: "mcmc", draws: 2000 })));
  const [best] = sampled.toSorted((a, b) => b.logEvidence - a.logEvidence);
  assert.deepEqual([bayesian.failures, bayesian.model], [0, best.model]);
});
