// Measures one case. This module and the cases run unchanged in Node and in a browser.

/** A case is repeated, and its best time kept, until it has run this often or this long. */
const MAX_RUNS = 5;
const ENOUGH_SECONDS = 3;

/** Returns the case's best time, the figure that it derives from that run, and its peak memory. */
async function measure(benchmark, { open, market, timed = (work) => work() }) {
  const vs = await open({ workers: benchmark.workers ?? 1 });
  try {
    const input = await benchmark.setup?.(vs, { market });
    let best = { seconds: Infinity };
    await timed(async () => {
      for (let runs = 0, total = 0; runs < (benchmark.runs ?? MAX_RUNS) && total < ENOUGH_SECONDS; runs++) {
        const start = performance.now();
        const result = await benchmark.run(vs, input);
        const seconds = (performance.now() - start) / 1000;
        total += seconds;
        if (seconds < best.seconds) best = { seconds, result };
      }
    });
    const megabytes = vs.usage().peakMemory / 2 ** 20;
    return { seconds: best.seconds, megabytes, result: best.result };
  } finally {
    await vs.close();
  }
}

/** Measures a case and reduces it to plain numbers. `earlier` has the seconds of the cases before it, by name. */
export async function score(benchmark, tools, earlier) {
  const { seconds, megabytes, result } = await measure(benchmark, tools);
  return { seconds, megabytes, figure: benchmark.figure?.value({ seconds, result, earlier }) };
}
