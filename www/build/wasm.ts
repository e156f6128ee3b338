/** Builds the Go core. build.sh has chosen the toolchain and the target. */

import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { digest, readText } from "./files.ts";
import { customSection, editMemory } from "./sections.ts";
import { stripTraceTables } from "./strip.ts";

export interface Wasm {
  bytes: Buffer;
  version: string;
  /** The toolchain's folder, which has the wasm_exec.js that matches. */
  goRoot: string;
}

export const go = (...args: string[]) =>
  execFileSync("go", args, { encoding: "utf8", stdio: ["ignore", "pipe", "inherit"] }).trim();

/** Packages that are much smaller without inlining. Only core/table is slower for it, and it alone saves 3% of the wasm. */
const NOT_INLINED = [
  "./core/api",
  "./core/library",
  "./core/fault",
  "./core/study",
  "./core/table",
  "github.com/hack-pad/...",
];

/** These check the length of every argument on entry, so checking each index again only adds size and time. */
const NOT_BOUNDS_CHECKED = ["gonum.org/v1/gonum/blas/gonum", "gonum.org/v1/gonum/lapack/gonum"];

/** A benchmark build keeps function names for the profiler, and adds the operations tagged `bench`. */
export function buildWasm(forBenchmark: boolean): Wasm {
  const output = join(".cache", forBenchmark ? "bench.wasm" : "release.wasm");
  const flags = [
    ...NOT_INLINED.map((name) => `-gcflags=${name}=-l`),
    ...NOT_BOUNDS_CHECKED.map((name) => `-gcflags=${name}=-B`),
    forBenchmark ? "-tags=bench" : "-ldflags=-s -w",
  ];
  go("build", "-trimpath", "-buildvcs=false", ...flags, "-o", output, "./wasm");
  const code = editMemory(readFileSync(output), stripTraceTables);
  const version = `${JSON.parse(readText("package.json")).version}+${digest(code)}`;
  // The bridge reads the version from this section before it runs any code.
  return { bytes: Buffer.concat([code, customSection("volscope", version)]), version, goRoot: go("env", "GOROOT") };
}
