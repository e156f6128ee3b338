import { type OpenOptions, open, type Preset, type Volscope } from "../../bridge/index.ts";

let configuration: OpenOptions = {};
let opening: Promise<Volscope> | undefined;

/** Sets how the elements' shared engine opens. Call it before the first element comes into view. */
export function configure(options: OpenOptions) {
  configuration = options;
}

/** Empty until the engine is open. */
export let namedModels: Preset[] = [];

/** Asks for the named models first: beside a view's own calls, that would start a second worker. */
async function start() {
  const vs = await open(configuration);
  namedModels = await vs.presets();
  return vs;
}

/** The engine that all elements share. A failure to open is not kept, so the next call tries again. */
export function engine() {
  opening ??= start().catch((error) => {
    opening = undefined;
    throw error;
  });
  return opening;
}

/** The address of a file that is published beside this script. */
export const assetURL = (file: string) => import.meta.url.replace(/[^/]*$/, file);
