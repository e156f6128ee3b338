import type { Accuracy, Description, Fit, Model, Params, Path, Paths, Study } from "../../bridge/index.ts";
import {
  type ChartSeries,
  type Context,
  chart,
  factorChart,
  format,
  headline,
  html,
  lead,
  modelName,
  nothing,
  parameterColumn,
  parameterNames,
  parameterTable,
  table,
  warnings,
} from "../kit/index.ts";

const { count, fixed, number, percent } = format;

/** A multivariate model gives a list where the others give one item. */
export const perAsset = <T>(item: T) => [item].flat() as T[];

function lines(label: string, columns: Float64Array, alone: Partial<ChartSeries>): ChartSeries[] {
  const all = perAsset(columns);
  return all.length > 1
    ? all.map((y, i) => ({ label: `Asset ${i + 1}`, y, width: 1 }))
    : [{ label, y: columns, ...alone }];
}

export function renderPath({ model, path, moments }: { model: Model; path: Path; moments: Description }) {
  const owner = model.family === "msv" ? "The first asset's" : "These";
  const shape = model.errors === "spline" ? " The shape of the errors is that of the S&P 500 sample since 2014." : "";
  return [
    headline(
      html`${owner} ${count(moments.n)} simulated returns have a standard deviation of <b>${number(moments.sd)}%</b>
        and a kurtosis of <b>${fixed(moments.kurtosis, 1)}</b>, where normal returns have 3.`,
      `Simulated from ${modelName(model)}.${shape} The path follows the parameters, with the same random shocks.`,
    ),
    chart({
      title: "Simulated returns",
      unit: "%",
      height: 200,
      series: lines("Return", path.y, { color: "muted", width: 0.75 }),
    }),
    chart({
      title: "True volatility",
      unit: "% a period",
      height: 180,
      min: 0,
      series: lines("Volatility", path.volatility, { kind: "area", width: 1.25 }),
    }),
    factorChart(path.factors),
  ];
}

interface Recovery {
  fit: Fit;
  truth: Params;
  path: Path;
  paths: Paths;
}

export function renderRecovery({ fit, truth, path, paths }: Recovery, context: Context) {
  const [band] = perAsset(paths.bands?.smoothed);
  return [
    recoveryTable(fit, truth, context),
    warnings(fit.warnings),
    chart({
      title: `True and estimated volatility${fit.model.family === "msv" ? " of asset 1" : ""}`,
      unit: "% a period",
      min: 0,
      series: [
        ...(band ? [{ label: "95% band", ...band, color: 2 }] : []),
        { label: "True", y: perAsset(path.volatility)[0], color: 1, width: 1 },
        { label: "Estimated", y: perAsset(paths.smoothed)[0], color: 2 },
      ],
    }),
  ];
}

function recoveryTable(fit: Fit, truth: Params, context: Context) {
  const covers = (name: string) => {
    const [low, high] = fit.interval[name];
    return Number.isNaN(low) ? "–" : low <= truth[name] && truth[name] <= high ? "yes" : "no";
  };
  const names = parameterNames(fit.params);
  const held = names.filter((name) => covers(name) === "yes");
  return [
    lead(html`The 95% intervals hold the truth for <b>${held.length} of ${names.length}</b> parameters.`),
    parameterTable(fit, context, [
      { label: "Truth", value: (name) => truth[name] },
      { label: "In the interval", align: "right", value: covers },
    ]),
  ];
}

export function renderStudy({ replicates, methods: [result] }: Study, model: Model, context: Context) {
  const figure = (label: string, key: keyof Accuracy, help: string, write = (value: number) => number(value)) => ({
    label,
    help,
    format: write,
    value: (name: string) => result.parameters[name][key],
  });
  const names = parameterNames(result.parameters);
  const coverages = names.map((name) => result.parameters[name].coverage).filter(Number.isFinite);
  return [
    coverages.length
      ? lead(
          html`Each parameter's 95% interval held the truth in at least <b>${percent(Math.min(...coverages), 0)}</b> of the fits that gave one.`,
        )
      : nothing,
    warnings(result.warnings),
    table<string>({
      title: "Monte Carlo study",
      rows: names,
      columns: [
        parameterColumn(model, context),
        figure("Truth", "truth", "The value that the series were simulated with."),
        figure("Mean", "mean", "The mean of the estimates."),
        figure("Bias", "bias", "The mean, less the truth."),
        figure("RMSE", "rmse", "The root of the mean squared error: the size of a typical miss."),
        figure(
          "Coverage",
          "coverage",
          "The share of 95% intervals that held the truth. It should be near 95%.",
          (value) => percent(value, 0),
        ),
      ],
      note: `${count(replicates)} series: ${count(result.failed)} fits failed, and ${count(result.atBound)} had a parameter at its bound.`,
    }),
  ];
}
