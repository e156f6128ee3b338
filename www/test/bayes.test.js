import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import { assertNear, engine, marketPath, needsMarket } from "./support/index.js";

const vs = await engine({ workers: 2 });
const params = { mu: 0, phi: 0.9, sigma: 0.4 };
const { y } = await vs.simulate({ params, n: 150, seed: 1 });

test("the particle likelihood agrees with the grid under every scheme", async () => {
  const { logLik } = await vs.logLik({ y, params });
  for (const resampling of ["stratified", "systematic", "multinomial", "residual"]) {
    const request = { y, params, method: "particle", particles: 20000, resampling, seed: 3 };
    const estimate = await vs.logLik(request);
    assertNear(estimate.logLik, logLik, 0.25);
    assert.deepEqual(await vs.logLik(request), estimate);
    assert.notEqual((await vs.logLik({ ...request, seed: 4 })).logLik, estimate.logLik);
  }
});

test("the particle filter gives both factors, and warns when it collapses", async () => {
  const request = { y, model: "M6", params: { ...params, phi2: 0.2, sigma2: 0.3 }, method: "particle" };
  const paths = await vs.filter(request);
  for (const path of [paths.predicted, paths.filtered, paths.pit, paths.ess, ...paths.factors]) {
    assert.equal(path.filter(Number.isFinite).length, y.length);
  }
  assert.deepEqual([paths.factors.length, paths.warnings], [2, []]);
  assert.match((await vs.filter({ ...request, y: y.with(70, -60) })).warnings[0], /row 71.*Raise particles/);
});

test("options that do not apply are refused by name", async () => {
  await assert.rejects(vs.logLik({ y, params, particles: 100 }), /particles does not apply/);
  await assert.rejects(vs.filter({ y, params, resampling: "residual" }), /resampling does not apply/);
  await assert.rejects(vs.logLik({ y, params, method: "kalman" }), /grid, particle/);
  await assert.rejects(vs.logLik({ y, params, method: "particle", model: { family: "garch" } }), /only to stochastic/);
  await assert.rejects(vs.logLik({ y, params, method: "particle", particles: 1e9 }), { code: "limit" });
  await assert.rejects(vs.fit({ y, method: "mcmc", draws: 1e9 }), { code: "limit" });
  await assert.rejects(vs.posteriorPaths({ y, draws: { mu: [0, 0], phi: [0.9], sigma: [0.1] } }), /draws.phi has 1/);
});

test("a posterior grows while sampling and does not depend on the workers", async () => {
  const alone = await engine({ workers: 1 });
  for (const request of [{ method: "mcmc" }, { method: "pmmh" }, { method: "mcmc", model: "M6" }]) {
    const sizes = [];
    const onProgress = ({ partial }) => partial && sizes.push(partial.draws.phi.length);
    const fit = await vs.fit({ y, ...request, draws: 240, seed: 5 }, { onProgress });
    assert.deepEqual(await alone.fit({ y, ...request, draws: 240, seed: 5 }), fit);
    assert.deepEqual([...sizes, fit.draws.phi.length], [48, 96, 144, 192, 240]);
  }
});

test("a fit's priors and draws can be passed back", async () => {
  const request = { y, method: "mcmc", draws: 200 };
  const fit = await vs.fit({ ...request, priors: { preset: "ksc", phi: "uniform(0.5, 0.6)" } });
  assert.ok(fit.draws.phi.every((phi) => phi > 0.5 && phi < 0.6));
  assert.equal(fit.priors.sigma, "precision-gamma(2.5, 0.025)");
  assert.deepEqual((await vs.fit({ ...request, priors: fit.priors })).draws, fit.draws);
  const daily = await vs.posteriorPaths({ y, model: fit.model, draws: fit.draws });
  assert.ok(daily.mean.every((mean, t) => daily.lower[t] < mean && mean < daily.upper[t]));
  const yearly = await vs.posteriorPaths({ y, model: fit.model, draws: fit.draws, periodsPerYear: 256 });
  assertNear(yearly.upper[9], 16 * daily.upper[9], 1e-9);
});

test("PMMH reproduces the posterior of the sterling returns", needsMarket, async () => {
  const rows = readFileSync(marketPath("clean/gbpusd_ksc_returns.csv"), "utf8").trim().split("\n").slice(1);
  const returns = rows.map((row) => Number(row.split(",")[1]));
  const mean = returns.reduce((sum, value) => sum + value) / returns.length;
  const fit = await vs.fit({ y: returns.map((value) => value - mean), method: "pmmh", priors: "ksc" });
  for (const [name, want, sd] of [
    ["mu", -0.87, 0.33],
    ["phi", 0.978, 0.0108],
    ["sigma", 0.1575, 0.0315],
  ]) {
    assertNear(fit.params[name], want, (4 * sd) / Math.sqrt(fit.ess[name]));
  }
  assertNear(fit.logEvidence, -925.14, 0.2);
  assert.deepEqual(fit.warnings, []);
});
