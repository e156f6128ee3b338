// Choosing a model: its settings, its name and the picker.
import { nothing } from "lit";
import type { Model, Preset } from "../../bridge/index.ts";
import { fold, group, multiPick, numberField, segmented, select } from "./controls.ts";
import { type Bindings, given } from "./settings.ts";

export const modelSettings = {
  family: "sv",
  errors: "normal",
  mean: [] as string[],
  leverage: "none",
  factors: 1,
  resolution: Number.NaN,
  knots: Number.NaN,
  lambda: Number.NaN,
  decay: Number.NaN,
  history: Number.NaN,
};
export type ModelSettings = typeof modelSettings;
type Key = keyof ModelSettings;

const keys = Object.keys(modelSettings) as Key[];

export const families: Record<string, { label: string; short: string; options: Key[] }> = {
  sv: {
    label: "Stochastic volatility",
    short: "SV",
    options: ["errors", "mean", "leverage", "factors", "resolution", "knots", "lambda"],
  },
  garch: { label: "GARCH(1,1)", short: "GARCH", options: ["errors"] },
  gjr: { label: "GJR-GARCH", short: "GJR", options: ["errors"] },
  nsvt: { label: "Student-t gamma (NSVt)", short: "NSVt", options: ["mean"] },
  ewma: { label: "EWMA", short: "EWMA", options: ["decay"] },
  historical: { label: "Historical simulation", short: "Historical simulation", options: ["history"] },
};

const usualPenalty = 1024;

const errorLaws = {
  normal: "Normal",
  t: "Student t",
  slash: "Slash",
  "skew-t": "Skewed t",
  spline: "Spline (any shape)",
};
const meanTerms = {
  const: "Constant",
  ar1: "Last return, AR(1)",
  ma1: "Last shock, MA(1)",
  variance: "Variance in mean",
  volatility: "Volatility in mean",
};

/** The model that the settings describe, without what is at its default. */
export function modelOf(settings: ModelSettings) {
  const changed = keys.filter((key) => `${settings[key]}` !== `${modelSettings[key]}`);
  return Object.fromEntries(changed.map((key) => [key === "history" ? "window" : key, settings[key]])) as Model;
}

/** The settings that describe a model. */
export function settingsOf({ window, knots, ...rest }: Model): ModelSettings {
  return {
    ...modelSettings,
    ...given({ ...rest, history: window, knots: typeof knots === "number" ? knots : undefined }),
  };
}

/** A short name, such as "SV-t with leverage". */
export function modelName({ family = "sv", errors = "normal", mean = [], leverage = "none", factors }: Model) {
  const extras = [
    leverage === "none" ? "" : leverage === "same" ? "same-day leverage" : "leverage",
    factors === 2 ? "two factors" : "",
    ...mean.map((term) => ({ const: "", ar1: "AR(1)", ma1: "MA(1)" })[term as string] ?? `${term} in mean`),
  ].filter(Boolean);
  const base = (families[family]?.short ?? family.toUpperCase()) + (errors === "normal" ? "" : `-${errors}`);
  return extras.length ? `${base} with ${new Intl.ListFormat("en-GB").format(extras)}` : base;
}

/** `presets` comes from `vs.presets()`; `offered` limits the families. */
export function modelPicker(bind: Bindings<ModelSettings>, presets: Preset[] = [], offered = Object.keys(families)) {
  const settings = Object.fromEntries(keys.map((key) => [key, bind[key].value])) as ModelSettings;
  const apply = (next: ModelSettings) => {
    // A spline starts with a fixed penalty, so that choosing it does not set off a long cross-validation.
    const lambda = next.errors === "spline" ? usualPenalty : next.lambda;
    for (const key of keys) bind[key].change({ ...next, lambda }[key] as never);
  };
  const { family, errors } = settings;
  const when = (key: Key, control: unknown) => (families[family]?.options.includes(key) ? control : nothing);
  const isCurrent = ({ model }: Preset) =>
    keys.every((key) => key === "lambda" || `${settingsOf(model)[key]}` === `${settings[key]}`);
  const preset = {
    value: presets.find(isCurrent)?.name ?? "Custom",
    change: (name: string) => apply(settingsOf(presets.find((each) => each.name === name)?.model ?? {})),
  };
  const presetNames = presets.map(
    ({ name, model }) => [name, name === modelName(model) ? name : `${name}: ${modelName(model)}`] as const,
  );
  const law = {
    value: errors,
    change: (errors: string) => apply({ ...settings, errors, knots: Number.NaN, lambda: Number.NaN }),
  };
  const auto = { min: 0, placeholder: "auto" };
  const splineOptions = [
    numberField("Spline knots each side", bind.knots, { ...auto, step: 1 }),
    numberField("Smoothing penalty λ", bind.lambda, {
      ...auto,
      help: "Left empty, it is cross-validated, which takes far longer.",
    }),
  ];
  const moreOptions = fold(
    "More model options",
    presets.length ? select("Preset from the literature", preset, presetNames) : nothing,
    multiPick("Terms in the mean", bind.mean, meanTerms),
    segmented("Volatility factors", bind.factors, [
      [1, "One"],
      [2, "Slow and fast"],
    ]),
    numberField("Tick size", bind.resolution, {
      ...auto,
      help: "In return units. A zero return then means a move below half a tick.",
    }),
  );
  return group(
    "Model",
    select(
      "Family",
      { value: family, change: (family) => apply({ ...modelSettings, family }) },
      offered.map((key) => [key, families[key].label] as const),
    ),
    when("errors", select("Errors", law, family === "sv" ? errorLaws : { normal: errorLaws.normal, t: errorLaws.t })),
    errors === "spline" ? splineOptions : nothing,
    when(
      "leverage",
      segmented(
        "Leverage",
        bind.leverage,
        { none: "None", next: "Next day", same: "Same day" },
        "Lets a fall raise volatility more than a rise does.",
      ),
    ),
    when(
      "decay",
      numberField("Decay", bind.decay, {
        min: 0,
        max: 1,
        step: 0.01,
        placeholder: "0.94",
        help: "The weight of yesterday's variance.",
      }),
    ),
    when("history", numberField("Days of history", bind.history, { min: 0, step: 1, placeholder: "250" })),
    family === "sv" ? moreOptions : when("mean", multiPick("Terms in the mean", bind.mean, { const: meanTerms.const })),
  );
}
