/** A CSV of daily prices with one simulated column for each name, and the log returns of the first in percent. */
export async function priceFile(vs, { names = ["Close"], n = 600 } = {}) {
  const params = { mu: 0, phi: 0.95, sigma: 0.3 };
  const paths = await Promise.all(names.map((_, seed) => vs.simulate({ params, n, seed })));
  const prices = names.map(() => 100);
  const rows = Array.from({ length: n + 1 }, (_, t) => {
    for (const [j, { y }] of paths.entries()) prices[j] *= Math.exp((y[t - 1] ?? 0) / 100);
    return [new Date(Date.UTC(2020, 0, 1 + t)).toISOString().slice(0, 10), ...prices].join();
  });
  const header = ["Date", ...names].map((name) => `"${name.replaceAll('"', '""')}"`).join();
  return { text: `${[header, ...rows].join("\n")}\n`, y: paths[0].y };
}
