export type ArbitrageCalls = object;
