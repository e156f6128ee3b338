export type IntradayCalls = object;
