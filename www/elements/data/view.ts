import { chart, engine, loadSeries, seriesPicker, seriesSettings, View } from "../kit/index.ts";

const defaults = { ...seriesSettings };

export class DatasetView extends View<typeof defaults> {
  static override defaults = defaults;
  static override sample = "sp500";

  private readonly series = this.task("", (run) => loadSeries(run, this.source));

  /** Reads and stores the files, and makes them the current dataset. False if that needs the user's attention. */
  async open([file]: File[]) {
    const vs = await engine();
    const dataset = await vs.read(file);
    const { id } = await vs.datasets.save({ name: file.name, dataset });
    this.emit("data", { id, name: file.name, dataset });
    return true;
  }

  protected controls() {
    return seriesPicker(this.bind, this.source.value?.dataset);
  }

  protected results() {
    return this.series.render(({ name, time, data }) =>
      chart({ title: "Returns", unit: "%", time, series: [{ label: name, y: data.y, width: 1 }] }),
    );
  }
}
