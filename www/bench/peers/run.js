// Runs a native peer. It works in .cache/peers, where the compiled TMB model is kept between runs.
import { execFileSync, spawnSync } from "node:child_process";
import { cpSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { root } from "../../test/support/files.js";
import { installDebian } from "../../test/support/launch.js";

const folder = join(root, ".cache/peers");

const R = {
  command: ["Rscript", "peers.R"],
  packages: ["r-base-dev", "r-cran-tmb", "r-cran-rcppeigen", "r-cran-fgarch"],
};
// Debian's modules belong to Debian's Python, which need not be the first on PATH.
const PYTHON = { command: ["/usr/bin/python3", "peers.py"], packages: ["python3-statsmodels"] };
const TOOLS = { TMB: R, fGarch: R, statsmodels: PYTHON };

export function runPeer(tool, task, columns) {
  const { command, packages } = TOOLS[tool];
  if (spawnSync("dpkg", ["--status", ...packages]).status !== 0 && !installDebian(packages)) {
    throw new Error(`install Debian's ${packages.join(", ")}`);
  }
  cpSync(join(root, "www/bench/peers"), folder, { recursive: true, preserveTimestamps: true });
  writeFileSync(
    join(folder, "data.csv"),
    Array.from(columns[0], (_, t) => `${columns.map((column) => column[t])}\n`).join(""),
  );
  const env = { ...process.env, OMP_NUM_THREADS: "1", OPENBLAS_NUM_THREADS: "1" }; // one core, like one worker
  const output = execFileSync(command[0], [command[1], task, "data.csv"], {
    cwd: folder,
    env,
    encoding: "utf8",
    stdio: "pipe",
  });
  const [seconds, figure] = output.trim().split(/\s+/).slice(-2).map(Number);
  return { seconds, figure };
}
