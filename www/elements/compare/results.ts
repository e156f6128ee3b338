// A comparison, whole or so far, as a sentence, a chart and a table.
import type { ComparedModel, Comparison } from "../../bridge/index.ts";
import {
  attributed,
  type Binding,
  badge,
  type Column,
  type Context,
  chart,
  equation,
  format,
  headline,
  html,
  modelName,
  note,
  parameterTable,
  significance,
  table,
  warnings,
} from "../kit/index.ts";

export interface Compared extends Comparison {
  name: string;
  time: Float64Array | null;
  bayesian: boolean;
}

/** How many models' volatilities are drawn until the legend asks for more. */
const drawn = 3;
const oneDecimal = (value: number) => format.fixed(value, 1);

/** Best first; those with no figure keep their order at the end. */
function ranked(comparison: Compared) {
  const behind = (row: ComparedModel) => {
    const figure = comparison.bayesian ? row.twoLogBayesFactor : row.deltaAIC;
    return Number.isNaN(figure) ? Number.MAX_VALUE : figure;
  };
  return comparison.models.toSorted((a, b) => behind(a) - behind(b));
}

function outOfSample({ models, best, tested }: Comparison) {
  if (best.logScore < 0) return "";
  const close = models.filter((row) => row.dieboldMariano.pValue >= significance);
  const others = models.some((row) => row.dieboldMariano.pValue < significance) ? ", clearly ahead of the rest" : "";
  const margin = close.length
    ? `, though not significantly better than ${format.list(close.map(({ name }) => name))}`
    : others;
  return `On the last ${format.count(tested)} returns, held out of a second fit, ${models[best.logScore].name} forecast best${margin}.`;
}

function summary(comparison: Compared, [first, second]: ComparedModel[]) {
  const { name, models, best } = comparison;
  if (best.aic < 0 && best.logEvidence < 0) return [];
  const soFar = models.some(({ status }) => status === "pending") ? " so far" : "";
  if (comparison.bayesian) {
    const margin = second?.reading
      ? html`: the evidence for it over ${second.name} is <b>${second.reading}</b> (2 log BF = ${oneDecimal(second.twoLogBayesFactor)})`
      : "";
    return headline(
      html`${name} favours <b>${first.name}</b>, ${modelName(first.model)}${soFar}${margin}.`,
      outOfSample(comparison),
    );
  }
  const lead = second?.deltaAIC;
  const margin =
    lead >= 0 ? `, ${lead < 2 ? "but only " : ""}${oneDecimal(lead)} AIC points ahead of ${second.name}` : "";
  return headline(html`<b>${first.name}</b> fits ${name} best${soFar}${margin}.`, outOfSample(comparison));
}

/** A figure, marked in the row that is best by it. */
function figure(
  label: string,
  value: (row: ComparedModel) => number,
  help: string,
  best?: ComparedModel,
): Column<ComparedModel> {
  const cell = (row: ComparedModel) => (row === best ? badge(oneDecimal(value(row)), "good") : undefined);
  return { label, value, help, cell, format: oneDecimal };
}

function likelihoodColumns({ models, best }: Comparison) {
  return [
    figure("Log-likelihood", (row) => row.logLik, "How likely the fitted model makes the returns. Higher is better."),
    figure("AIC", (row) => row.aic, "Charges 2 for each parameter. Lower is better.", models[best.aic]),
    figure("ΔAIC", (row) => row.deltaAIC, "Above the best. Under 2 is a tie; over 10 is decisive."),
    figure(
      "BIC",
      (row) => row.bic,
      "Charges log n for each parameter, so it favours simpler models.",
      models[best.bic],
    ),
  ];
}

function evidenceColumns({ models, best }: Comparison): Column<ComparedModel>[] {
  return [
    figure(
      "Log evidence",
      (row) => row.logEvidence,
      "The likelihood averaged over the prior. Higher is better.",
      models[best.logEvidence],
    ),
    {
      label: "±",
      value: (row) => row.fit?.logEvidenceSE,
      format: format.fixed,
      help: "Its Monte Carlo standard error.",
    },
    figure("2 log BF", (row) => row.twoLogBayesFactor, "Twice the log Bayes factor of the best model over this one."),
    {
      label: "Evidence against",
      align: "right",
      value: (row) => row.reading,
      help: "Under 2 is negligible, 2 to 6 positive, 6 to 10 strong and over 10 very strong.",
    },
  ];
}

function scoreColumns({ models, best }: Comparison): Column<ComparedModel>[] {
  return [
    figure(
      "Log score",
      (row) => row.logScore,
      "The log-likelihood of the held-out returns, under a fit that never saw them. Higher is better.",
      models[best.logScore],
    ),
    {
      label: "DM p",
      value: (row) => row.dieboldMariano.pValue,
      format: format.pValue,
      help: `The Diebold-Mariano test against the best log score. Under ${significance}, the gap is unlikely to be luck.`,
    },
  ];
}

function remark({ name, model, status, error, fit }: ComparedModel) {
  if (status !== "done") return error ? `Failed: ${error}` : "Fitting…";
  if (!fit?.converged) return "Did not converge";
  return /^(M\d|SVM)/.test(name) ? modelName(model) : undefined;
}

export function standings(comparison: Compared, shown: Binding<string>, context: Context) {
  const { models, time, periodsPerYear, n, train } = comparison;
  const rows = ranked(comparison);
  const picked = rows.find(({ name }) => name === shown.value) ?? rows[0];
  const series = rows.flatMap((row, rank) =>
    row.volatility ? [{ label: row.name, y: row.volatility, color: rank + 1, width: 1.25, hidden: rank >= drawn }] : [],
  );
  const overlay = chart({
    title: "Each model's one-step forecast of volatility",
    unit: periodsPerYear ? "% a year" : "% a row",
    time,
    min: 0,
    height: 300,
    series,
    note: series.length > drawn ? `The best ${drawn} are drawn. Switch on others in the legend.` : undefined,
  });
  return [
    summary(comparison, rows),
    series.length ? overlay : [],
    table<ComparedModel>({
      title: "Models, best first",
      rows,
      sortable: true,
      explain: remark,
      pick: ({ name }) => shown.change(name),
      highlight: (row) => row === picked,
      note: `Every model is scored on the same ${format.count(n)} returns. Pick one to see its estimates below.`,
      columns: [
        { label: "Model", value: (row) => row.name },
        { label: "Parameters", value: (row) => row.fit?.df, format: (df) => `${+df.toFixed(1)}` },
        ...(comparison.bayesian ? evidenceColumns(comparison) : likelihoodColumns(comparison)),
        ...(train ? scoreColumns(comparison) : []),
      ],
    }),
    note(attributed(models.map(({ name, approximation }) => [name, approximation ? [approximation] : []])).join(" ")),
    warnings(comparison.warnings, attributed(models.map((row) => [row.name, row.warnings]))),
    picked.fit ? [parameterTable(picked.fit, context), equation(picked.fit.model, context)] : [],
  ];
}
