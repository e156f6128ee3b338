/** Turns the arguments of a call into the request that Go binds, and the control that stays here. */

import { causeOf, failure } from "./error.ts";
import type { Control } from "./types/common.ts";
import { kindOf } from "./wire.ts";

export type Fields = Record<string, unknown>;

/** core/table has the same limit; it is checked here too so that a huge file is refused before it is read. */
const MAX_FILE_BYTES = 256 * 2 ** 20;

/** Checks that a value is an object, or absent, and that it has only `known` keys if those are given. */
export function fieldsOf(subject: string, value: unknown, known?: string[]): Fields {
  if (value === undefined || value === null) return {};
  if (kindOf(value) !== "Object") {
    throw failure("invalid_option", `${subject} must be an object of named options, but is of type ${kindOf(value)}`);
  }
  const unknown = known && Object.keys(value).find((key) => !known.includes(key));
  if (unknown) {
    throw failure(
      "invalid_option",
      `"${unknown}" is not an option in ${subject}; the options are: ${known.join(", ")}`,
    );
  }
  return value as Fields;
}

/** `signal` and `onProgress` may come in the last argument or among the options. */
export function splitControl(name: string, options: unknown, last: unknown): [Fields, Control] {
  const { signal, onProgress, ...fields } = fieldsOf(`the request to ${name}`, options);
  const control = { signal, onProgress, ...fieldsOf(`the last argument of ${name}`, last, ["signal", "onProgress"]) };
  if (control.signal && typeof (control.signal as AbortSignal).addEventListener !== "function") {
    throw failure("invalid_option", "signal must be an AbortSignal, such as new AbortController().signal");
  }
  if (control.onProgress && typeof control.onProgress !== "function") {
    throw failure("invalid_option", "onProgress must be a function");
  }
  return [fields, control as Control];
}

export function checkFileSize(size: number): void {
  if (size > MAX_FILE_BYTES) {
    const megabytes = Math.ceil(size / 2 ** 20);
    throw failure("limit", `the file is ${megabytes} MB, but the limit is 256 MB; save fewer rows or columns`);
  }
}

export async function bytesOf(input: unknown): Promise<Uint8Array> {
  const kind = kindOf(input);
  if (kind === "Blob" || kind === "File") {
    checkFileSize((input as Blob).size);
    const buffer = await (input as Blob).arrayBuffer().catch((error) => {
      throw failure("invalid_data", `the file could not be read (${causeOf(error)}); choose it again`);
    });
    return new Uint8Array(buffer);
  }
  let bytes: Uint8Array;
  if (typeof input === "string") bytes = new TextEncoder().encode(input);
  else if (kind === "ArrayBuffer") bytes = new Uint8Array(input as ArrayBuffer);
  else if (kind === "Uint8Array") bytes = input as Uint8Array;
  else throw failure("invalid_option", `the input must be a Blob, bytes or text, but is of type ${kind}`);
  checkFileSize(bytes.length);
  return bytes;
}
