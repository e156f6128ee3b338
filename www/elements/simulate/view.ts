import type { Accuracy, Fit, Model, Params, Path, Study } from "../../bridge/index.ts";
import {
  type ChartSeries,
  chart,
  equation,
  explainParameter,
  format,
  given,
  group,
  headline,
  html,
  loadSample,
  modelName,
  modelOf,
  modelPicker,
  modelSettings,
  nothing,
  numberField,
  pair,
  parameterColumn,
  parameterNames,
  parameterTable,
  slider,
  table,
  tabs,
  View,
  warnings,
} from "../kit/index.ts";
import { paramsOf, ranges } from "./parameters.ts";

const defaults = { ...modelSettings, params: [] as string[], n: 2000, seed: 1, replicates: 100, tab: "" };
const { count, fixed, number, percent } = format;

/** `<volscope-simulate>`: a path under sliders, and how well its parameters can be recovered. */
export class SimulateView extends View<typeof defaults> {
  static override defaults = defaults;
  static override sample = "";
  static override dataSettings = [];

  /** Dozens of spline weights are no use as sliders, so the shape comes from a fit to the sample. */
  private readonly spline = this.task(
    "",
    async ({ vs, settings, record }) => {
      const { y } = await vs.returns((await loadSample(vs, "sp500", record)).dataset, { from: "2014-01-01" });
      return vs.fit({ y, model: { errors: "spline", ...given({ knots: settings.knots, lambda: settings.lambda }) } });
    },
    { label: "Fitting the spline's shape to the S&P 500 sample" },
  );

  private readonly truth = this.task("", async ({ settings, use }) => {
    const model = modelOf(settings);
    const params = paramsOf(model, settings.params);
    if (model.errors !== "spline") return { model, params };
    const shape = await use(this.spline);
    return { model: { ...shape.model, ...model, knots: shape.model.knots }, params: { ...shape.params, ...params } };
  });

  private readonly path = this.task(
    "simulate",
    async ({ vs, settings, use }) =>
      vs.simulate({ ...(await use(this.truth)), ...given({ n: settings.n, seed: settings.seed }) }),
    { live: true },
  );

  private readonly picture = this.task(
    "",
    async ({ vs, use }) => {
      const [truth, path] = await Promise.all([use(this.truth), use(this.path)]);
      return { ...truth, path, moments: await vs.describe({ y: path.y }) };
    },
    { live: true, label: "Simulating" },
  );

  private readonly fit = this.task(
    "fit",
    async ({ vs, use }) => vs.fit({ y: (await use(this.path)).y, model: (await use(this.truth)).model }),
    { label: "Fitting" },
  );

  private readonly recovery = this.task(
    "",
    async ({ vs, use }) => {
      const { path, params: truth } = await use(this.picture);
      const fit = await use(this.fit);
      return { fit, truth, path, paths: await vs.filter({ y: path.y, model: fit.model, params: fit.params }) };
    },
    { button: "Fit it back" },
  );

  private readonly study = this.task(
    "study",
    async ({ vs, settings, use }) => {
      const { n, seed, replicates } = settings;
      return vs.study({ ...(await use(this.truth)), ...given({ n, seed, replicates }) });
    },
    { button: "Run the study", label: "Monte Carlo study" },
  );

  protected controls() {
    const { bind, settings } = this;
    const model = modelOf(settings);
    const params = paramsOf(model, settings.params);
    const control = ([name, [, min, max, step]]: [string, number[]]) => {
      const others = settings.params.filter((item) => !item.startsWith(`${name}=`));
      const change = (value: number) =>
        this.set({ params: Number.isNaN(value) ? others : [...others, `${name}=${value}`] });
      const { symbol, title } = explainParameter(name, model);
      return slider(
        `${title}, ${symbol.replace("_", "").replace("^2", "²")}`,
        { value: params[name], change },
        { min, max, step },
      );
    };
    return [
      group("Parameters", Object.entries(ranges(model)).map(control)),
      group(
        "Path",
        pair(numberField("Length", bind.n, { min: 20, step: 1 }), numberField("Seed", bind.seed, { min: 0, step: 1 })),
        html`<button @click=${() => this.set({ seed: (settings.seed || 0) + 1 })}>Draw another path</button>`,
      ),
      modelPicker(bind, this.presets, ["sv", "garch", "gjr", "nsvt"]),
    ];
  }

  /** A change of model keeps the values of the parameters that still mean the same. */
  override set(changes: Partial<typeof defaults>) {
    const before = this.settings;
    const after = { ...before, ...changes };
    const names = Object.keys(ranges(modelOf(after)));
    const kept =
      after.family === before.family ? after.params.filter((item) => names.includes(item.split("=")[0])) : [];
    super.set({ ...changes, params: changes.params ?? kept });
  }

  protected results() {
    const picture = this.picture.render(({ model, path, moments }) => [
      headline(
        html`These ${count(moments.n)} simulated returns have a standard deviation of <b>${number(moments.sd)}%</b> and a kurtosis of <b>${fixed(moments.kurtosis, 1)}</b>, where normal returns have 3.`,
        `Simulated from ${modelName(model)}.${model.errors === "spline" ? " The shape of the errors is that of the S&P 500 sample since 2014." : ""} Move a slider: the random numbers stay the same.`,
      ),
      pathCharts(path),
    ]);
    const sections = () =>
      tabs(this.bind.tab, {
        fit: ["Recovery", () => this.renderRecovery()],
        study: ["Monte Carlo study", () => this.renderStudy()],
        model: ["The model", () => equation(modelOf(this.settings))],
      });
    return [picture, this.picture.value ? sections() : nothing];
  }

  private renderRecovery() {
    return [
      html`<p class="lead">Estimate the parameters from these returns alone, and see how close they come to the truth.</p>`,
      this.recovery.render(({ fit, truth, path, paths }) => [
        warnings(fit.warnings),
        recoveryTable(fit, truth),
        chart({
          title: "True and estimated volatility",
          unit: "% a period",
          min: 0,
          series: [
            ...(paths.bands ? [{ label: "95% band", ...paths.bands.smoothed, color: 2 }] : []),
            { label: "True", y: path.volatility, color: 1, width: 1 },
            { label: "Estimated", y: paths.smoothed, color: 2 },
          ],
        }),
      ]),
    ];
  }

  private renderStudy() {
    return [
      html`<p class="lead">Simulate many series of this length and fit each, to measure the estimator's bias and whether its intervals can be trusted.</p>
        <div class="row">${numberField("Number of series", this.bind.replicates, { min: 2, step: 1 })}</div>`,
      this.study.render((study) => studyTable(study, modelOf(this.settings))),
    ];
  }
}

function pathCharts({ y, volatility, factors = [] }: Path) {
  const [slow, fast] = factors;
  const parts: ChartSeries[] = [
    { label: "Fast", y: fast, color: 2, width: 1 },
    { label: "Slow", y: slow, color: 1 },
  ];
  return [
    chart({
      title: "Simulated returns",
      unit: "%",
      height: 200,
      series: [{ label: "Return", y, color: "muted", width: 0.75 }],
    }),
    chart({
      title: "True volatility",
      unit: "% a period",
      height: 180,
      min: 0,
      series: [{ label: "Volatility", y: volatility, kind: "area", width: 1.25 }],
    }),
    fast
      ? chart({ title: "Slow and fast factors", unit: "log-variance about its mean", height: 180, series: parts })
      : nothing,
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

function studyTable({ replicates, methods: [result] }: Study, model: Model) {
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
