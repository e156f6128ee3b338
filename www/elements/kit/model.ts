// Choosing a model: its settings, its name and the picker.
import { nothing } from "lit";
import type { Model, Preset } from "../../bridge/index.ts";
import { fold, group, multiPick, numberField, segmented, select } from "./controls.ts";
import { list } from "./format.ts";
import { type Binding, type Bindings, given, unset } from "./settings.ts";

export const modelSettings = {
  family: "sv",
  errors: "normal",
  mean: [] as string[],
  leverage: "none",
  factors: 1,
  resolution: unset,
  knots: unset,
  lambda: unset,
  decay: unset,
  history: unset,
};
export type ModelSettings = typeof modelSettings;
type Key = keyof ModelSettings;

const keys = Object.keys(modelSettings) as Key[];

const families: Record<string, { label: string; short?: string }> = {
  sv: { label: "Stochastic volatility" },
  garch: { label: "GARCH(1,1)" },
  gjr: { label: "GJR-GARCH" },
  nsvt: { label: "Student-t gamma (NSVt)", short: "NSVt" },
  msv: { label: "Two correlated assets (MSV)" },
  ewma: { label: "EWMA" },
  historical: { label: "Historical simulation", short: "Historical simulation" },
};

const singleSeries = Object.keys(families).filter((family) => family !== "msv");

const irregular = "IR-SV";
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
function settingsOf({ window, knots, ...rest }: Model): ModelSettings {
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
  return extras.length ? `${base} with ${list(extras)}` : base;
}

type ModelBindings = Bindings<ModelSettings> & { calendarGaps?: Binding<boolean> };

function apply(bind: ModelBindings, next: ModelSettings) {
  // A spline starts with a fixed penalty, so that choosing it does not set off a long cross-validation.
  const lambda = next.errors === "spline" ? usualPenalty : unset;
  for (const key of keys) bind[key].change({ ...next, lambda }[key] as never);
}

/** Presets that are one model share an entry. IR-SV is plain SV on calendar gaps. */
function presetPicker(bind: ModelBindings, settings: ModelSettings, presets: Preset[]) {
  const identity = (model: ModelSettings, gaps = false) => `${modelName(modelOf(model))} ${model.mean} ${gaps}`;
  const entries = new Map<string, Preset[]>();
  for (const preset of presets.filter(({ name }) => name !== irregular || bind.calendarGaps)) {
    const key = identity(settingsOf(preset.model), preset.name === irregular);
    entries.set(key, [...(entries.get(key) ?? []), preset]);
  }
  const label = (same: Preset[]) => {
    const [{ name, model }] = same;
    const description = modelName(model) + (name === irregular ? " on calendar gaps" : "");
    return same.map((each) => each.name).join(", ") + (description === name ? "" : `: ${description}`);
  };
  const change = (key: string) => {
    const [preset] = entries.get(key) ?? [];
    apply(bind, settingsOf(preset.model));
    bind.calendarGaps?.change(preset.name === irregular);
  };
  const current = identity(settings, bind.calendarGaps?.value);
  const options = [...entries].map(([key, same]) => [key, label(same)] as const);
  return select("Preset from the literature", { value: entries.has(current) ? current : "Custom", change }, options);
}

const automatic = { min: 0, placeholder: "auto" };

function svControls(bind: ModelBindings, settings: ModelSettings, presets: Preset[]) {
  const law = (errors: string) => apply(bind, { ...settings, errors, knots: unset });
  const leverages = { none: "None", next: "Next day", same: "Same day" };
  const spline = [
    numberField("Spline knots each side", bind.knots, { ...automatic, step: 1 }),
    numberField("Smoothing penalty λ", bind.lambda, {
      ...automatic,
      help: "Left empty, it is cross-validated, which takes far longer.",
    }),
  ];
  return [
    select("Errors", { value: settings.errors, change: law }, errorLaws),
    settings.errors === "spline" ? spline : nothing,
    segmented("Leverage", bind.leverage, leverages, "Lets falls raise volatility more than rises."),
    fold(
      "More model options",
      presetPicker(bind, settings, presets),
      multiPick("Terms in the mean", bind.mean, meanTerms),
      segmented("Volatility factors", bind.factors, [
        [1, "One"],
        [2, "Slow and fast"],
      ]),
      numberField("Tick size", bind.resolution, {
        ...automatic,
        help: "In percent. A zero return then means a move below half a tick.",
      }),
    ),
  ];
}

/** `presets` comes from `vs.presets()`; `offered` limits the families. */
export function modelPicker(bind: ModelBindings, presets: Preset[] = [], offered = singleSeries) {
  const settings = Object.fromEntries(keys.map((key) => [key, bind[key].value])) as ModelSettings;
  const garch = () => select("Errors", bind.errors, { normal: errorLaws.normal, t: errorLaws.t });
  const controls: Record<string, () => unknown> = {
    sv: () => svControls(bind, settings, presets),
    garch,
    gjr: garch,
    nsvt: () => multiPick("Terms in the mean", bind.mean, { const: meanTerms.const }),
    ewma: () =>
      numberField("Decay", bind.decay, {
        min: 0,
        max: 1,
        step: 0.01,
        placeholder: "0.94",
        help: "The weight of the last variance.",
      }),
    historical: () => numberField("Days of history", bind.history, { min: 0, step: 1, placeholder: "250" }),
  };
  const family = { value: settings.family, change: (family: string) => apply(bind, { ...modelSettings, family }) };
  const options = offered.map((key) => [key, families[key].label] as const);
  return group("Model", select("Family", family, options), controls[settings.family]?.());
}
