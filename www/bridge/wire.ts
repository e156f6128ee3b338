/** The message format of core/internal/wire, which describes it. */

import { failure } from "./error.ts";
import type { Bytes } from "./protocol.ts";

const [NULL, FALSE, TRUE, NUMBER, STRING, LIST, OBJECT, FLOATS, BYTES] = [0, 1, 2, 3, 4, 5, 6, 7, 8];
const MAX_DEPTH = 64;

const utf8 = new TextEncoder();
const text = new TextDecoder("utf-8", { ignoreBOM: true });

/** The built-in kind of a value. Unlike `instanceof`, it also holds for values from another frame. */
export const kindOf = (value: unknown) => Object.prototype.toString.call(value).slice(8, -1);

class Writer {
  private bytes = new Uint8Array(1024);
  private view = new DataView(this.bytes.buffer);
  private length = 0;
  private readonly path: (string | number)[] = [];

  finish(): Bytes {
    return this.bytes.subarray(0, this.length);
  }

  value(value: unknown): void {
    if (value === null || value === undefined) this.tag(NULL);
    else if (typeof value === "number") this.number(value);
    else if (typeof value === "boolean") this.tag(value ? TRUE : FALSE);
    else if (typeof value === "string") this.tag(STRING).block(utf8.encode(value));
    else if (Array.isArray(value)) this.list(value);
    else this.object(value);
  }

  private object(value: NonNullable<unknown>): void {
    const kind = kindOf(value);
    if (kind === "Object") this.members(value);
    else if (kind === "Uint8Array") this.tag(BYTES).block(value as Uint8Array);
    else if (kind === "ArrayBuffer") this.tag(BYTES).block(new Uint8Array(value as ArrayBuffer));
    else if (kind === "Float64Array") this.tag(FLOATS).block(value as Float64Array);
    else if (/^(Float|Int|Uint).+Array$/.test(kind)) this.object(Float64Array.from(value as ArrayLike<number>));
    else this.refuse(`is a ${kind}, which cannot be sent; use numbers, text, arrays and plain objects`);
  }

  private list(items: unknown[]): void {
    this.tag(LIST).count(items.length);
    for (let i = 0; i < items.length; i++) this.child(i, items[i]);
  }

  private members(object: object): void {
    const members = Object.entries(object).filter(([, value]) => value !== undefined);
    this.tag(OBJECT).count(members.length);
    for (const [name, value] of members) {
      this.block(utf8.encode(name));
      this.child(name, value);
    }
  }

  private child(key: string | number, value: unknown): void {
    if (this.path.push(key) > MAX_DEPTH) {
      this.path.length = 1;
      this.refuse("is nested too deeply or contains itself");
    }
    this.value(value);
    this.path.pop();
  }

  private refuse(reason: string): never {
    const path = this.path.map((key) => (typeof key === "number" ? `[${key}]` : `.${key}`)).join("");
    throw failure("invalid_option", `${path.replace(/^\./, "") || "the request"} ${reason}`);
  }

  private tag(tag: number): this {
    const at = this.reserve(1);
    this.bytes[at] = tag;
    return this;
  }

  private count(count: number): void {
    const at = this.reserve(4);
    this.view.setUint32(at, count, true);
  }

  private number(value: number): void {
    const at = this.tag(NUMBER).reserve(8);
    this.view.setFloat64(at, value, true);
  }

  private block(array: Uint8Array | Float64Array): void {
    this.count(array.length);
    const at = this.reserve(array.byteLength);
    this.bytes.set(new Uint8Array(array.buffer, array.byteOffset, array.byteLength), at);
  }

  /** Returns the offset of `size` new bytes. It may replace `bytes` and `view`, so call it before reading them. */
  private reserve(size: number): number {
    const at = this.length;
    this.length += size;
    if (this.length > this.bytes.length) {
      const grown = new Uint8Array(this.length + this.bytes.length);
      grown.set(this.bytes);
      this.bytes = grown;
      this.view = new DataView(grown.buffer);
    }
    return at;
  }
}

export function encode(value: unknown): Bytes {
  const writer = new Writer();
  writer.value(value);
  return writer.finish();
}

export function decode(bytes: Bytes): unknown {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  let position = 0;
  const advance = (size: number) => {
    position += size;
    return position - size;
  };
  const count = () => view.getUint32(advance(4), true);
  const block = (itemSize: number) => bytes.subarray(advance(count() * itemSize), position);
  const string = () => text.decode(block(1));
  const value = (): unknown => {
    const tag = bytes[advance(1)];
    switch (tag) {
      case NULL:
        return null;
      case NUMBER:
        return view.getFloat64(advance(8), true);
      case STRING:
        return string();
      case LIST:
        return Array.from({ length: count() }, value);
      case OBJECT:
        return Object.fromEntries(Array.from({ length: count() }, () => [string(), value()]));
      case FLOATS:
        return new Float64Array(block(8).slice().buffer);
      case BYTES:
        return block(1).slice();
      default:
        return tag === TRUE;
    }
  };
  return value();
}
