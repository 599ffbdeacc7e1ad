import type { SimulatedDevice } from "./device";

/** A cable from out to in. */
export const loopback: SimulatedDevice = { receive: (bytes) => ({ reply: bytes }) };
