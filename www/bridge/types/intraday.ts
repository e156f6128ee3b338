import type { Call, Control, Seeded, Series } from "./common.ts";
import type { Dataset, DatasetInput } from "./data.ts";
import type { Band, Fit, FitOptions, Params } from "./model.ts";
import type { BacktestRequest, Coverage, Failures, TestResult } from "./risk.ts";

export interface SynchronizeRequest {
  /** Prices, one column for each asset, NaN where it did not trade. */
  dataset: DatasetInput;
  /** By default every column of a panel, and otherwise the suggested one. */
  columns?: readonly string[];
  from?: string;
  to?: string;
  /** The last price in each interval of this many seconds is kept: 1 by default, and 0 keeps every trade. */
  interval?: number;
  /** A pause in all trading of this many seconds ends a session, as a new date does. 4 hours by default. */
  night?: number;
  /** The gap that counts as 1, by name or in seconds. The median by default. */
  unit?: "median" | "smallest" | "largest" | number;
  /** 100 by default, which gives percent. */
  scale?: number;
}

export interface SynchronizedAsset {
  name: string;
  trades: number;
  /** Left after aggregation. */
  prices: number;
  /** The share of those that is used. */
  kept: number;
  /** The share of its returns that is zero. */
  zeros: number;
}

/** Log returns between refresh times. */
export interface Synchronized {
  names: string[];
  /** When each return ends. */
  time: Float64Array;
  /** One column for each asset. */
  y: Float64Array[];
  /** The time that each return spans, in units of `gapUnit` milliseconds. */
  gaps: Float64Array;
  gapUnit: number;
  /** One entry more than `time` for each of the `sessions`. */
  refreshTimes: Float64Array;
  sessions: number;
  assets: SynchronizedAsset[];
  /** The share of all aggregated prices that is used. */
  kept: number;
  /** The gaps in milliseconds. */
  spacing: Record<"smallest" | "median" | "mean" | "largest", number>;
  /** Counts of the gaps, by each bin's upper end in seconds. `beyond` counts the longest 1% or less. */
  histogram: { seconds: Float64Array; counts: Float64Array; beyond: number };
  /** The first refresh times, and when each asset's prices were used or skipped. */
  picture: { refreshTimes: Float64Array; used: Float64Array[]; skipped: Float64Array[] };
  notes: string[];
  warnings: string[];
}

/** Multivariate stochastic volatility. Its parameters are `mu1`, `phi1`, `sigma1`, ... and `r12`, `r13`, ... */
export interface MsvModel {
  family: "msv";
  /** The size of a tick for each asset, or one for all, in the units of the returns. */
  resolution?: number | number[];
}

export interface MsvData {
  /** Returns of 2 to 10 assets, one column each. */
  y: readonly Series[];
  gaps?: Series;
  model: MsvModel;
}

export interface MsvRequest extends MsvData {
  params: Params;
}

export interface MsvFitRequest extends MsvData, Pick<FitOptions, "start" | "robust" | "draws" | "burnin" | "chains"> {
  method?: "ml" | "mcmc";
  priors?: "default" | "ksc";
}

/** Every result but a simulation rests in part on an approximate joint filter. */
export interface MsvResult {
  /** Which figures are not exact, and why. */
  approximation: string;
  warnings: string[];
}

export interface MsvFit extends MsvResult, Omit<Fit, "model" | "approximation"> {
  model: MsvModel;
  correlation: Float64Array[];
  /** Each asset's own maximum-likelihood estimates, with every correlation 0. */
  separate: Params;
  /** With the method "mcmc", like `rHat` and `acceptance`. */
  ess?: Params;
  rHat?: Params;
  acceptance?: number;
}

/** As `Paths`, with one column, band or value for each asset. */
export interface MsvPaths
  extends MsvResult,
    Record<"predicted" | "filtered" | "smoothed" | "viterbi" | "pit", Float64Array[]> {
  bands: Record<"predicted" | "filtered" | "smoothed", Band[]>;
  longRun: Float64Array;
  halfLife: Float64Array;
}

export interface MsvForecastRequest extends MsvRequest {
  /** Steps ahead; 20 by default. */
  horizon?: number;
  /** The gaps of those steps; the median gap by default. */
  future?: { gaps: Series };
  /** Of the portfolio; equal by default. */
  weights?: Series;
  levels?: Series;
  /** Simulated paths for the VaR; 5,000 by default. */
  paths?: number;
}

/** Every series has one entry for each step ahead. */
export interface MsvForecast extends MsvResult {
  steps: Float64Array;
  /** The matrix of the step's returns, and that of their sums up to it. */
  covariance: Float64Array[][];
  cumulativeCovariance: Float64Array[][];
  /** By asset, like `bands`. */
  volatility: Float64Array[];
  bands: Band[];
  weights: Float64Array;
  /** Of the sum of the portfolio's returns up to the step, like `levels`. */
  portfolioVolatility: Float64Array;
  levels: Pick<Coverage, "level" | "var" | "es">[];
}

export interface MsvBacktestRequest
  extends MsvFitRequest,
    Pick<BacktestRequest, "train" | "levels" | "refit" | "window" | "params"> {
  /** Of the portfolio; equal by default. */
  weights?: Series;
}

export interface MsvRecord {
  params: Params;
  /** The sum of `scores`, the log densities of all assets' returns together. */
  logScore: number;
  scores: Float64Array;
  /** Of the portfolio's return, like `levels`. */
  pit: Float64Array;
  levels: Omit<Coverage, "next">[];
}

export interface MsvBacktest extends MsvResult, MsvRecord, Failures {
  /** The record of separate fits, which take the assets as independent. */
  separate: MsvRecord;
  /** The running sum of `scores` less `separate.scores`. */
  gain: Float64Array;
  /** Its statistic is positive when the joint model scores higher. */
  dieboldMariano: TestResult;
  model: MsvModel;
  converged: boolean;
  train: number;
  n: number;
  weights: Float64Array;
  /** The portfolio's return in each test row. */
  portfolio: Float64Array;
  refits: { row: number; params: Params; error?: string }[];
}

export interface IntradayCalls {
  synchronize: Call<SynchronizeRequest, Synchronized>;
  /** Trades from log returns in percent, one a second. `rates` is each asset's chance of trading in a second. */
  simulateTrades: Call<{ y: readonly Series[]; rates: Series }, Dataset>;
  simulate(
    request: Omit<MsvRequest, "y"> & Seeded & { n?: number },
    control?: Control,
  ): Promise<Record<"y" | "h" | "volatility", Float64Array[]>>;
  logLik: Call<MsvRequest, MsvResult & { logLik: number }>;
  fit: Call<MsvFitRequest, MsvFit>;
  filter: Call<MsvRequest, MsvPaths>;
  forecast: Call<MsvForecastRequest, MsvForecast>;
  backtest: Call<MsvBacktestRequest, MsvBacktest>;
}
