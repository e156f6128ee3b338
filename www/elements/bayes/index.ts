// The Bayesian parts of the Volatility view.
import type { Fit, FitOptions, Model } from "../../bridge/index.ts";
import { type Bindings, type Context, given, numberField, parameterTable } from "../kit/index.ts";

export const bayesSettings = { draws: Number.NaN };
type BayesSettings = typeof bayesSettings;

/** The sampler's options for `fit`. */
export const bayesOptions = ({ draws }: BayesSettings, _method: string, _model: Model): FitOptions => given({ draws });

/** The sampler's settings and the priors editor. */
export const bayesControls = (bind: Bindings<BayesSettings>, _method: string, _model: Model, _fit?: Fit) =>
  numberField("Draws", bind.draws, { step: 1, placeholder: "auto" });

/** The posterior of a finished fit. */
export const posterior = (fit: Fit, context: Context) => parameterTable(fit, context);

/** The draws so far, from the `partial` of the fit's progress. */
export const sampling = (_partial: unknown, _model: Model): unknown => undefined;
