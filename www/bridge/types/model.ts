import type { Call, Control, Series } from "./common.ts";

export type Family = "sv" | "garch" | "gjr" | "ewma" | "historical" | "nsvt" | "msv";
export type ErrorLaw = "normal" | "t" | "slash" | "skew-t" | "spline";
export type MeanTerm = "const" | "ar1" | "ma1" | "variance" | "volatility";
export type Leverage = "none" | "next" | "same";
export type Method = "ml" | "mcmc" | "pmmh" | "cl" | "clem";

/** A model. The empty object is plain stochastic volatility. */
export interface Model {
  family?: Family;
  errors?: ErrorLaw;
  mean?: MeanTerm[];
  leverage?: Leverage;
  factors?: number;
  /** The size of a tick, in the units of the returns. */
  resolution?: number;
  /** Spline errors: the knots, or K for 2K+1 splines. */
  knots?: number | number[];
  /** Spline errors: the penalty. Cross-validated when absent. */
  lambda?: number;
  /** EWMA: the weight of the last variance. */
  decay?: number;
  /** Historical simulation: days in the sample. */
  window?: number;
  /** GARCH: hold beta at 0. */
  arch?: boolean;
}

/** A model, or the name of a preset such as "SVM-T". */
export type ModelChoice = Model | string;

export interface Preset {
  name: string;
  model: Model;
}

/** Values by parameter name, in reading order. */
export type Params = Record<string, number>;

export interface Design {
  /** The time since the previous row; 1 throughout when absent. */
  gaps?: Series;
  /** Covariates, one column each. */
  x?: readonly Series[];
}

export interface Data extends Design {
  /** Returns. */
  y: Series;
}

/** A model with its parameters, and data to apply it to. */
export interface ModelRequest extends Data {
  model?: ModelChoice;
  params: Params;
}

export interface SimulateRequest extends Design {
  model?: ModelChoice;
  params: Params;
  /** The length of `x` or `gaps` when absent. */
  n?: number;
}

export interface Path {
  y: Float64Array;
  /** The log of the squared scale of the errors. */
  h: Float64Array;
  /** The conditional standard deviation. */
  volatility: Float64Array;
  /** The parts of `h` about its mean, slow first. */
  factors?: Float64Array[];
}

export interface GridRequest extends ModelRequest {
  method?: "grid";
}

export interface FitOptions {
  method?: Method;
  /** Starting values, such as an earlier fit's. */
  start?: Params;
  /** Sandwich standard errors. */
  robust?: boolean;
  /** The spline penalty for this fit, in place of the model's. */
  lambda?: number;
  /** Composite likelihood: the largest lag. */
  order?: number;
  cycle?: "ecme" | "em";
  /** A preset's name, or priors by parameter. */
  priors?: string | object;
  /** Kept draws over all chains. */
  draws?: number;
  /** Dropped draws per chain. */
  burnin?: number;
  chains?: number;
  proposal?: string;
  particles?: number;
  resampling?: string;
}

export interface FitRequest extends Data, FitOptions {
  model?: ModelChoice;
}

/** An estimated model. It is plain data: store it, or pass its `model` and `params` to other calls. */
export interface Fit {
  model: Model;
  method: Method;
  params: Params;
  /** NaN, with a warning, where none is valid. */
  se: Params;
  /** 95% intervals. */
  interval: Record<string, [number, number]>;
  /** NaN, like `aic` and `bic`, unless it is a full likelihood. */
  logLik: number;
  aic: number;
  bic: number;
  /** The number of parameters; effective, under a penalty. */
  df: number;
  /** Observations in the likelihood. */
  n: number;
  converged: boolean;
  atBound: string[];
  warnings: string[];
  /** Spline errors without a given penalty: the held-out log score of each one that was tried. */
  crossValidation?: { lambda: number[]; score: number[]; fits: number; failed: number } | null;
  /** Which figures are not exact, and why: in the family "msv", and for two factors by "mcmc". */
  approximation?: string;
  /** Bayesian methods only, like `logEvidenceSE` and `draws`. */
  logEvidence?: number;
  logEvidenceSE?: number;
  /** Each parameter's kept draws, chain after chain. */
  draws?: Record<string, Float64Array>;
}

/** A pointwise 95% interval around a path. */
export interface Band {
  lower: Float64Array;
  upper: Float64Array;
}

/** Volatility as the conditional standard deviation of the return, one entry per row; NaN where undefined. */
export interface Paths {
  /** Given earlier rows. */
  predicted: Float64Array;
  /** Given this row too. */
  filtered: Float64Array;
  /** Given all rows. */
  smoothed: Float64Array;
  /** Along the most probable path. */
  viterbi: Float64Array;
  pit: Float64Array;
  /** In models whose volatility is uncertain. */
  bands?: Record<"predicted" | "filtered" | "smoothed", Band>;
  /** Smoothed factors of the log-variance, slow first. */
  factors?: Float64Array[];
  /** The unconditional standard deviation; NaN if there is none. */
  longRun: number;
  /** Of a shock to volatility, in rows or units of gap; NaN if there is none. */
  halfLife: number;
  warnings: string[];
}

export interface ModelCalls {
  presets(request?: Record<string, never>, control?: Control): Promise<Preset[]>;
  simulate: Call<SimulateRequest, Path>;
  logLik: Call<GridRequest, { logLik: number; warnings: string[] }>;
  fit: Call<FitRequest, Fit>;
  filter: Call<GridRequest, Paths>;
}
