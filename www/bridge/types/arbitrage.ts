import type { Call, Series } from "./common.ts";
import type { DatasetInput } from "./data.ts";
import type { Model, ModelChoice, Params } from "./model.ts";

/** A dataset of prices, between inclusive ISO dates. */
export interface PricePanel {
  dataset: DatasetInput;
  from?: string;
  to?: string;
}

/** Series as arrays, or as columns of a dataset. `names` labels the arrays, or picks the columns. */
export type TestedSeries = ({ series: readonly Series[] } | PricePanel) & { names?: string[] };

export interface UnitRootOptions {
  test?: "adf" | "pp";
  trend?: "none" | "const" | "trend";
  /** "min" takes the lag with the most negative statistic, which rejects too often. */
  lags?: number | "aic" | "bic" | "min";
}

/** At the 1%, 5% and 10% levels. */
export interface CriticalValues {
  one: number;
  five: number;
  ten: number;
}

export interface UnitRootTest {
  test: "adf" | "pp";
  stat: number;
  pValue: number;
  lags: number;
  /** Rows in the regression. */
  n: number;
  critical: CriticalValues;
  warnings: string[];
}

export interface EngleGrangerTest extends UnitRootTest {
  /** The first is 1. */
  weights: Float64Array;
  intercept: number;
  slope: number;
  residual: Float64Array;
  /** Given a dataset with times. */
  time?: Float64Array;
  halfLife: number;
}

/** 1 no constant, 2 restricted constant, 3 unrestricted constant, 4 restricted trend, 5 unrestricted trend. */
export type JohansenCase = 1 | 2 | 3 | 4 | 5;

export interface JohansenOptions {
  /** Lagged differences; 1 by default. */
  lags?: number;
  case?: JohansenCase;
  /** Of the VECM; the trace test's by default. */
  rank?: number;
}

/** A matrix is a list of rows, one for each series' equation. */
export interface VECM {
  rank: number;
  /** One vector for each relation, like `beta`. */
  alpha: Float64Array[];
  beta: Float64Array[];
  shortRun: Float64Array[][];
  deterministic: Float64Array[];
  /** The same model in levels. */
  var: Float64Array[][];
  /** Of the VAR's companion matrix, largest first. */
  roots: { real: number; imaginary: number; modulus: number }[];
}

/** Entry r of each list tests rank r. */
export interface JohansenTest {
  eigenvalues: Float64Array;
  trace: Float64Array;
  maxEigen: Float64Array;
  tracePValues: Float64Array;
  maxEigenPValues: Float64Array;
  traceCritical: CriticalValues[];
  maxEigenCritical: CriticalValues[];
  /** By the trace test at 5%. */
  rank: number;
  maxEigenRank: number;
  /** The strongest relation: its first entry is 1, and a restricted term comes last. */
  beta: Float64Array;
  alpha: Float64Array;
  vecm: VECM;
  lags: number;
  n: number;
  case: JohansenCase;
  warnings: string[];
}

export interface ScreenCriteria {
  /** 2 (default), 3, or 4 for three stocks and the index. */
  size?: number;
  /** The column that holds an index. It is never counted as a stock. */
  index?: string;
  /** By column name. */
  sectors?: Record<string, string>;
  withinSector?: boolean;
  minRSquared?: number;
  basis?: "levels" | "returns";
  lags?: number;
  ppLags?: number;
  case?: JohansenCase;
  hedge?: "ols" | "johansen";
  /** The smallest leg's share of the gross value. */
  minLeg?: number;
}

/** A spread: the sum of weights times prices. The lead comes first, with weight 1. */
export interface Tuple {
  names: string[];
  weights: Float64Array;
  rSquared: number;
  /** Engle-Granger by ADF, like `pValue`. */
  stat: number;
  pValue: number;
  pp: { stat: number; pValue: number };
  johansen: { stat: number; pValue: number };
  halfLife: number;
  sameSector?: "all" | "partly" | "none";
}

/** The series that were left out for one reason, such as "lists late". */
export interface Exclusion {
  reason: string;
  names: string[];
}

export interface Screening {
  /** Tuples of the whole panel; then those that reach each stage. */
  possible: number;
  tested: number;
  correlated: number;
  cointegrated: number;
  found: number;
  collinear: number;
  /** How many would be found if nothing were cointegrated. */
  chance: number;
  series: number;
  n: number;
  /** Best first, at most `limit`. */
  tuples: Tuple[];
  excluded: Exclusion[];
  warnings: string[];
}

export type Strategy = "bollinger" | "zscore" | "sv-returns" | "sv-bands";

/** How one spread is trained and traded. An option that the strategy does not use is refused. */
export interface TradingRules {
  strategy?: Strategy;
  train?: number;
  test?: number;
  periods?: number[];
  alphas?: number[];
  averages?: ("sma" | "ema")[];
  openLong?: number;
  closeLong?: number;
  openShort?: number;
  closeShort?: number;
  model?: ModelChoice;
  models?: ModelChoice[];
  criterion?: "aic" | "evidence";
  paths?: number;
  aggregate?: "mean" | "median" | "quantile";
  quantile?: number;
  capital?: number;
  costBps?: number;
  borrowBps?: number;
  /** Closes between a signal and its fill. */
  delay?: number;
  maxShort?: number;
  /** A loss as a share of the gross value at entry. */
  stopLoss?: number;
}

/** All that a spread's training days decide. */
export interface SpreadPlan {
  tuning?: { period: number; alpha: number; average: "sma" | "ema" };
  volatility?: { model: Model; params: Params; converged: boolean; failures: number };
  inSampleSharpe: number;
}

export interface Trade {
  names: string[];
  /** Positions in the backtest's `windows`, and in that window's `tuples`. */
  window: number;
  tuple: number;
  side: "long" | "short";
  /** Times, or row numbers in a dataset that has none. */
  entry: number;
  exit: number;
  days: number;
  /** Shares are units times weights. */
  units: number;
  entrySpread: number;
  exitSpread: number;
  /** The legs' value at entry; `turnover` adds that at exit. */
  gross: number;
  turnover: number;
  costs: number;
  /** After costs. */
  profit: number;
  return: number;
  reason: "signal" | "stop-loss" | "missing price" | "window end" | "still open";
}

export interface SpreadRequest extends PricePanel, TradingRules {
  /** The best pair of the training days by default. */
  names?: string[];
  /** By least squares on the training days by default. */
  weights?: Series;
  /** The first training row; the latest window that fits by default. */
  start?: number;
}

export interface SpreadChart extends SpreadPlan {
  strategy: Strategy;
  names: string[];
  weights: Float64Array;
  time: Float64Array;
  spread: Float64Array;
  /** What is compared with the bands: the spread, or in "sv-returns" its return in percent. */
  signal: Float64Array;
  mid: Float64Array;
  lower: Float64Array;
  upper: Float64Array;
  /** Where "zscore" closes. */
  closeLong?: Float64Array;
  closeShort?: Float64Array;
  /** How many of the rows are training days. */
  train: number;
  halfLife: number;
  trainingTrades: Trade[];
  trades: Trade[];
  return: number;
  sharpe: number;
  warnings: string[];
}

export interface TradeRequest extends PricePanel, ScreenCriteria, TradingRules {
  step?: number;
  shortlist?: number;
  tuples?: number;
}

/** Returns are fractions, and a year is 252 days. */
export interface EquityStats {
  totalReturn: number;
  annualReturn: number;
  volatility: number;
  sharpe: number;
  /** A positive fraction. */
  maxDrawdown: number;
  bestDay: number;
  worstDay: number;
  skewness: number;
  kurtosis: number;
}

export interface TradingStats extends EquityStats {
  sharpeInterval: [number, number];
  inSampleSharpe: number;
  marketCorrelation: number;
  trades: number;
  winRate: number;
  costs: number;
  /** Negative if the trades lose without costs. */
  breakEvenCostBps: number;
}

export interface TradingWindow {
  /** The first training row, as `spread` takes it. */
  start: number;
  trainFrom: number;
  from: number;
  to: number;
  tested: number;
  found: number;
  tuples: (Tuple & SpreadPlan)[];
  /** The capital of each tuple. */
  stake: number;
  return: number;
  inSampleSharpe: number;
  sharpe: number;
  excluded: Exclusion[];
  warnings: string[];
}

export interface TradingYear extends Pick<EquityStats, "volatility" | "sharpe" | "maxDrawdown"> {
  year: number;
  days: number;
  trades: number;
  return: number;
  benchmarkReturn: number;
}

/** Its series start on the last day of the first training window, at the initial capital. */
export interface TradingRecord {
  strategy: Strategy;
  time: Float64Array;
  equity: Float64Array;
  drawdown: Float64Array;
  benchmark: { name: string; equity: Float64Array; drawdown: Float64Array; stats: EquityStats };
  stats: TradingStats;
  years: TradingYear[];
  trades: Trade[];
  windows: TradingWindow[];
  excluded: Exclusion[];
  warnings: string[];
  notes: string[];
}

export interface ArbitrageCalls {
  unitRoot: Call<({ y: Series } | (PricePanel & { column?: string })) & UnitRootOptions, UnitRootTest>;
  engleGranger: Call<TestedSeries & UnitRootOptions, EngleGrangerTest>;
  johansen: Call<TestedSeries & JohansenOptions, JohansenTest>;
  /** Reads a table of tickers and their sectors. */
  sectors: Call<{ input: string | Uint8Array }, Record<string, string>>;
  screen: Call<PricePanel & ScreenCriteria & { limit?: number }, Screening>;
  spread: Call<SpreadRequest, SpreadChart>;
  trade: Call<TradeRequest, TradingRecord>;
}
