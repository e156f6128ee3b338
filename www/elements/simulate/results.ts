import type { Accuracy, Description, Fit, Model, Params, Path, Paths, Study } from "../../bridge/index.ts";
import {
  type ChartSeries,
  chart,
  factorChart,
  format,
  headline,
  html,
  modelName,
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
      `Simulated from ${modelName(model)}.${shape} Move a slider: the seed stays the same.`,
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

export function renderRecovery({ fit, truth, path, paths }: { fit: Fit; truth: Params; path: Path; paths: Paths }) {
  const [band] = perAsset(paths.bands?.smoothed);
  return [
    warnings(fit.warnings),
    recoveryTable(fit, truth),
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

function recoveryTable(fit: Fit, truth: Params) {
  const covers = (name: string) => {
    const [low, high] = fit.interval[name];
    return Number.isNaN(low) ? "–" : low <= truth[name] && truth[name] <= high ? "yes" : "no";
  };
  return parameterTable(fit, {}, [
    { label: "Truth", value: (name) => truth[name] },
    { label: "In the interval", align: "right", value: covers },
  ]);
}

export function studyTable({ replicates, methods: [result] }: Study, model: Model) {
  const figure = (label: string, key: keyof Accuracy, help: string, write = (value: number) => number(value)) => ({
    label,
    help,
    format: write,
    value: (name: string) => result.parameters[name][key],
  });
  return [
    warnings(result.warnings),
    table<string>({
      title: "Monte Carlo study",
      rows: parameterNames(result.parameters),
      columns: [
        parameterColumn(model),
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
