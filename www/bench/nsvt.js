const model = { family: "nsvt" };

async function setup(vs, { market }) {
  const { columns } = await vs.read(await market("clean/etf_2min_returns_2019-06.csv"));
  const values = (name) => columns.find((column) => column.name === name).values;
  return { model, y: values("CVX"), x: factors.map(values) };
}

const factors = ["XLF", "XLE", "OIH", "XLK", "XLP", "XLV", "XLU", "GDX", "XLI", "IYE", "XME"];

const fit = (method, maxSeconds) => ({
  name: `NSVt fit by ${method}, 720 rows and 11 factors`,
  setup,
  run: (vs, data) => vs.fit({ ...data, method }),
  maxSeconds,
});

export default [
  fit("cl", 0.3),
  fit("clem", 1),
  fit("ml", 3),
  {
    name: "NSVt bootstrap, 200 refits by cl",
    setup,
    run: (vs, data) => vs.bootstrap({ ...data, method: "cl", replicates: 200 }),
    maxSeconds: 45,
  },
  {
    name: "Portfolio backtest, 222 windows of 2 stocks and 11 factors",
    setup: async (vs, { market }) => vs.read(await market("clean/etf_cvx_xom_daily.csv")),
    run: (vs, dataset) => vs.portfolio({ dataset, stocks: ["CVX", "XOM"], factors, neutral: ["XLE"] }),
  },
];
