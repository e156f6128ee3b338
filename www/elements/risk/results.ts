// The results of a backtest, as sentences, charts and tables.
import type { Backtest, Coverage } from "../../bridge/index.ts";
import {
  attributed,
  badge,
  type Column,
  chart,
  explainParameter,
  format,
  headline,
  html,
  modelName,
  parameterNames,
  significance,
  table,
  tiles,
  warnings,
} from "../kit/index.ts";

/** The test period of a series. */
export interface Period {
  name: string;
  time: Float64Array | null;
  y: Float64Array;
  /** For each level, `y` on the days of its exceptions and NaN on the others. */
  exceptionReturns: Float64Array[];
}

export interface Entrant {
  name: string;
  result?: Backtest;
  error?: string;
}

const tones = { green: "good", yellow: "warn", red: "bad" } as const;

export const levelName = (level: number) => `${+(100 * level).toPrecision(6)}%`;

const loss = (quantile: number) => (Number.isNaN(quantile) ? "–" : `${format.number(-quantile)}%`);
const capitalized = (word: string) => word[0].toUpperCase() + word.slice(1);

function outcome({ kupiec, independence, exceptions, expected }: Coverage) {
  if (kupiec.pValue < significance) return exceptions > expected ? "did not hold" : "was too cautious";
  return independence.pValue < significance ? "held on average, but failed in clusters" : "held";
}

function method({ train, time, refits }: Backtest & Period) {
  const dates = time ? ` from ${format.date(time[0])} to ${format.date(time.at(-1))}` : "";
  const fitted = refits.length
    ? `were refitted ${format.plural(refits.length, "time")} on the way`
    : `come from the first ${format.count(train)} returns`;
  return `Each forecast${dates} used only earlier returns; the parameters ${fitted}.`;
}

function keyFigures(coverage: Coverage) {
  const { level, next, exceptions, expected, kupiec, basel } = coverage;
  const isNext = !Number.isNaN(next.var);
  const { var: quantile, es } = isNext ? next : { var: coverage.var.at(-1) ?? 0, es: coverage.es.at(-1) ?? 0 };
  const when = isNext ? "Next" : "Latest";
  return tiles(
    {
      label: "Exceptions",
      value: format.count(exceptions),
      note: `${format.fixed(expected, 1)} expected`,
      tone: kupiec.pValue < significance ? "bad" : "good",
    },
    {
      label: "Basel traffic light",
      value: capitalized(basel.zone),
      note: `${format.count(basel.exceptions)} in the last ${format.count(basel.days)}`,
      tone: tones[basel.zone],
    },
    { label: `${when} VaR`, value: loss(quantile), note: `a loss with a ${levelName(level)} chance of being exceeded` },
    { label: `${when} shortfall`, value: loss(es), note: "the mean loss beyond the VaR" },
  );
}

const tests = [
  ["kupiec", "Kupiec", "Is the number of exceptions right?"],
  ["independence", "Independence", "Christoffersen's test: does one exception make the next more likely?"],
  ["conditionalCoverage", "Joint", "Christoffersen's conditional coverage: the two tests before, together."],
  ["esTest", "Shortfall", "Du and Escanciano's test: are losses beyond the VaR as many and as deep as forecast?"],
] as const;

/** The figures of a backtest at one level, for rows that may have none. */
export function coverageColumns<Row>(coverage: (row: Row) => Coverage | undefined): Column<Row>[] {
  const pValue = ([key, label, question]: (typeof tests)[number]): Column<Row> => ({
    label: `${label} p`,
    help: `${question} A p-value under ${significance} rejects the model.`,
    value: (row) => coverage(row)?.[key].pValue,
    format: format.pValue,
    cell: (row) => {
      const p = coverage(row)?.[key].pValue ?? 1;
      return p < significance ? badge(format.pValue(p), "bad") : undefined;
    },
  });
  return [
    {
      label: "Exceptions",
      value: (row) => coverage(row)?.exceptions,
      format: format.count,
      help: "Returns that fell below their VaR.",
    },
    ...tests.map(pValue),
    {
      label: "Light",
      align: "right",
      help: "The Basel rule over the whole test period: yellow where a right model has fewer exceptions 95% of the time, red at 99.99%.",
      value: (row) => coverage(row)?.trafficLight.zone,
      cell: (row) => {
        const zone = coverage(row)?.trafficLight.zone;
        return zone && badge(zone, tones[zone]);
      },
    },
    {
      label: "Quantile loss",
      value: (row) => coverage(row)?.quantileLoss,
      help: "Charges for the depth of each exception and for needless caution. Lower is better.",
    },
  ];
}

/** Whether the VaR at one of the levels held. */
export function verdict(result: Backtest & Period, position: number) {
  const { name, model, n, time, y, levels } = result;
  const coverage = levels[position];
  if (!coverage) return warnings(["There is no level to test. Give at least one."]);
  const level = levelName(coverage.level);
  return [
    headline(
      html`The ${level} VaR of ${modelName(model)} <b>${outcome(coverage)}</b> on ${name}:
        <b>${format.plural(coverage.exceptions, "exception")}</b> in ${format.count(n)} forecasts,
        against ${format.number(coverage.expected, 2)} expected.`,
      method(result),
    ),
    chart({
      title: `Returns against the ${level} value at risk`,
      unit: "%",
      time,
      series: [
        { label: "Return", y, color: "muted", width: 1 },
        { label: "VaR", y: coverage.var, color: 1 },
        { label: "Expected shortfall", y: coverage.es, color: 4, width: 1, dashed: true },
        { label: "Exception", y: result.exceptionReturns[position], kind: "points", color: "bad", width: 7 },
      ],
    }),
    keyFigures(coverage),
    warnings(result.warnings),
    table<Coverage>({
      title: "Tests at each level",
      rows: levels,
      highlight: (row) => row === coverage,
      columns: [
        { label: "Level", value: (row) => row.level, format: levelName, align: "left" },
        { label: "Expected", value: (row) => row.expected, format: (value) => format.fixed(value, 1) },
        ...coverageColumns<Coverage>((row) => row),
      ],
    }),
  ];
}

/** Several models' backtests over one period. */
export function rivalry(entrants: Entrant[], { time, y, levels }: Backtest & Period, position: number) {
  if (!levels.length) return [];
  const level = levelName(levels[position].level);
  const troubled = entrants.slice(1).filter(({ result }) => result && (result.failed || !result.converged));
  return [
    table<Entrant>({
      title: `Models side by side at ${level}`,
      rows: entrants,
      sortable: true,
      highlight: (row) => row === entrants[0],
      explain: ({ error }) => error && `Not tested: ${error}`,
      columns: [
        { label: "Model", value: (row) => row.name },
        ...coverageColumns<Entrant>((row) => row.result?.levels[position]),
        {
          label: "Log score",
          value: (row) => row.result?.logScore,
          format: (value) => format.fixed(value, 1),
          help: "How likely the forecasts made the returns that came. Higher is better. Historical simulation has none.",
        },
      ],
    }),
    warnings(attributed(troubled.map(({ name, result }) => [name, result?.warnings ?? []]))),
    chart({
      title: `Each model's ${level} value at risk`,
      unit: "%",
      time,
      series: [
        { label: "Return", y, color: "muted", width: 1, hidden: true },
        ...entrants.flatMap(({ name, result }, i) =>
          result ? [{ label: name, y: result.levels[position].var, color: i + 1, width: 1.25 }] : [],
        ),
      ],
    }),
  ];
}

/** The parameters of each refit, with the reason for any that failed. */
export function refitTable({ refits, params, model, time, train }: Backtest & Period) {
  const names = parameterNames(params);
  if (!refits.length || !names.length) return [];
  return table<Backtest["refits"][number]>({
    title: "Parameters at each refit",
    rows: [{ row: train, params }, ...refits],
    limit: 8,
    explain: ({ error }) => error && `Failed, so the parameters before it stayed: ${error}`,
    columns: [
      { label: "In use from", value: ({ row }) => (time ? format.date(time[row - train]) : `row ${row + 1}`) },
      ...names.map((name) => ({
        label: name,
        help: explainParameter(name, model).meaning,
        value: (refit: { params: typeof params }) => refit.params[name],
      })),
    ],
  });
}
