// The Risk and Compare views.
import assert from "node:assert/strict";
import { test } from "node:test";
import { assertAccessible, engine, press, resultOf, serve, settled, textOf, visit } from "./support/index.js";

const vs = await engine({ workers: 1 });
const { y } = await vs.simulate({ params: { mu: 0, phi: 0.95, sigma: 0.3 }, n: 600 });
const page = (tag, attributes) => `<!doctype html><html lang="en"><title>Embedded</title>
  <script type="module" src="elements.js"></script><${tag} src="returns.csv" holds="logPercent" ${attributes}></${tag}>`;
const site = await serve({
  files: {
    "returns.csv": `return\n${y.join("\n")}\n`,
    "risk.html": page("volscope-risk", 'train="400" against="EWMA,nonsense"'),
    "compare.html": page("volscope-compare", 'models="EWMA,SV,GARCH"'),
  },
});
const set = (tab, tag, settings) => tab.$eval(tag, (view, settings) => view.set(settings), settings);

test("the Risk view reports a backtest beside other models", async (t) => {
  const tag = "volscope-risk";
  const tab = await visit(t, `${site.url}risk.html`);
  const expected = await vs.backtest({ y, train: 400 });
  await press(tab, tag, "5%");
  const { others } = await resultOf(tab, tag, "rivals");
  await settled(tab, tag);
  const sentence = new RegExp(`5% VaR of SV .* ${expected.levels[1].exceptions} exceptions in 200 forecasts`);
  assert.match(await textOf(tab, tag, ".headline"), sentence);
  assert.equal(others[0].result.n, 200);
  assert.match(await textOf(tab, tag, ".results"), /Not tested: no model is named "nonsense"/);
  await assertAccessible(tab);

  await set(tab, tag, { refit: 100 });
  await settled(tab, tag);
  assert.match(await textOf(tab, tag, ".results"), /refitted 1 time.*Parameters at each refit/);

  await set(tab, tag, { train: 600 });
  assert.match(await textOf(tab, tag, '[role="alert"]'), /leaves none to test/);
});

test("the Compare view ranks the models", async (t) => {
  const tag = "volscope-compare";
  const tab = await visit(t, `${site.url}compare.html`);
  const { models, best } = await resultOf(tab, tag, "comparison");
  await settled(tab, tag);
  assert.equal(models[best.aic].name, "SV");
  assert.deepEqual(models[best.aic].model.mean, ["const"]);
  assert.match(await textOf(tab, tag, ".headline"), /^SV fits .* best, .* AIC points ahead of GARCH/);
  assert.equal(await textOf(tab, tag, "tbody th"), "SV");
  await assertAccessible(tab);

  await tab.$eval(`${tag} >>> tbody tr:nth-child(2) button`, (button) => button.click());
  await settled(tab, tag);
  assert.match(await textOf(tab, tag, ".results"), /Reaction.*Memory/);
});
