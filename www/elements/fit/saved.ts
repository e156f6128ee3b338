// Saving a fit with all that is needed to show it again.
import type { Fit } from "../../bridge/index.ts";
import { engine, loadSample, loadStored, type Source, store } from "../kit/index.ts";

interface Details {
  source: Pick<Source, "id" | "sample">;
  settings: object;
}

export async function saveFit(name: string, fit: Fit, source: Source, settings: object) {
  const vs = await engine();
  const { sample } = source;
  const id = source.id ?? (sample ? undefined : await store(vs, source));
  const details: Details = { source: { id, sample }, settings };
  await vs.fits.save({ name, fit, details });
  const { backend, reason } = await vs.storage.status();
  if (backend === "memory") throw new Error(`Kept only until this page closes: ${reason}`);
}

export async function loadFit(id: string): Promise<{ fit: Fit; source: Source; settings: object }> {
  const vs = await engine();
  const { fit, name, details } = await vs.fits.get({ id });
  const { source: origin, settings = {} } = (details ?? {}) as Partial<Details>;
  if (origin?.sample) return { fit, settings, source: await loadSample(vs, origin.sample) };
  const source = origin?.id && (await loadStored(vs, origin.id).catch(() => undefined));
  if (!source) throw new Error(`the data behind "${name}" is not stored here; open its file again, then the fit`);
  return { fit, settings, source };
}
