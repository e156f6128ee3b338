export type NsvtCalls = object;
