export type RiskCalls = object;
