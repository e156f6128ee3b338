const sp500 =
  (count) =>
  async (vs, { market }) => {
    const data = await vs.read(await market("clean/sp500_1998_2014.csv"));
    const { y } = await vs.returns(data, { from: "1998-01-05", to: "2011-06-30" });
    return y.slice(0, count);
  };

async function convergedFit(vs, request) {
  const fit = await vs.fit(request);
  if (!fit.converged) throw new Error(`the fit did not converge: ${fit.warnings.join(" ")}`);
  return fit;
}

const fitCase = (name, model, extra = {}, count = 3000) => ({
  name: `${name}, ${count.toLocaleString("en")} returns`,
  setup: sp500(count),
  run: (vs, y) => convergedFit(vs, { y, model }),
  ...extra,
});

const textbook = "One textbook SVM-T likelihood (dense, 200 points), 3,393 returns";

export default [
  {
    name: textbook,
    setup: async (vs, tools) => {
      const y = await sp500(3394)(vs, tools); // the first is only a lag
      return { y, model: "SVM-T", params: (await vs.fit({ y, model: "SVM-T" })).params };
    },
    run: (vs, request) => vs.textbookLogLik(request),
  },
  {
    ...fitCase("", "SVM-T", { maxMegabytes: 100 }, 3394),
    name: "Whole SVM-T fit with standard errors, 3,393 returns",
    figure: {
      unit: "x faster than one textbook likelihood",
      min: 1,
      value: ({ seconds, earlier }) => earlier[textbook] / seconds,
    },
  },
  fitCase("Normal fit", {}),
  fitCase("t fit", { errors: "t" }),
  fitCase("Slash fit", { errors: "slash" }, { maxSeconds: 1 }),
  fitCase("Skew-t fit", { errors: "skew-t" }, { maxSeconds: 1 }),
  fitCase("Leverage fit (next)", { leverage: "next" }, { maxSeconds: 1.5 }),
  fitCase("Leverage fit (same)", { leverage: "same" }, { maxSeconds: 1.5 }),
  fitCase("Leverage fit with t errors", { errors: "t", leverage: "next" }, { maxSeconds: 1.5 }),
  fitCase("Spline fit at lambda 1024", { errors: "spline", lambda: 1024 }, { maxSeconds: 3 }),
  fitCase("Spline fit with cross-validation", { errors: "spline" }, { maxSeconds: 60, runs: 1 }),
  fitCase("Two-factor fit", { factors: 2 }, { maxSeconds: 5 }, 1000),
  {
    name: "Filter, smoother, Viterbi and PIT with t errors, 3,000 returns",
    setup: async (vs, tools) => {
      const y = await sp500(3000)(vs, tools);
      const { model, params } = await vs.fit({ y, model: "SV-t" });
      return { y, model, params };
    },
    run: (vs, request) => vs.filter(request),
  },
];
