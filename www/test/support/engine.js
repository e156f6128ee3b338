import { after } from "node:test";
import { open } from "../../../dist/volscope.js";

/** Opens the built bridge in Node, until the test (or the file, at its top level) ends. */
export async function engine(options) {
  const vs = await open(options);
  after(() => vs.close());
  return vs;
}
