/** File helpers for the build. Paths are relative to the repository's root. */

import { createHash } from "node:crypto";
import { existsSync, mkdirSync, readdirSync, readFileSync, renameSync, statSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";

export type Content = string | Uint8Array;

export const readText = (path: string) => readFileSync(path, "utf8");

/** Every file under a folder, sorted; none if the folder is absent. */
export function filesUnder(folder: string): string[] {
  if (!existsSync(folder)) return [];
  return readdirSync(folder, { recursive: true, encoding: "utf8" })
    .map((name) => join(folder, name))
    .filter((path) => statSync(path).isFile())
    .sort();
}

export function digest(...parts: Content[]): string {
  const hash = createHash("sha256");
  for (const part of parts) hash.update(part);
  return hash.digest("hex").slice(0, 12);
}

/** Replaces a file in one step, and only if it differs, so that a running server never sees half of it. */
export function write(path: string, content: Content): void {
  if (existsSync(path) && readFileSync(path).equals(Buffer.from(content))) return;
  mkdirSync(dirname(path), { recursive: true });
  const draft = `.cache/draft-${process.pid}`;
  writeFileSync(draft, content);
  renameSync(draft, path);
}

/** Runs `make` unless its last run had the same inputs and its output is still there. */
export function whenStale(output: string, inputs: Content[], make: () => void): void {
  const stamp = `.cache/stamps/${digest(output)}`;
  const key = digest(...inputs);
  if (existsSync(output) && existsSync(stamp) && readText(stamp) === key) return;
  make();
  write(stamp, key);
}
