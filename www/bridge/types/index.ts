import type { ArbitrageCalls } from "./arbitrage.ts";
import type { BayesCalls } from "./bayes.ts";
import type { DataCalls } from "./data.ts";
import type { IntradayCalls } from "./intraday.ts";
import type { ModelCalls } from "./model.ts";
import type { NsvtCalls } from "./nsvt.ts";
import type { RiskCalls } from "./risk.ts";
import type { StorageCalls } from "./storage.ts";

export type * from "./arbitrage.ts";
export type * from "./bayes.ts";
export type * from "./common.ts";
export type * from "./data.ts";
export type * from "./intraday.ts";
export type * from "./model.ts";
export type * from "./nsvt.ts";
export type * from "./risk.ts";
export type * from "./storage.ts";

export interface OpenOptions {
  /** How many calls or shards run at once. By default the number of cores, from 2 to 8. */
  workers?: number;
  /** Where volscope.wasm is; beside the script by default. */
  wasmURL?: string | URL;
  /** Where volscope-worker.js is, for pages that forbid workers from blob: addresses. */
  workerURL?: string | URL;
}

export interface Usage {
  /** Workers that are running. They start when they are first needed. */
  workers: number;
  /** Their WebAssembly memory now, in bytes. */
  memory: number;
  /** The most that it has been. */
  peakMemory: number;
}

export interface Engine {
  readonly version: string;
  readonly workers: number;
  usage(): Usage;
  /** Ends the workers. Unfinished and later calls reject with the code "closed". */
  close(): Promise<void>;
}

/** An open engine. It is an intersection so that an area can add an overload of another's call. */
export type Volscope = Engine &
  DataCalls &
  IntradayCalls &
  BayesCalls &
  NsvtCalls &
  ModelCalls &
  RiskCalls &
  ArbitrageCalls &
  StorageCalls;
