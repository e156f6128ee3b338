/** The licence notices of everything in dist/ that others wrote. */

import { join } from "node:path";
import { filesUnder, readText } from "./files.ts";
import { go } from "./wasm.ts";

const notice = (title: string, text: string) => `${title}\n${"=".repeat(title.length)}\n\n${text.trim()}\n`;

/** `sources` are the files that were bundled. */
export function licenses(goRoot: string, sources: Iterable<string>): string {
  const notices = [notice("Go", readText(join(goRoot, "LICENSE")))];
  const modules = go(
    "list",
    "-deps",
    "-f",
    "{{with .Module}}{{if not .Main}}{{.Path}}\t{{.Dir}}{{end}}{{end}}",
    "./wasm",
  );
  for (const line of new Set(modules.split("\n").sort())) {
    const [name, folder] = line.split("\t");
    const paths = [join(folder, "LICENSE"), ...filesUnder(join(folder, "THIRD_PARTY_LICENSES"))];
    notices.push(notice(name, paths.map(readText).join("\n---\n\n")));
  }
  const packages = [...sources].flatMap((path) => path.match(/^node_modules\/((?:@[^/]+\/)?[^/]+)/)?.[1] ?? []);
  for (const name of new Set(packages.sort()))
    notices.push(notice(name, readText(join("node_modules", name, "LICENSE"))));
  return [...notices, notice("Sample data", readText("www/samples/CREDITS.txt"))].join("\n");
}
