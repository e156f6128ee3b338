export type BayesCalls = object;
