// The priors editor.
import type { Model, Priors } from "../../bridge/index.ts";
import {
  type Binding,
  type Bindings,
  explainParameter,
  fold,
  html,
  nothing,
  numberField,
  pair,
  segmented,
  select,
} from "../kit/index.ts";
import type { BayesSettings } from "./controls.ts";

/** Each law's label, and its arguments with the values that they start at. */
const laws: Record<string, [label: string, start: Record<string, number>]> = {
  normal: ["Normal", { Mean: 0, SD: 1 }],
  "half-normal": ["Half-normal", { SD: 1 }],
  "log-normal": ["Log-normal", { "Mean of log": 0, "SD of log": 1 }],
  uniform: ["Uniform", { Low: 0, High: 1 }],
  beta: ["Beta on (x + 1)/2", { a: 2, b: 2 }],
  exponential: ["Shifted exponential", { Rate: 1, Shift: 0 }],
  gamma: ["Gamma", { Shape: 2, Rate: 1 }],
  "precision-gamma": ["Gamma on 1/x²", { Shape: 2.5, Rate: 0.025 }],
};
const lawLabels = Object.entries(laws).map(([law, [label]]) => [law, label] as const);
const write = (law: string, values: number[]) => `${law}(${values.join(", ")})`;

/** The edits that apply to a model. The others wait, in case their parameter comes back. */
function edited(entries: string[], { errors = "normal", mean = [], leverage = "none", factors }: Model): Priors {
  const applies: Record<string, boolean> = {
    phi2: factors === 2,
    sigma2: factors === 2,
    rho: leverage !== "none",
    nu: errors !== "normal" && errors !== "spline",
    gamma: errors === "skew-t",
    b0: mean.includes("const"),
    b1: mean.includes("ar1"),
    psi: mean.includes("ma1"),
    b2: mean.includes("variance"),
    b3: mean.includes("volatility"),
  };
  const pairs = entries.map((entry) => entry.split("="));
  return Object.fromEntries(pairs.flatMap(([name, text = ""]) => (applies[name] === false ? [] : [[name, text]])));
}

export function priorsOption(preset: string, entries: string[], model: Model) {
  const priors = edited(entries, model);
  return Object.keys(priors).length ? { ...(preset && { preset }), ...priors } : preset;
}

function priorFields(name: string, { value, change }: Binding<string>) {
  const [law, ...rest] = value.split(/[(,)]/);
  const values = rest.filter(Boolean).map(Number);
  const argument = (label: string, i: number) =>
    numberField(label, { value: values[i], change: (next) => change(write(law, values.with(i, next))) });
  const { title } = explainParameter(name);
  const chooseLaw = (next: string) => change(write(next, Object.values(laws[next][1])));
  return html`<div class="field" role="group" aria-label="Prior of ${name}">
    ${select(`${title} (${name})`, { value: law, change: chooseLaw }, lawLabels)}
    ${pair(...Object.keys(laws[law]?.[1] ?? {}).map(argument))}</div>`;
}

/** `inUse` holds the last fit's priors, some of which the engine scales to the data. */
export function priorsEditor({ priors, prior }: Bindings<BayesSettings>, model: Model, inUse: Priors = {}) {
  const edit = (name: string) => (text: string) =>
    prior.change([...prior.value.filter((entry) => !entry.startsWith(`${name}=`)), `${name}=${text}`]);
  const shown = Object.entries({ ...inUse, ...edited(prior.value, model) });
  return fold(
    "Priors",
    segmented(
      "Start from",
      priors,
      { "": "Default", ksc: "KSC" },
      priors.value ? "Those of Kim, Shephard and Chib, for daily returns in percent." : "Weak, and scaled to the data.",
    ),
    shown.map(([name, value]) => priorFields(name, { value, change: edit(name) })),
    prior.value.length ? html`<button @click=${() => prior.change([])}>Undo my edits</button>` : nothing,
  );
}
