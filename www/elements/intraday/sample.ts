import { addSimulatedSample } from "../kit/index.ts";

// Per second: the level of the log-variance, its persistence and its shocks.
const assets = [
  { mu: -9.2, phi: 0.9985, sigma: 0.045 },
  { mu: -7.8, phi: 0.996, sigma: 0.07 },
  { mu: -7.8, phi: 0.9992, sigma: 0.03 },
];
const params = {
  ...Object.fromEntries(
    assets.flatMap((asset, i) => Object.entries(asset).map(([name, value]) => [name + (i + 1), value])),
  ),
  r12: 0.7,
  r13: 0.5,
  r23: 0.35,
};

addSimulatedSample(
  "ticks",
  "Trades of three stocks",
  "Three hours of correlated prices with stochastic volatility, traded at random times and rounded to the cent.",
  async (vs) => {
    const { y } = await vs.simulate({ model: { family: "msv" }, params, n: 3 * 3600 });
    return vs.simulateTrades({ y, rates: [0.45, 0.2, 0.3] });
  },
);
