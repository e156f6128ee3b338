// The kit that every view is built from.
export { css, html, nothing } from "lit";
export * from "./blocks.ts";
export { chart } from "./chart.ts";
export * from "./controls.ts";
export { engine } from "./engine.ts";
export { csv, download, json } from "./export.ts";
export * as format from "./format.ts";
export * from "./glossary.ts";
export * from "./model.ts";
export * from "./pictures.ts";
export type { ChartSpec, Series as ChartSeries } from "./plot.ts";
export { addSimulatedSample, samples } from "./samples.ts";
export * from "./series.ts";
export { type Binding, type Bindings, given, unset } from "./settings.ts";
export { loadSample, loadStored, pickedFile, type Source, store } from "./source.ts";
export { type Column, heatmap, table } from "./table.ts";
export type { Run, Task } from "./task.ts";
export { View } from "./view.ts";
