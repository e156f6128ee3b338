// Each asset's volatility through the day, and how the assets move together.
import type { Band, Fit, MsvFit, MsvPaths, Paths, Synchronized } from "../../bridge/index.ts";
import {
  type ChartSeries,
  chart,
  columns,
  format,
  headline,
  heatmap,
  html,
  nothing,
  table,
  warnings,
} from "../kit/index.ts";
import { onRefreshTimes } from "./clock.ts";

interface AssetPath {
  name: string;
  smoothed: Float64Array;
  band?: Band;
  longRun: number;
  /** In units of gap. */
  halfLife: number;
}

interface Overview {
  clock: Synchronized;
  fit: Fit | MsvFit;
  assets: AssetPath[];
  lines: ChartSeries[];
  approximation: string;
}

/** The one-factor filter gives one item where the joint filter gives a list. */
function assetPaths(names: string[], paths: Paths | MsvPaths): AssetPath[] {
  const of = <T>(item: T | T[], i: number) => (Array.isArray(item) ? item[i] : item);
  return names.map((name, i) => ({
    name,
    smoothed: of<Float64Array>(paths.smoothed, i),
    band: of<Band | undefined>(paths.bands?.smoothed, i),
    longRun: typeof paths.longRun === "number" ? paths.longRun : paths.longRun[i],
    halfLife: typeof paths.halfLife === "number" ? paths.halfLife : paths.halfLife[i],
  }));
}

export function overviewOf(clock: Synchronized, fit: Fit | MsvFit, paths: Paths | MsvPaths): Overview {
  const assets = assetPaths(clock.names, paths);
  const lines = assets.map(({ name, smoothed, band }) => ({
    label: name,
    y: onRefreshTimes(clock, smoothed),
    ...(band && { lower: onRefreshTimes(clock, band.lower), upper: onRefreshTimes(clock, band.upper) }),
  }));
  return { clock, fit, assets, lines, approximation: "approximation" in paths ? paths.approximation : "" };
}

/** The engine numbers the assets; the page names them. */
export const named = (messages: string[], names: string[]) =>
  messages.map((message) => message.replace(/^Asset (\d+)/, (_, number) => names[number - 1]));

const percent = (value?: number) => `${format.number(value)}%`;
const correlationName = (i: number, j: number) => `r${Math.min(i, j) + 1}${Math.max(i, j) + 1}`;

function sentence({ clock, fit, assets }: Overview) {
  const halfLives = assets.map(({ halfLife }) => halfLife * clock.gapUnit);
  const [quickest, slowest] = [Math.min(...halfLives), Math.max(...halfLives)].map(format.duration);
  const fading = html`shock to volatility halves in <b>${quickest}</b>${quickest === slowest ? nothing : html` to <b>${slowest}</b>`}`;
  if (assets.length < 2) return html`For ${assets[0].name}, a ${fading}.`;
  const pairs = assets.flatMap((_, j) =>
    assets.slice(0, j).map((_, i) => ({ i, j, r: fit.params[correlationName(i, j)] })),
  );
  const { i, j, r } = pairs.reduce((best, pair) => (Math.abs(pair.r) > Math.abs(best.r) ? pair : best));
  return html`${assets[i].name} and ${assets[j].name} ${pairs.length > 1 ? "are the most closely tied, with" : "have"} a
    correlation of <b>${format.fixed(r)}</b>. A ${fading}.`;
}

function correlations({ clock, fit }: Overview) {
  return heatmap({
    title: "Correlations, with 95% intervals",
    rows: clock.names,
    value: (i, j) => (i === j ? 1 : fit.params[correlationName(i, j)]),
    detail: (i, j) => (i === j ? "\u00a0" : format.interval(fit.interval[correlationName(i, j)], format.fixed)),
    format: format.fixed,
    note: "Prices are stale by a little at each refresh time, so correlations rise with a longer interval.",
  });
}

export function renderOverview(overview: Overview) {
  const { clock, fit, assets, lines } = overview;
  const levels = table({
    title: "Volatility by asset",
    rows: assets,
    columns: [
      { label: "Asset", value: ({ name }) => name },
      { label: "Latest", value: ({ smoothed }) => smoothed.at(-1), format: percent },
      { label: "Long run", value: ({ longRun }) => longRun, format: percent },
      {
        label: "Half-life",
        value: ({ halfLife }) => (halfLife * clock.gapUnit) / 1000,
        format: (seconds) => format.duration(1000 * seconds),
        help: "The clock time in which a shock to the log-variance halves. It is exported in seconds.",
      },
    ],
    note: `Persistence is per gap of ${format.duration(clock.gapUnit)}.`,
  });
  return [
    headline(
      sentence(overview),
      `Fitted to ${format.plural(clock.time.length, "return")} from ${format.date(clock.refreshTimes[0])} to ${format.date(clock.time.at(-1))}, which use ${format.percent(clock.kept, 0)} of the prices.`,
    ),
    chart({
      title: "Volatility in clock time",
      unit: "% a return",
      time: clock.refreshTimes,
      min: 0,
      series: lines,
      note: `The standard deviation of the return between two refresh times, which are ${format.duration(clock.spacing.mean)} apart on average, with 95% bands. ${overview.approximation}`,
    }),
    warnings(named(fit.warnings, clock.names)),
    assets.length > 1 ? columns(correlations(overview), levels) : levels,
  ];
}
