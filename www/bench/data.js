const encode = (text) => new TextEncoder().encode(text);

/** Minute bars of a price with stochastic volatility, as a CSV file of six columns. */
async function minuteBars(vs, rows) {
  const { y } = await vs.simulate({ params: { mu: -6, phi: 0.98, sigma: 0.15 }, n: rows, seed: 1 });
  const lines = ["Date,Open,High,Low,Close,Volume"];
  let close = 1000;
  for (let i = 0; i < rows; i++) {
    const open = close;
    close *= Math.exp(y[i] / 100);
    const prices = [open, Math.max(open, close), Math.min(open, close), close].map((price) => price.toFixed(4));
    const time = new Date(Date.UTC(2020, 0, 1, 0, i)).toISOString().slice(0, 19);
    lines.push(`${time},${prices},${100 + (i % 977)}`);
  }
  return encode(lines.join("\n"));
}

/** A gzip file that unpacks to `megabytes` of ones. With one member it states its size; with many it does not. */
async function gzipBomb(megabytes, members) {
  const megabyte = new Blob(["1\n".repeat(1 << 19)]);
  const content = new Blob(Array(megabytes / members).fill(megabyte));
  const member = await new Response(content.stream().pipeThrough(new CompressionStream("gzip"))).blob();
  return new Uint8Array(await new Blob(Array(members).fill(member)).arrayBuffer());
}

const refusal = (name, setup, maxSeconds = 1) => ({
  name: `Refuse ${name}`,
  setup,
  run: (vs, file) =>
    vs.read(file).then(
      () => Promise.reject(new Error("the file was read")),
      (error) => error.code === "limit" || Promise.reject(error),
    ),
  maxSeconds,
});

const read = (vs, file) => vs.read(file);
const tenth = "Read a CSV of 100,000 rows and 6 columns";

export default [
  { name: tenth, setup: (vs) => minuteBars(vs, 100_000), run: read, runs: 3 },
  {
    name: "Read a CSV of 1 million rows and 6 columns",
    setup: (vs) => minuteBars(vs, 1_000_000),
    run: read,
    runs: 3,
    maxSeconds: 5,
    figure: { unit: "x the time of a tenth", max: 12, value: ({ seconds, earlier }) => seconds / earlier[tenth] },
  },
  {
    name: "Read 1 million rows and fit their returns",
    setup: (vs) => minuteBars(vs, 1_000_000),
    run: async (vs, file) => vs.fit({ y: (await vs.returns(await vs.read(file))).y }),
    runs: 1,
    maxMegabytes: 1000,
  },
  refusal("5,000,001 rows", () => encode(`Close\n${"101.25\n".repeat(5_000_001)}`)),
  refusal("5,001 columns", () => encode(`${"101.25,".repeat(5001)}\n`.repeat(200))),
  refusal("a gzip bomb", () => gzipBomb(300, 1)),
  refusal("a gzip bomb that hides its size", () => gzipBomb(1000, 1000), 5),
];
