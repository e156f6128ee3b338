const panel = async (vs, { market }) => vs.read(await market("clean/sp500_panel_2015_2020.csv"));

// These dates hold 170 trading days.
const triples = (vs, dataset) => vs.screen({ dataset, size: 3, from: "2019-01-02", to: "2019-09-04" });
const oneWorker = "Screen of all triples, 471 stocks, 170 days";

const walkForward = (strategy) => ({
  name: `Pairs walk-forward, ${strategy}, 471 stocks, 1,440 days`,
  setup: panel,
  run: (vs, dataset) => vs.trade({ dataset, strategy }),
  maxSeconds: 30,
});

export default [
  {
    name: oneWorker,
    setup: panel,
    run: triples,
    maxSeconds: 40,
    maxMegabytes: 300,
    figure: { unit: "ns a triple", value: ({ seconds, result }) => (1e9 * seconds) / result.tested },
  },
  {
    name: `${oneWorker}, two workers`,
    workers: 2,
    setup: panel,
    run: triples,
    figure: { unit: "x faster", min: 1.7, value: ({ seconds, earlier }) => earlier[oneWorker] / seconds },
  },
  ...["bollinger", "zscore", "sv-returns", "sv-bands"].map(walkForward),
];
