// The sampler's settings.
import type { BayesFit, Fit, FitOptions, Model, Resampling } from "../../bridge/index.ts";
import { type Bindings, fold, given, nothing, numberField, pair, select, unset } from "../kit/index.ts";
import { particleControls } from "./particles.ts";
import { priorsEditor, priorsOption } from "./priors.ts";

export const bayesSettings = {
  draws: unset,
  chains: unset,
  burnin: unset,
  proposal: "",
  particles: unset,
  resampling: "",
  priors: "",
  /** Edited priors, each like "phi=beta(20, 1.5)". */
  prior: [] as string[],
};
export type BayesSettings = typeof bayesSettings;

/** The particle filter's options. */
export const filterOptions = ({ particles, resampling }: BayesSettings) =>
  given({ particles, resampling: resampling as Resampling });

/** The sampler's options for `fit`. */
export function bayesOptions(settings: BayesSettings, method: string, model: Model): FitOptions {
  const { draws, chains, burnin, proposal } = settings;
  return {
    ...given({ draws, chains, burnin, proposal, priors: priorsOption(settings.priors, settings.prior, model) }),
    ...(method === "pmmh" && filterOptions(settings)),
  };
}

const proposals = { "": "Independent, fitted", joint: "Joint random walk", single: "One at a time" };

/** The sampler's settings and the priors editor. */
export function bayesControls(bind: Bindings<BayesSettings>, method: string, model: Model, fit?: Fit) {
  const count = { min: 1, step: 1, placeholder: "auto" };
  return [
    priorsEditor(bind, model, (fit as BayesFit | undefined)?.priors),
    fold(
      "Sampler",
      numberField("Draws", bind.draws, { ...count, help: "Kept draws over all chains." }),
      pair(numberField("Chains", bind.chains, count), numberField("Burn-in each", bind.burnin, count)),
      select("Proposal", bind.proposal, proposals),
      method === "pmmh" ? particleControls(bind) : nothing,
    ),
  ];
}
