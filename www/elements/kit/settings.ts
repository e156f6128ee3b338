/** A view's settings. Each is an attribute, whose type is that of its default. */
export type Setting = string | number | boolean | string[];
export type Settings = Record<string, Setting>;

/** The default of a number that is left to the engine. */
export const unset = Number.NaN;

/** A value and the way to change it: what a control needs. */
export interface Binding<T> {
  value: T;
  change(value: T): void;
}
export type Bindings<S> = { [K in keyof S]: Binding<S[K]> };

export const attributeName = (key: string) => key.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`);

export function parseSetting(text: string | null, fallback: Setting): Setting {
  if (text === null) return fallback;
  if (Array.isArray(fallback)) return parseList(text);
  if (typeof fallback === "boolean") return text !== "false";
  if (typeof fallback === "number") return text.trim() ? Number(text) : fallback;
  return text;
}

/** Lists are separated by commas, or written as JSON when an item would not survive that. */
function parseList(text: string): string[] {
  try {
    const items: unknown = JSON.parse(text);
    if (Array.isArray(items)) return items.map(String);
  } catch {
    // Not JSON, so the plain form.
  }
  return text.split(",").flatMap((item) => item.trim() || []);
}

/** The attribute's text, or null for a default, which needs no attribute. */
export function writeSetting(value: Setting, fallback: Setting): string | null {
  const write = (setting: Setting) =>
    Array.isArray(setting) && setting.some((item) => /[,[]|^\s|\s$/.test(item))
      ? JSON.stringify(setting)
      : `${setting}`;
  return Number.isNaN(value) || write(value) === write(fallback) ? null : write(value);
}

/** Drops the options that are unset (NaN, "", an empty list), so that the engine applies its own defaults. */
export function given<T extends object>(options: T): Partial<T> {
  const isSet = (value: unknown) =>
    value !== undefined && value !== "" && !Number.isNaN(value) && !(Array.isArray(value) && !value.length);
  return Object.fromEntries(Object.entries(options).filter(([, value]) => isSet(value))) as Partial<T>;
}
