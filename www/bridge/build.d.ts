/** Modules that the build supplies. */

declare module "go:wasm_exec";

declare module "volscope:build" {
  /** The package's version and a digest of the wasm, which carries the same text. */
  export const version: string;
  /** The text of the worker script. */
  export const workerSource: string;
}

declare module "*.css" {
  const text: string;
  export default text;
}
