import type { Call, Control, Series } from "./common.ts";
import type {
  Band,
  Data,
  Design,
  Fit,
  FitOptions,
  FitRequest,
  Method,
  Model,
  ModelChoice,
  ModelRequest,
  Params,
  Paths,
  SimulateRequest,
} from "./model.ts";

/** A test of a hypothesis. A small `pValue` speaks against it. */
export interface TestResult {
  stat: number;
  pValue: number;
}

export interface NamedTest extends TestResult {
  name: string;
  /** What a small p-value means, in plain words. */
  meaning: string;
}

/** Bars of equal width and total area 1, at the centres `x`. */
export interface Histogram {
  x: Float64Array;
  density: Float64Array;
}

export interface Autocorrelations {
  lags: Float64Array;
  values: Float64Array;
  squares: Float64Array;
  /** Independent data stays within plus or minus this 95% of the time. */
  bound: number;
}

export interface Description {
  n: number;
  missing: number;
  zeros: number;
  mean: number;
  sd: number;
  skewness: number;
  /** 3 for a normal law. */
  kurtosis: number;
  min: number;
  median: number;
  max: number;
  acf: Autocorrelations;
  /** `normal` is the normal density of the same mean and sd. */
  histogram: Histogram & { normal: Float64Array };
  tests: NamedTest[];
}

/** How to annualise: by `periodsPerYear`, or else as `time` implies. */
export interface Annualizing {
  time?: Series | null;
  periodsPerYear?: number;
}

export interface SummarizeRequest extends Annualizing {
  /** The result of `filter`. */
  paths: Paths;
  gaps?: Series;
}

/** Volatilities here are annualised, in the units of the returns. */
export interface VolatilitySummary {
  periodsPerYear: number;
  /** True when nothing gave the periods, so 252 were assumed. */
  assumed: boolean;
  /** The last filtered volatility. */
  current: number;
  longRun: number;
  /** `current / longRun`. */
  ratio: number;
  /** The share of rows, 0 to 1, whose filtered volatility was lower. */
  percentile: number;
  /** The highest smoothed volatility, and its row. */
  peak: number;
  peakRow: number;
  /** In rows or units of gap. */
  halfLife: number;
  /** In milliseconds of calendar time; NaN without `time`. */
  halfLifeTime: number;
  annualized: Paths;
}

export interface Diagnosis {
  n: number;
  /** The normal scores of the PIT values, one per row: independent standard normals if the model is right. */
  residuals: Float64Array;
  /** Sorted residuals against normal quantiles, thinned in the middle, with a pointwise 95% envelope. */
  qq: Band & { expected: Float64Array; observed: Float64Array };
  /** Of the PIT values. A uniform law keeps a bar between `lower` and `upper` 95% of the time. */
  histogram: Histogram & { lower: number; upper: number };
  acf: Autocorrelations;
  /** Jarque-Bera, Anderson-Darling, Kolmogorov-Smirnov, Ljung-Box, and Ljung-Box on squares. */
  tests: NamedTest[];
}

export interface ForecastRequest extends ModelRequest {
  /** Steps ahead; 20 by default. */
  horizon?: number;
  /** Simulated continuations; 5,000 by default. */
  paths?: number;
  /** The share of outcomes inside each band; 0.5, 0.8 and 0.95 by default. */
  coverage?: Series;
  /** Gaps and covariates of the steps ahead; by default the median gap and the covariates' means. */
  future?: Design;
  /** Annualises the volatility fan. */
  periodsPerYear?: number;
}

export interface Fan {
  mean: Float64Array;
  median: Float64Array;
  bands: (Band & { coverage: number })[];
}

export interface Forecast {
  /** 1, 2, ... */
  steps: Float64Array;
  volatility: Fan;
  /** The sum of the returns up to each step. */
  cumulative: Fan;
  warnings: string[];
}

/** An error law, rescaled to variance 1 if it has one. */
export interface ErrorDensity {
  x: Float64Array;
  density: Float64Array;
  /** The normal density of the same mean and variance 1. */
  normal: Float64Array;
}

/** The refits or replicates that gave no estimate, grouped by reason. */
export interface Failures {
  failed: number;
  failures: { reason: string; count: number }[];
}

export interface Replicates extends Failures {
  /** How many estimates had a parameter at a bound. They are kept. */
  atBound: number;
  /** One entry per replicate; NaN where it failed. */
  estimates: Record<string, Float64Array>;
  warnings: string[];
}

export interface BootstrapRequest extends FitRequest {
  /** A fit's parameters, with its `model`. When absent, the data is fitted first. */
  params?: Params;
  /** 200 by default. */
  replicates?: number;
}

export interface Bootstrap extends Replicates {
  model: Model;
  params: Params;
  replicates: number;
  se: Params;
  /** The 2.5% and 97.5% quantiles of the refits. */
  interval: Record<string, [number, number]>;
  /** 1.96 standard errors either side of `params`. */
  normalInterval: Record<string, [number, number]>;
  bias: Params;
  /** With pointwise 95% bands, for error laws that have a shape. */
  density?: ErrorDensity & Band;
}

export interface StudyRequest extends SimulateRequest, FitOptions {
  /** 100 by default. */
  replicates?: number;
  /** Estimators to run on the same series, in place of one `method` and its options. */
  methods?: (Method | FitOptions)[];
}

export interface Accuracy {
  truth: number;
  mean: number;
  bias: number;
  sd: number;
  rmse: number;
  /** The share of the 95% intervals that held the truth; NaN if there were none. */
  coverage: number;
  /** How many replicates gave an interval. */
  intervals: number;
}

export interface Study {
  replicates: number;
  methods: (Replicates & { method: Method; parameters: Record<string, Accuracy> })[];
}

export interface BacktestRequest extends FitRequest {
  /** Rows before the first forecast; 70% of them by default. */
  train?: number;
  /** Tail probabilities; 0.01 and 0.05 by default. */
  levels?: Series;
  /** Days between refits; never by default. */
  refit?: number;
  /** What a refit sees: every earlier row (the default), the last `train` rows, or this many. */
  window?: "expanding" | "rolling" | number;
  /** Fixed parameters, in place of a fit. */
  params?: Params;
}

export interface TrafficLight {
  days: number;
  exceptions: number;
  zone: "green" | "yellow" | "red";
}

/** How the forecasts at one level fared. */
export interface Coverage {
  level: number;
  /** The return quantile for each test day. */
  var: Float64Array;
  /** The mean return below that quantile. */
  es: Float64Array;
  exceptions: number;
  /** Their positions among the test days. */
  exceptionDays: number[];
  expected: number;
  rate: number;
  kupiec: TestResult;
  independence: TestResult;
  conditionalCoverage: TestResult;
  esTest: TestResult;
  /** Losses on exception days over their forecast shortfalls; NaN without exceptions. */
  esRatio: number;
  /** Over all test days, and over the last 250. */
  trafficLight: TrafficLight;
  basel: TrafficLight;
  /** The mean pinball loss. */
  quantileLoss: number;
  /** For the row after the last; NaN when the model takes gaps or covariates. */
  next: { var: number; es: number };
}

export interface Backtest extends Failures {
  /** The training fit's. */
  model: Model;
  params: Params;
  converged: boolean;
  train: number;
  /** Test days that were scored. */
  n: number;
  /** The sum of `scores`; NaN for a model with no density. */
  logScore: number;
  /** One entry per test day, like `pit`; NaN where it was not scored. */
  scores: Float64Array;
  pit: Float64Array;
  levels: Coverage[];
  /** Each refit, by the first row that it forecasts. One with an `error` kept the parameters before it. */
  refits: { row: number; params: Params; error?: string }[];
  warnings: string[];
}

/** A model with a label. */
export interface Candidate {
  name: string;
  model: Model;
}

export interface CompareRequest extends Data, FitOptions, Annualizing {
  /** Models, labelled models, or names from `candidates`. By default a standard set, or M1 to M7 for a Bayesian method. */
  models?: (ModelChoice | Candidate)[];
  /** Rows before the out-of-sample period; 70% by default. Bayesian methods have no such period unless it is given. */
  train?: number;
}

/** A figure that a model does not have is NaN. */
export interface ComparedModel extends Candidate {
  status: "pending" | "done" | "failed";
  error?: string;
  /** Of the whole series. Null unless the status is "done". */
  fit: Fit | null;
  logLik: number;
  aic: number;
  bic: number;
  deltaAIC: number;
  deltaBIC: number;
  /** Out of sample, with the parameters of the training rows. */
  logScore: number;
  /** Against the best log score. */
  dieboldMariano: TestResult;
  logEvidence: number;
  /** Of the model with the most evidence over this one. */
  twoLogBayesFactor: number;
  reading?: "negligible" | "positive" | "strong" | "very strong";
  /** Says so if the evidence rests on one. */
  approximation?: string;
  /** Predicted volatility; annualised if `time` or `periodsPerYear` says how. */
  volatility: Float64Array | null;
  warnings: string[];
}

export interface Comparison {
  /** In the order asked for. */
  models: ComparedModel[];
  /** Positions in `models`; -1 where no model has the figure. */
  best: { aic: number; bic: number; logScore: number; logEvidence: number };
  /** Observations in every likelihood. */
  n: number;
  /** 0 without an out-of-sample period. */
  train: number;
  /** Out-of-sample days that were scored. */
  tested: number;
  /** 0 when the volatilities are per row. */
  periodsPerYear: number;
  warnings: string[];
}

export interface RiskCalls {
  describe: Call<{ y: Series; lags?: number }, Description>;
  summarize: Call<SummarizeRequest, VolatilitySummary>;
  /** `pit` comes from `filter` or `backtest`. */
  diagnose: Call<{ pit: Series; lags?: number }, Diagnosis>;
  forecast: Call<ForecastRequest, Forecast>;
  density: Call<{ model?: ModelChoice; params: Params }, ErrorDensity>;
  bootstrap: Call<BootstrapRequest, Bootstrap>;
  study: Call<StudyRequest, Study>;
  backtest: Call<BacktestRequest, Backtest>;
  /** The models that `compare` knows by name; `standard` marks its default set for this method and kind of data. */
  candidates(
    request?: { method?: Method; gaps?: boolean; covariates?: boolean },
    control?: Control,
  ): Promise<(Candidate & { standard: boolean })[]>;
  compare: Call<CompareRequest, Comparison, Comparison>;
}
