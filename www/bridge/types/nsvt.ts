import type { Call, Series } from "./common.ts";
import type { DatasetInput } from "./data.ts";
import type { Fit, FitRequest, ModelRequest } from "./model.ts";
import type { Failures } from "./risk.ts";

/** An NSVt fit by "cl" or "clem". Its `logLik`, `aic`, `bic`, `se` and `interval` are NaN. */
export interface CompositeFit extends Fit {
  /** It counts each row several times, so it cannot be set beside a full likelihood. */
  compositeLogLik: number;
  order: number;
  pairs: number;
  /** "clem" only: the composite likelihood at the start and after each cycle. */
  trace?: Float64Array;
}

/** One entry per row; NaN where `y` is missing. */
export interface Residuals {
  residuals: Float64Array;
  /** The Student-t distribution function of each residual. `filter` gives the predictive PIT. */
  marginalPIT: Float64Array;
  /** Of the row `lag` rows later, given this row alone. Infinite for nu <= 2. */
  conditionalVariance: Float64Array;
  lag: number;
  /** Of the row after the last, given all rows. */
  nextVariance: number;
}

export interface LoadingsRequest extends Pick<FitRequest, "order" | "cycle"> {
  /** Prices or returns. Rows that lack a chosen column are left out. */
  dataset: DatasetInput;
  stocks: readonly string[];
  factors: readonly string[];
  from?: string;
  to?: string;
  /** How NSVt is fitted: by default "ml" in `loadings` and "cl" in `portfolio`. */
  method?: "ml" | "cl" | "clem";
  /** Contiguous blocks that choose the ridge and LASSO penalties; 5 by default. */
  folds?: number;
}

export interface PenalizedFit {
  /** For standardised returns. */
  lambda: number;
  loadings: Float64Array;
}

/** Loadings are in the order of the factors. */
export interface StockLoadings {
  name: string;
  /** Centred simple returns, in percent. */
  y: Float64Array;
  /** Of NSVt, to `y` and the result's `x`. */
  fit: Fit;
  loadings: Float64Array;
  /** In standard deviations of the stock for one of the factor. */
  standardized: Float64Array;
  /** The share of the stock's variance that the factors account for. */
  explained: number;
  ridge: PenalizedFit;
  lasso: PenalizedFit;
}

export interface Loadings {
  time: Float64Array | null;
  factors: string[];
  /** Their centred simple returns, in percent. */
  x: Float64Array[];
  stocks: StockLoadings[];
  warnings: string[];
}

export interface WeightBounds {
  /** On the size of each weight; 2 by default. */
  limit?: number;
  /** The exposure that counts as neutral; 0.0001 by default. */
  delta?: number;
}

export interface AllocateRequest extends WeightBounds {
  /** Each stock's mean return. */
  mean: Series;
  /** For each factor, the loading of each stock. */
  loadings: readonly Series[];
}

export interface Allocation {
  weights: Float64Array;
  exposures: Float64Array;
  /** The smallest that the largest exposure can be made. */
  leastExposure: number;
  neutral: boolean;
  warnings: string[];
}

export interface PortfolioRequest extends LoadingsRequest, WeightBounds {
  /** The factors to be neutral to: by default all, given two more stocks than factors, or else the closest. */
  neutral?: readonly string[];
  /** Rows in a training window; 250 by default. */
  train?: number;
  /** Rows for which its weights are held; 21 by default. */
  hold?: number;
  /** Rows between windows; `hold` by default. */
  step?: number;
}

/** Before costs, with one entry for each row after the first training window. */
export interface PortfolioPerformance {
  /** In percent. */
  returns: Float64Array;
  equity: Float64Array;
  /** Fractions, but for `sharpe`. It, `mean` and `volatility` are annualised. */
  stats: { totalReturn: number; mean: number; volatility: number; sharpe: number; maxDrawdown: number };
}

/** The portfolios from one estimator's loadings. A failed window stays in cash. */
export interface PortfolioStrategy extends PortfolioPerformance, Failures {
  name: "NSVt" | "Ridge" | "LASSO";
  /** For each stock, one entry per window. */
  weights: Float64Array[];
  /** For each factor, one entry per window. */
  exposures: Float64Array[];
  neutral: boolean[];
  neutralWindows: number;
  /** Over each window's whole holding period, in percent. */
  windowReturns: Float64Array;
  /** With each factor also shorted by the estimated exposure to it. */
  hedged: PortfolioPerformance;
  meanExposures: Float64Array;
  /** The slopes of `returns` on the factors' returns. */
  realizedExposures: Float64Array;
  /** The root mean square, in percent, of what the loadings leave of the stocks' later returns. */
  predictionError: number;
  /** The mean sum of absolute changes in weight between windows. */
  turnover: number;
  /** NSVt fits in which nu or rho reached a bound. */
  atBound: number;
  warnings: string[];
}

export interface Portfolio {
  stocks: string[];
  factors: string[];
  neutral: string[];
  train: number;
  hold: number;
  step: number;
  method: "ml" | "cl" | "clem";
  periodsPerYear: number;
  /** Of each row after the first training window. */
  time: Float64Array | null;
  /** Of each window's last training row. */
  windowTime: Float64Array | null;
  windows: number;
  strategies: PortfolioStrategy[];
  /** Each stock's NSVt estimates, one entry per window. `scale` is the root of sigma2. */
  dynamics: { name: string; scale: Float64Array; nu: Float64Array; rho: Float64Array }[];
  warnings: string[];
}

export interface NsvtCalls {
  fit: Call<FitRequest & { method: "cl" | "clem" }, CompositeFit>;
  residuals: Call<ModelRequest & { lag?: number }, Residuals>;
  loadings: Call<LoadingsRequest, Loadings>;
  allocate: Call<AllocateRequest, Allocation>;
  portfolio: Call<PortfolioRequest, Portfolio>;
}
