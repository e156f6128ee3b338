import { chart, loadSeries, seriesPicker, seriesSettings, View } from "../kit/index.ts";

const defaults = { ...seriesSettings };

export class SimulateView extends View<typeof defaults> {
  static override defaults = defaults;
  static override sample = "sp500";

  private readonly series = this.task("", (run) => loadSeries(run, this.source));

  protected controls() {
    return seriesPicker(this.bind, this.source.value?.dataset);
  }

  protected results() {
    return this.series.render(({ name, time, data }) =>
      chart({ title: "Returns", unit: "%", time, series: [{ label: name, y: data.y, width: 1 }] }),
    );
  }
}
