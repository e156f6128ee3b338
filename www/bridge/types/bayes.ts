import type { Call, Series } from "./common.ts";
import type { Band, Data, Fit, FitRequest, ModelChoice, ModelRequest, Params } from "./model.ts";

export type Resampling = "stratified" | "systematic" | "multinomial" | "residual";
export type Proposal = "independent" | "joint" | "single";
export type PriorPreset = "default" | "ksc";

/** Priors by parameter, each written like "beta(20, 1.5)". The key `preset` chooses the rest. */
export type Priors = Record<string, string>;

export interface ParticleRequest extends ModelRequest {
  method: "particle";
  /** By default, enough for a log-likelihood whose variance is near 0.85. */
  particles?: number;
  resampling?: Resampling;
}

export interface ParticleEstimate {
  logLik: number;
  particles: number;
  resampling: Resampling;
  /** The smallest effective number of particles at any row. */
  leastESS: number;
  warnings: string[];
}

/** Volatility as in `Paths`, one entry per row. */
export interface ParticlePaths extends ParticleEstimate {
  predicted: Float64Array;
  filtered: Float64Array;
  pit: Float64Array;
  bands: Record<"predicted" | "filtered", Band>;
  /** Filtered factors of the log-variance, slow first. */
  factors?: Float64Array[];
  /** The effective number of particles, before resampling. */
  ess: Float64Array;
}

export interface BayesRequest extends FitRequest {
  method: "mcmc" | "pmmh";
  priors?: PriorPreset | Priors;
  proposal?: Proposal;
  resampling?: Resampling;
}

/** A parameter's marginal density at evenly spaced points. */
export interface PosteriorDensity {
  x: Float64Array;
  posterior: Float64Array;
  prior?: Float64Array;
}

/** The draws of any sampler. `params` holds their means and `se` their standard deviations. */
export interface Posterior extends Fit {
  chains: number;
  draws: Record<string, Float64Array>;
  median: Params;
  /** Effective sample sizes. */
  ess: Params;
  rHat: Params;
  densities: Record<string, PosteriorDensity>;
}

export interface BayesFit extends Posterior {
  logEvidence: number;
  logEvidenceSE: number;
  priors: Priors;
  proposal: Proposal;
  burnin: number;
  /** The share of moves accepted after the burn-in. */
  acceptance: number;
  /** Two factors by "mcmc": the measured error of the fast log-likelihood. */
  likelihoodError?: number;
  /** PMMH only, like `resampling`. */
  particles?: number;
  resampling?: Resampling;
}

export interface PosteriorPathsRequest extends Data {
  model?: ModelChoice;
  draws: Record<string, Series>;
  /** Annualises the result, as `time` does. */
  periodsPerYear?: number;
  time?: Series | null;
}

/** Smoothed volatility with the parameters integrated out. */
export interface PosteriorPaths extends Band {
  mean: Float64Array;
  warnings: string[];
}

export interface BayesCalls {
  logLik: Call<ParticleRequest, ParticleEstimate>;
  filter: Call<ParticleRequest, ParticlePaths>;
  /** Its progress carries the posterior of the draws so far. */
  fit: Call<BayesRequest, BayesFit, Posterior>;
  posteriorPaths: Call<PosteriorPathsRequest, PosteriorPaths>;
}
