// Saving a fit with all that is needed to show it again.
import type { Fit } from "../../bridge/index.ts";
import { engine, loadSample, type Source } from "../kit/index.ts";

interface Details {
  source: Pick<Source, "id" | "sample" | "options">;
  series: string;
  settings: object;
}

export async function saveFit(name: string, fit: Fit, source: Source, series: string, settings: object) {
  const vs = await engine();
  const { sample, dataset, options } = source;
  const id = source.id ?? (sample ? undefined : (await vs.datasets.save({ name: source.name || series, dataset })).id);
  const details: Details = { source: { id, sample, options }, series, settings };
  await vs.fits.save({ name, fit, details });
  const { backend, reason } = await vs.storage.status();
  if (backend === "memory") throw new Error(`Kept only until this page closes: ${reason}`);
}

export async function loadFit(id: string): Promise<{ fit: Fit; source: Source; settings: object }> {
  const vs = await engine();
  const { fit, name, details } = await vs.fits.get({ id });
  const { source: origin, settings = {} } = (details ?? {}) as Partial<Details>;
  if (origin?.sample) return { fit, settings, source: await loadSample(vs, origin.sample) };
  const stored = origin?.id && (await vs.datasets.get({ id: origin.id }).catch(() => undefined));
  if (!stored) throw new Error(`the data behind "${name}" is not stored here; open its file again, then the fit`);
  return { fit, settings, source: { ...origin, name: stored.name, dataset: stored.dataset } };
}
