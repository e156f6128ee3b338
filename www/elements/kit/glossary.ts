// What a model and its parameters mean.
import { html } from "lit";
import type { Fit, Model } from "../../bridge/index.ts";
import { card, formulas, math } from "./blocks.ts";
import { interval, number } from "./format.ts";
import { type Column, table } from "./table.ts";

type Entry = [symbol: string, title: string, meaning: string];

const shared: Record<string, Entry> = {
  mu: ["μ", "Level", "The long-run mean of the log-variance."],
  phi: ["φ", "Persistence", "The share of a volatility shock that is left one period later."],
  sigma: ["σ", "Volatility of volatility", "The size of a typical shock to the log-variance."],
  phi2: ["φ_2", "Fast persistence", "The persistence of the short-lived factor."],
  sigma2: ["σ_2", "Fast shocks", "The size of a typical shock to the short-lived factor."],
  rho: ["ρ", "Leverage", "The correlation of return and volatility shocks. Below zero, falls raise volatility."],
  nu: ["ν", "Tail weight", "The smaller it is, the more often extreme returns occur."],
  gamma: ["γ", "Skew", "Below 1 the left tail is the longer one; 1 is symmetric."],
  b0: ["b_0", "Constant", "The fixed part of the expected return."],
  b1: ["b_1", "Autoregression", "The weight of the last return in the expected return."],
  psi: ["ψ", "Moving average", "The weight of the last shock in the expected return."],
  b2: ["b_2", "Variance in mean", "The change in expected return for each unit of variance."],
  b3: ["b_3", "Volatility in mean", "The change in expected return for each unit of volatility."],
};

const garch: Record<string, Entry> = {
  omega: ["ω", "Intercept", "The constant in the variance equation."],
  alpha: ["α", "Reaction", "The weight of the last squared shock in the variance."],
  beta: ["β", "Memory", "The weight of the last variance."],
  gamma: ["γ", "Asymmetry", "The extra weight of a squared shock when it is a fall."],
};

const byFamily: Record<string, Record<string, Entry>> = {
  garch,
  gjr: garch,
  nsvt: {
    sigma2: ["σ^2", "Squared scale", "The square of the scale of the Student-t residual."],
    rho: ["ρ", "Persistence", "The correlation of the hidden precision from one period to the next."],
  },
};

export interface Context {
  /** The names of the columns of x. */
  covariates?: readonly string[];
  /** The names of a multivariate model's series. */
  assets?: readonly string[];
  /** Whether the model has gaps. */
  gaps?: boolean;
}

function assetEntry(name: string, assets: readonly string[]): Entry | undefined {
  const asset = (index: string) => assets[+index - 1] ?? `asset ${index}`;
  const [, i, j] = /^r(\d)(\d+)$/.exec(name) ?? [];
  if (j)
    return [`r_{${i}${j}}`, `Correlation, ${asset(i)} and ${asset(j)}`, "The correlation of the two assets' errors."];
  const [, base, index] = /^(mu|phi|sigma)(\d+)$/.exec(name) ?? [];
  if (!base) return undefined;
  const [symbol, title, meaning] = shared[base];
  return [`${symbol}_{${index}}`, `${title}, ${asset(index)}`, meaning];
}

function entry(name: string, family: string, { covariates = [], assets = [], gaps }: Context): Entry | undefined {
  if (family === "msv") return assetEntry(name, assets);
  if (name === "omega" && gaps)
    return ["ω", "Long-run variance", "With gaps, the level that the variance returns to, not an intercept."];
  const [, index] = /^beta(\d+)$/.exec(name) ?? [];
  if (!index) return byFamily[family]?.[name] ?? shared[name];
  const covariate = covariates[+index - 1] ?? `covariate ${index}`;
  return [`β_{${index}}`, `Loading on ${covariate}`, "The change in expected return for each unit of this covariate."];
}

export function explainParameter(name: string, { family = "sv" }: Model = {}, context: Context = {}) {
  const [symbol, title, meaning] = entry(name, family, context) ?? ["", name, ""];
  return { symbol, title, meaning };
}

/** A parameter's symbol and title, as a table's first cell shows it. */
function parameterLabel(name: string, model?: Model, context?: Context) {
  const { symbol, title } = explainParameter(name, model, context);
  return html`<span class="symbol">${math(symbol)}</span>${title}`;
}

/** The first column of any table whose rows are parameter names. */
export const parameterColumn = (model?: Model, context?: Context): Column<string> => ({
  label: "Parameter",
  value: (name) =>
    /^beta\d/.test(name) || context?.assets ? `${name}: ${explainParameter(name, model, context).title}` : name,
  cell: (name) => parameterLabel(name, model, context),
});

/** The parameters worth a row of a table. A spline's weights, which also fix mu, are shown as its density instead. */
export const parameterNames = (params: object) =>
  Object.keys(params).filter((name) => !("a1" in params && /^(a\d+|mu)$/.test(name)));

export const isBayesian = (method: string) => method === "mcmc" || method === "pmmh";

/** Estimates with standard errors, intervals and explanations. `more` adds columns. */
export function parameterTable(fit: Fit, context: Context = {}, more: Column<string>[] = []) {
  const bayesian = isBayesian(fit.method);
  return table<string>({
    title: "Parameters",
    rows: parameterNames(fit.params),
    note: fit.approximation,
    empty: "This model has no parameters to estimate.",
    explain: (name) => explainParameter(name, fit.model, context).meaning,
    columns: [
      parameterColumn(fit.model, context),
      {
        label: bayesian ? "Posterior mean" : "Estimate",
        value: (name) => fit.params[name],
        format: (value) => number(value, 4),
      },
      {
        label: bayesian ? "Posterior sd" : "Std. error",
        value: (name) => fit.se[name],
        format: (value) => number(value, 2),
      },
      {
        label: "95% interval",
        align: "right",
        value: (name) => (fit.atBound.includes(name) ? "at its bound" : interval(fit.interval[name])),
      },
      ...more,
    ],
  });
}

const errorLaws: Record<string, string> = {
  normal: "N(0, 1)",
  t: "t_ν",
  slash: "slash(ν)",
  "skew-t": "skew t(ν, γ)",
  spline: "∑ a_k B_k(ε), on cubic splines B_k",
};

function svEquations(
  { errors = "normal", mean = [], leverage = "none", factors }: Model,
  { covariates, gaps }: Context,
) {
  const terms = {
    const: "b_0",
    ar1: "b_1 y_{t−1}",
    ma1: "ψ u_{t−1}",
    variance: "b_2 exp(h_t)",
    volatility: "b_3 exp(h_t/2)",
  };
  const parts = [...mean.map((term) => terms[term]), ...(covariates?.length ? ["x_t′β"] : [])];
  const [phi, sigma] = gaps ? ["φ^{g_t}", "s_t"] : ["φ", "σ"];
  const state =
    factors === 2
      ? [
          "h_t = μ + v_t + w_t",
          `v_t = ${phi} v_{t−1} + ${sigma} η_t, \u2003w_t = ${gaps ? "φ_2^{g_t} w_{t−1} + s_{2t}" : "φ_2 w_{t−1} + σ_2"} ξ_t`,
        ]
      : [`h_t = μ + ${phi} (h_{t−1} − μ) + ${sigma} η_t`];
  const shock = leverage === "next" ? "ε_{t−1}" : "ε_t";
  return [
    parts.length ? `y_t = ${parts.join(" + ")} + u_t, \u2003u_t = exp(h_t/2) ε_t` : "y_t = exp(h_t/2) ε_t",
    ...state,
    ...(gaps ? ["s_t^2 = σ^2 (1 − φ^{2g_t}) / (1 − φ^2), for the gap g_t"] : []),
    `ε_t ~ ${errorLaws[errors]}, \u2003η_t ~ N(0, 1)`,
    ...(leverage === "none" ? [] : [`corr(η_t, ${errors === "normal" ? shock : `Φ^{−1}(F(${shock}))`}) = ρ`]),
  ];
}

function equations(model: Model, context: Context): [lines: string[], note: string] {
  const { family = "sv", errors = "normal" } = model;
  const constant = model.mean?.includes("const") || (family !== "nsvt" && !context.gaps);
  const regression = `${constant ? "b_0 + " : ""}${context.covariates?.length ? "x_t′β + " : ""}`;
  const garchNote = "The variance v is a fixed function of past returns, so it has no uncertainty band.";
  const observation = [
    `y_t = ${regression}u_t, \u2003u_t = v_t^{1/2} ε_t`,
    `ε_t ~ ${errors === "t" ? "t_ν, scaled to variance 1" : errorLaws.normal}`,
  ];
  const variance = context.gaps
    ? "v_t = ω (1 − α^{g_t} − β^{g_t}) + α^{g_t} u_{t−1}^2 + β^{g_t} v_{t−1}"
    : `v_t = ω + ${family === "gjr" ? "(α + γ [u_{t−1} < 0])" : "α"} u_{t−1}^2 + β v_{t−1}`;
  switch (family) {
    case "garch":
    case "gjr":
      return [observation.toSpliced(1, 0, variance), garchNote];
    case "ewma":
      return [["y_t ~ N(0, v_t)", "v_t = λ v_{t−1} + (1 − λ) y_{t−1}^2"], garchNote];
    case "historical":
      return [["y_t ~ {y_{t−w}, …, y_{t−1}}"], "The next return is one of the last w, each as likely as any other."];
    case "nsvt":
      return [
        [
          `y_t = ${regression}σ ε_t / Z_t^{1/2}, \u2003ε_t ~ N(0, 1)`,
          "Z_t ~ Gamma(ν/2, ν/2), \u2003corr(Z_t, Z_{t+k}) = ρ^k",
        ],
        "The precision Z is a hidden gamma process, so each residual is Student t.",
      ];
    case "msv":
      return [
        [
          "y_{i,t} = exp(h_{i,t}/2) ε_{i,t}, \u2003ε_t ~ N(0, R)",
          ...(context.gaps
            ? [
                "h_{i,t} = μ_i + φ_i^{g_t} (h_{i,t−1} − μ_i) + s_{i,t} η_{i,t}",
                "s_{i,t}^2 = σ_i^2 (1 − φ_i^{2g_t}) / (1 − φ_i^2), for the gap g_t",
              ]
            : ["h_{i,t} = μ_i + φ_i (h_{i,t−1} − μ_i) + σ_i η_{i,t}"]),
        ],
        "Each asset i has its own hidden log-variance h. The errors share one correlation matrix R.",
      ];
    default:
      return [
        svEquations(model, context),
        "The return y is observed. Its log-variance h is hidden, and drifts back towards μ.",
      ];
  }
}

/** A panel with the model's equations. */
export function equation(model: Model, context: Context = {}) {
  const [lines, note] = equations(model, context);
  return card("The model", formulas(...lines), note);
}
