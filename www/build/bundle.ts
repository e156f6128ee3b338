/** Bundles TypeScript and CSS with esbuild. */

import { join } from "node:path";
import { type BuildOptions, build, type Plugin } from "esbuild";
import type { Wasm } from "./wasm.ts";

/** Every file that has gone into a bundle. */
export const bundledSources = new Set<string>();

export async function bundle(entry: string, options: BuildOptions = {}): Promise<string> {
  const { outputFiles, metafile } = await build({
    entryPoints: [entry],
    bundle: true,
    format: "esm",
    target: "es2022",
    minify: true,
    legalComments: "none", // licenses.txt has them in full
    logLevel: "warning",
    ...options,
    write: false,
    metafile: true,
  });
  for (const path of Object.keys(metafile.inputs)) bundledSources.add(path);
  return outputFiles[0].text;
}

export function bundleWorker({ goRoot }: Wasm): Promise<string> {
  const wasmExec: Plugin = {
    name: "wasm_exec",
    setup: (build) =>
      build.onResolve({ filter: /^go:wasm_exec$/ }, () => ({ path: join(goRoot, "lib/wasm/wasm_exec.js") })),
  };
  return bundle("www/bridge/worker.ts", { format: "iife", external: ["node:*"], plugins: [wasmExec] });
}

/** The options for any script that includes the bridge. Scripts import CSS as text, for shadow roots. */
export function scriptOptions(version: string, workerSource: string): BuildOptions {
  const constants: Plugin = {
    name: "constants",
    setup(build) {
      build.onResolve({ filter: /^volscope:build$/ }, ({ path }) => ({ path, namespace: "constants" }));
      build.onLoad({ filter: /./, namespace: "constants" }, () => ({
        contents: JSON.stringify({ version, workerSource }),
        loader: "json",
      }));
    },
  };
  return { plugins: [constants], loader: { ".css": "text" }, external: ["node:*"] };
}
