import type { Dataset, Series, Volscope } from "../../bridge/index.ts";
import { fetchSample, samples } from "./samples.ts";
import { quote, type Step } from "./script.ts";
import type { Run } from "./task.ts";

/** A dataset and where it came from. */
export interface Source {
  dataset: Dataset;
  name: string;
  credit?: string;
  /** Its id in storage, or its key among the samples. */
  id?: string;
  sample?: string;
  /** The options that it was read with, for "Copy as code". */
  options?: object;
}

/** What the `data` property takes: a dataset, a file's content, or returns in percent. */
export type Input = Source | Dataset | Blob | Uint8Array | string | Series;

const refusal = (message: string) => Object.assign(new Error(message), { code: "invalid_option" });
const fetched = (url: string) => `await (await fetch(${quote(url)})).blob()`;

export async function loadSample(vs: Volscope, key: string, record?: (step: Step) => void): Promise<Source> {
  const sample = samples.get(key);
  if (!sample) throw refusal(`sample cannot be "${key}"; use one of: ${[...samples.keys()].join(", ")}`);
  const { from, name, credit } = sample;
  if (typeof from === "function") return { dataset: await from(vs), name, credit, sample: key };
  const file = await fetchSample(from);
  record?.({ name: "file", value: file, code: fetched(from.href) });
  return { dataset: await vs.read(file), name, credit, sample: key };
}

function readOptions(text: string | null) {
  try {
    return text ? JSON.parse(text) : {};
  } catch {
    throw refusal(`read is ${text}, but must be a JSON object of the options for reading a file`);
  }
}

/** Finds an element's data: its `data` property, `src`, its text or a sample, in that order. */
export async function loadSource(
  { vs, watch, record }: Run<unknown>,
  element: HTMLElement & { data?: Input },
  fallback: string,
): Promise<Source> {
  const attribute = (name: string) => watch(() => element.getAttribute(name));
  const data = watch(() => element.data);
  const src = attribute("src");
  const label = attribute("label");
  const read = async (file: Blob | Uint8Array | string, name: string, code: string) => {
    if (typeof file !== "string") record({ name: "file", value: file, code });
    return { dataset: await vs.read(file, readOptions(attribute("read"))), name: label ?? name };
  };
  const ownFile = `document.querySelector("input[type=file]").files[0]`;

  if (typeof data === "string" || data instanceof Blob || data instanceof Uint8Array) {
    return read(data, data instanceof File ? data.name : "", ownFile);
  }
  if (data && "length" in data) {
    const columns = [{ name: "returns", values: Float64Array.from(data), holds: "logPercent" as const }];
    return {
      dataset: { time: null, columns, suggested: "returns", notes: [] },
      name: label ?? "",
    };
  }
  if (data) {
    const source = "dataset" in data ? data : { dataset: data, name: label ?? "" };
    if (source.sample) return loadSample(vs, source.sample, record);
    const file = {};
    record({ name: "file", value: file, code: ownFile });
    record({ name: "read", value: source.dataset, args: [file, source.options ?? {}] });
    return source;
  }
  if (src) {
    const url = new URL(src, document.baseURI);
    const { bytes, offline } = await vs.downloads.fetch({ url: url.href });
    const source = await read(bytes, url.pathname.split("/").at(-1)?.slice(-80) ?? "", fetched(url.href));
    return {
      ...source,
      credit: offline ? "The server could not be reached, so this is the copy kept from an earlier visit." : "",
    };
  }
  const text = watch(() => element.textContent?.trim());
  if (text) return read(text.replace(/^ +/gm, ""), "", "");
  return loadSample(vs, attribute("sample") ?? fallback, record);
}
