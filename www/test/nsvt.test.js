import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import { assertNear, engine, marketPath, needsMarket, reference, referencePath } from "./support/index.js";

const vs = await engine({ workers: 2 });
const model = { family: "nsvt" };
const { data_set: expected, portfolio_cases: programmes } = reference("nsvt.json");
const [y, ...x] = (await vs.read(readFileSync(referencePath("nsvt-sim.csv")))).columns.map(({ values }) => values);
const funds = ["XLF", "XLE", "OIH", "XLK", "XLP", "XLV", "XLU", "GDX", "XLI", "IYE", "XME"];
const energy = { stocks: ["CVX", "XOM"], factors: funds };

const paramsOf = ({ beta: [beta1, beta2, beta3], sigma2, nu, rho }) => ({ beta1, beta2, beta3, sigma2, nu, rho });

function assertParams(fit, point) {
  assert.ok(fit.converged);
  for (const [name, value] of Object.entries(paramsOf(point))) assertNear(fit.params[name], value, 1e-4, name);
}

test("the exact filter and its maximum match the reference", async () => {
  const request = { y, x, model, params: paramsOf(expected.true) };
  const { loglik, pit_last, variance_of_row_721 } = expected.exact_at_true;
  assertNear((await vs.logLik(request)).logLik, loglik, 1e-7);
  assertNear((await vs.filter(request)).pit.at(-1), pit_last, 1e-7);
  assertNear((await vs.residuals(request)).nextVariance, variance_of_row_721, 1e-7);
  assertParams(await vs.fit({ y, x, model }), expected.exact_maximum);
});

test("cl and clem reach the reference maximum, and give no AIC", async () => {
  for (const method of ["cl", "clem"]) {
    const fit = await vs.fit({ y, x, model, method, order: 3 });
    assertParams(fit, expected.m3.cl_maximum);
    assertNear(fit.compositeLogLik, expected.m3.cl_maximum.cl, 1e-7);
    assert.deepEqual([fit.logLik, fit.aic, fit.bic], [Number.NaN, Number.NaN, Number.NaN]);
    if (method === "clem") assert.ok(fit.trace.every((value, i) => i === 0 || value >= fit.trace[i - 1] - 1e-9));
  }
});

test("the bootstrap of cl gives the spread that the full likelihood implies", async () => {
  const data = { y: y.slice(0, 240), x: x.map((column) => column.slice(0, 240)), model };
  const [full, bootstrap] = [await vs.fit(data), await vs.bootstrap({ ...data, method: "cl", replicates: 40 })];
  assert.equal(bootstrap.failed, 0);
  assertNear(bootstrap.se.beta1 / full.se.beta1, 1, 0.35);
});

test("NSVt is compared, backtested and forecast like any model", async () => {
  const withMean = { ...model, mean: ["const"] };
  const { y } = await vs.simulate({ model: withMean, params: { b0: 0.1, sigma2: 1, nu: 4, rho: 0.9 }, n: 400 });
  y[7] = Number.NaN;
  const { models, best } = await vs.compare({ y, models: [{ family: "ewma" }, withMean] });
  assert.equal(best.aic, 1);
  const { params } = models[1].fit;
  const { levels } = await vs.backtest({ y, model: withMean, params, train: 100, levels: [0.05] });
  assert.ok(levels[0].kupiec.pValue > 0.01);
  const { volatility } = await vs.forecast({ y, model: withMean, params, horizon: 2, paths: 200 });
  assert.ok(volatility.median.every((value) => value > 0));
});

test("the programme matches the reference", async () => {
  for (const { mu, loadings_by_factor, weights, neutral } of programmes) {
    const result = await vs.allocate({ mean: mu, loadings: loadings_by_factor });
    for (const [i, weight] of weights.entries()) assertNear(result.weights[i], weight, 1e-5);
    assert.equal(result.neutral, neutral);
    assert.equal(/^Not neutral/.test(result.warnings[0]), !neutral);
  }
});

test("collinear factors and too few rows are refused with the cause", async () => {
  await assert.rejects(vs.fit({ y, x: [x[0], x[0]], model }), { code: "invalid_data", message: /collinear/ });
  const wide = Array.from({ length: 30 }, (_, j) => x[0].slice(j, j + 25));
  await assert.rejects(vs.fit({ y: y.slice(0, 25), x: wide, model }), /more factors \(30\) than rows \(25\)/);
});

test("CVX and XOM load on XLE in two-minute returns", needsMarket, async () => {
  const dataset = await vs.read(readFileSync(marketPath("clean/etf_2min_returns_2019-06.csv")));
  const { stocks } = await vs.loadings({ dataset, ...energy, method: "cl", folds: 4 });
  assertNear(stocks[0].standardized[1], 0.72, 0.005);
  assertNear(stocks[1].standardized[1], 0.92, 0.005);
});

test("daily weights depend neither on later data nor on the workers", needsMarket, async () => {
  const dataset = await vs.read(readFileSync(marketPath("clean/etf_cvx_xom_daily.csv")));
  const single = await engine({ workers: 1 });
  const long = await vs.portfolio({ dataset, ...energy, to: "2007-12-31" });
  const short = await single.portfolio({ dataset, ...energy, to: "2007-09-30" });
  assert.deepEqual([long.windows, short.windows], [7, 4]);
  for (const [s, { weights, equity }] of short.strategies.entries()) {
    assert.deepEqual(long.strategies[s].weights[0].slice(0, 4), weights[0]);
    assert.deepEqual(long.strategies[s].equity.slice(0, equity.length), equity);
  }
});
