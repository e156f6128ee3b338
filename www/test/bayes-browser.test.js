import assert from "node:assert/strict";
import { test } from "node:test";
import { assertAccessible, assertNear, press, resultOf, serve, settled, textOf, visit } from "./support/index.js";

const tag = "volscope-fit";
const site = await serve();

test("the Volatility view samples, takes an edited prior and runs the particle filter", async (t) => {
  const page = await visit(t, `${site.url}#volatility?from=2019-06-01&method=mcmc&draws=800`);
  assert.match(await textOf(page, tag, ".lead:has(b + b)"), /have mixed: 800 draws in 4 chains/);
  await settled(page, tag);
  assert.match(await textOf(page, tag, ".legend"), /95% posterior band/);

  await press(page, tag, "Priors");
  await assertAccessible(page);
  await page.select(`${tag} >>> [aria-label="Prior of phi"] select`, "Uniform");
  const hasUniformPrior = (tag) => document.querySelector(tag).result?.fit?.priors.phi === "uniform(0, 1)";
  await page.waitForFunction(hasUniformPrior, { polling: 50 }, tag);
  const fit = await resultOf(page, tag, "fit");
  assertNear(fit.densities.phi.prior[40], 1, 0.001);

  await press(page, tag, "Particle filter");
  const paths = await resultOf(page, tag, "particles");
  assertNear(paths.logLik, fit.logLik, 3);
  assert.match(await textOf(page, tag, ".lead"), /particles the log-likelihood is estimated/);
});

test("traces are drawn while the chains run", async (t) => {
  const page = await visit(t, `${site.url}#volatility?from=2019-06-01&method=mcmc&draws=20000`);
  assert.match(await textOf(page, tag, ".lead"), /So far, [\d,]+ draws in 4 chains/);
  assert.match(await textOf(page, tag, ".columns > :last-child:has(canvas)"), /traces.*Chain 4/);
});
