import { type OpenOptions, open, type Volscope } from "../../bridge/index.ts";

let configuration: OpenOptions = {};
let opening: Promise<Volscope> | undefined;

/** Sets how the elements' shared engine opens. Call it before the first element comes into view. */
export function configure(options: OpenOptions) {
  configuration = options;
}

/** The engine that all elements share. A failure to open is not kept, so the next call tries again. */
export function engine() {
  opening ??= open(configuration).catch((error) => {
    opening = undefined;
    throw error;
  });
  return opening;
}

/** The address of a file that is published beside this script. */
export const assetURL = (file: string) => import.meta.url.replace(/[^/]*$/, file);
