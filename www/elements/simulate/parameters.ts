// The parameters that a model takes, with a typical value and the range of a slider for each.
import type { Model, Params } from "../../bridge/index.ts";

type Range = [typical: number, min: number, max: number, step: number];

const tails: Range = [6, 2.5, 40, 0.5];
const weight: Range = [0.1, -0.9, 0.9, 0.01];
const meanTerms: Record<string, [string, Range]> = {
  const: ["b0", [0.05, -0.5, 0.5, 0.01]],
  ar1: ["b1", weight],
  ma1: ["psi", weight],
  variance: ["b2", [-0.05, -0.5, 0.5, 0.01]],
  volatility: ["b3", [0.05, -0.5, 0.5, 0.01]],
};

function svRanges({ errors = "normal", leverage = "none", factors }: Model): Record<string, Range> {
  return {
    // A spline's density carries the scale.
    ...(errors !== "spline" && { mu: [0, -4, 4, 0.1] }),
    phi: [0.98, 0, 0.999, 0.001],
    sigma: [0.18, 0.01, 1, 0.01],
    ...(factors === 2 && { phi2: [0.6, 0, 0.95, 0.01], sigma2: [0.4, 0.01, 1, 0.01] }),
    ...(leverage !== "none" && { rho: [-0.6, -0.95, 0.95, 0.01] }),
    ...(errors.endsWith("t") && { nu: tails }),
    ...(errors === "slash" && { nu: [3, 1.1, 20, 0.1] }),
    ...(errors === "skew-t" && { gamma: [0.9, 0.5, 2, 0.01] }),
  };
}

function garchRanges({ family, errors }: Model, gaps: boolean): Record<string, Range> {
  return {
    // With gaps, omega is the long-run variance, and no constant is estimated.
    omega: gaps ? [1, 0.05, 5, 0.05] : [0.02, 0.001, 0.5, 0.001],
    alpha: [family === "gjr" ? 0.03 : 0.08, 0, 0.5, 0.005],
    beta: [0.9, 0, 0.99, 0.005],
    ...(family === "gjr" && { gamma: [0.1, 0, 0.5, 0.005] }),
    ...(errors === "t" && { nu: tails }),
    ...(!gaps && { b0: meanTerms.const[1] }),
  };
}

function msvRanges(): Record<string, Range> {
  const asset = (index: number) => Object.entries(svRanges({})).map(([name, range]) => [name + index, range]);
  return { ...Object.fromEntries([...asset(1), ...asset(2)]), r12: [0.6, -0.95, 0.95, 0.01] };
}

const nsvtRanges = (): Record<string, Range> => ({
  sigma2: [0.7, 0.05, 5, 0.05],
  rho: [0.95, 0.01, 0.999, 0.001],
  nu: tails,
});

const byFamily = { sv: svRanges, garch: garchRanges, gjr: garchRanges, nsvt: nsvtRanges, msv: msvRanges };

/** The families that can be simulated. */
export const families = Object.keys(byFamily);

export function ranges(model: Model, gaps: boolean): Record<string, Range> {
  const { family = "sv", mean = [] } = model;
  const own = byFamily[family as keyof typeof byFamily]?.(model, gaps);
  return { ...own, ...Object.fromEntries(mean.filter((term) => term in meanTerms).map((term) => meanTerms[term])) };
}

/** Typical values, overruled by a list such as ["phi=0.9"]. A name that the model lacks is left for the engine to refuse. */
export function paramsOf(model: Model, gaps: boolean, list: string[]): Params {
  const typical = Object.entries(ranges(model, gaps)).map(([name, [value]]) => [name, value]);
  const chosen = list.map((item) => item.split("=")).map(([name, value]) => [name.trim(), Number(value)]);
  return Object.fromEntries([...typical, ...chosen]);
}
