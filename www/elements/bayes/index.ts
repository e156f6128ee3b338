// The Bayesian parts of the Volatility view.
export { bayesControls, bayesOptions, bayesSettings, filterOptions } from "./controls.ts";
export { particleControls, renderParticles } from "./particles.ts";
export { posterior, sampling } from "./posterior.ts";
