import type { Control } from "./common.ts";

export interface Dataset {
  time: Float64Array | null;
  columns: { name: string; values: Float64Array }[];
  suggested: string;
  notes: string[];
}

export interface DataCalls {
  read(input: Blob | Uint8Array | ArrayBuffer | string, options?: object, control?: Control): Promise<Dataset>;
  returns(
    dataset: Dataset,
    options?: object,
    control?: Control,
  ): Promise<{ time: Float64Array | null; y: Float64Array }>;
}
