// The top of the Volatility view: the sentence, the key figures and the paths.
import type { Fit, PosteriorPaths, VolatilitySummary } from "../../bridge/index.ts";
import {
  type Binding,
  type ChartSeries,
  chart,
  factorChart,
  format,
  headline,
  html,
  modelName,
  nothing,
  type ReturnSeries,
  returnsChart,
  segmented,
  tiles,
  warnings,
} from "../kit/index.ts";

export interface Overview {
  series: ReturnSeries;
  fit: Fit;
  summary: VolatilitySummary;
  /** The posterior's own path, for a Bayesian fit. */
  posterior?: PosteriorPaths;
}

const { count, date, fixed, number, percent } = format;
const inPercent = (value: number) => (Number.isFinite(value) ? `${fixed(value, 1)}%` : "–");

function halfLife({ series, summary }: Overview) {
  const { period, gaps, gapUnit } = series;
  if (!Number.isFinite(summary.halfLife)) return "";
  if (series.time && (period === "period" || (gaps && gapUnit))) return format.duration(summary.halfLifeTime);
  return `${number(summary.halfLife, 2)} ${period === "day" && series.periodsPerYear < 300 ? "trading day" : period}s`;
}

/** A file's name such as "prices" cannot open a sentence. */
const subject = (name: string) =>
  /^\p{Lu}/u.test(name) ? `${name} volatility` : `The volatility${name && ` of ${name}`}`;

function sentence(overview: Overview) {
  const { series, fit, summary } = overview;
  const { current, longRun, ratio } = summary;
  const when = series.time ? `on ${date(series.time.at(-1))}` : "at the last row";
  const side = ratio > 1.5 ? `${fixed(ratio, 1)} times` : ratio > 1.1 ? "above" : ratio < 0.9 ? "below" : "close to";
  const comparison = Number.isFinite(ratio) ? html`, ${side} its long-run level of <b>${inPercent(longRun)}</b>` : "";
  const fading = halfLife(overview);
  const level = Number.isFinite(current)
    ? html`was <b>${inPercent(current)}</b> a year ${when}${comparison}`
    : "has no finite value under this model";
  const span = series.time ? ` from ${date(series.time[0])}` : "";
  const assumption = summary.assumed ? " The rows have no dates, so a year is taken as 252 of them." : "";
  return headline(
    html`${subject(series.name)} ${level}.
      ${fading ? html`A shock fades by half in about <b>${fading}</b>.` : nothing}`,
    `${modelName(fit.model)}, fitted ${fit.method === "ml" ? "" : `by ${fit.method.toUpperCase()} `}to ${count(fit.n)} ${series.kind} returns${span}.${assumption}`,
  );
}

function figures(overview: Overview) {
  const { series, fit, summary } = overview;
  const { peak, peakRow } = summary;
  const criteria = Number.isNaN(fit.aic) ? "this fit has none" : `AIC ${count(fit.aic)}, BIC ${count(fit.bic)}`;
  return tiles(
    {
      label: "Latest volatility",
      value: inPercent(summary.current),
      note: `higher than ${percent(summary.percentile, 0)} of ${series.period}s`,
    },
    {
      label: "Long-run level",
      value: inPercent(summary.longRun),
      note: Number.isFinite(summary.longRun) ? "where volatility settles" : "this model has none",
    },
    {
      label: "Peak",
      value: inPercent(peak),
      note: series.time ? date(series.time[peakRow]) : `row ${count(peakRow + 1)}`,
    },
    fit.logEvidence
      ? {
          label: "Log evidence",
          value: fixed(fit.logEvidence, 1),
          note: `± ${number(fit.logEvidenceSE, 1)}, Monte Carlo error`,
        }
      : {
          label: "Log-likelihood",
          value: fixed(fit.logLik, 1),
          note: fit.converged ? criteria : "the fit did not converge",
          tone: fit.converged ? undefined : "bad",
        },
  );
}

const estimates = {
  smoothed: ["Smoothed", "The best estimate in hindsight, from all the returns."],
  filtered: ["Filtered", "The estimate at each time, from the returns up to then."],
  predicted: ["Predicted", "The forecast for each time, from earlier returns only."],
  viterbi: ["Viterbi", "The single most probable path."],
};
type Estimate = keyof typeof estimates;

function volatilityChart({ series, summary, posterior }: Overview, path: Binding<string>) {
  const paths = summary.annualized;
  const all = Object.keys(estimates) as Estimate[];
  const chosen = (paths.bands && all.find((key) => key === path.value)) || (paths.bands ? "smoothed" : "predicted");
  const [label, meaning] = estimates[chosen];
  const band = chosen === "viterbi" ? undefined : paths.bands?.[chosen];
  const lines: ChartSeries[] =
    posterior && chosen === "smoothed"
      ? [
          { label: "95% posterior band", lower: posterior.lower, upper: posterior.upper, color: 1 },
          { label: "Posterior mean", y: posterior.mean, color: 1 },
        ]
      : [
          ...(band ? [{ label: "95% band", ...band, color: 1 }] : []),
          { label, y: paths[chosen], color: 1, width: 1.25 },
        ];
  return chart({
    title: "Volatility",
    unit: "% a year",
    time: series.time,
    series: lines,
    min: 0,
    height: 300,
    rules: Number.isFinite(summary.longRun) ? [{ y: summary.longRun, label: "Long-run level" }] : [],
    tools: paths.bands
      ? segmented(
          "Estimate",
          { ...path, value: chosen },
          all.map((key) => [key, estimates[key][0]] as const),
        )
      : nothing,
    note: `${meaning} Drag across the chart to zoom.`,
  });
}

export function renderOverview(overview: Overview, path: Binding<string>) {
  const { series, fit, summary } = overview;
  const { time } = series;
  return [
    sentence(overview),
    warnings(series.warnings, fit.warnings, summary.annualized.warnings, overview.posterior?.warnings),
    volatilityChart(overview, path),
    figures(overview),
    returnsChart(series.name || "Return", series.y, time),
    factorChart(summary.annualized.factors, time),
  ];
}
