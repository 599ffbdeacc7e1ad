/** The simulated devices that can sit between the boards. None of them stands for a real product. */
import * as v from "valibot";
import { choice, number, record } from "../../base/schema";

export const DEVICE_KINDS = ["cable", "steady", "polling", "congested", "lossy"] as const;

const DEVICE_FIELDS = {
  kind: v.optional(choice("The simulated device", DEVICE_KINDS), "cable"),
  /** What an interface adds to a cable's time. It takes in a whole message before it sends any, which needs 0.96 ms. */
  latencyMs: v.optional(number("The device's latency (ms)", { min: 1, max: 1000 }), 1.5),
  /** The SD of that latency. */
  jitterMs: v.optional(number("The device's jitter (ms)", { min: 0, max: 100 }), 0.02),
  /** `polling`: a message first waits for the next poll, on average half of this. */
  pollMs: v.optional(number("The time between polls (ms)", { min: 0.1, max: 100 }), 1),
  /** `polling`: how much slower its clock is than the board's, so that the polls slide past a steady run. */
  clockErrorPpm: v.optional(number("The device's clock error (ppm)", { min: -50_000, max: 50_000 }), 2000),
  /** `congested`: the least time between messages. Faster ones queue. */
  serviceMs: v.optional(number("The device's time per message (ms)", { min: 0, max: 100 }), 1.25),
  /** `congested`: a message that finds this many waiting is lost. */
  queueLimit: v.optional(number("The device's queue", { min: 1, max: 10_000, whole: true }), 32),
  /** `lossy`: the chance that a message is lost. */
  lossPercent: v.optional(number("The device's loss (%)", { min: 0, max: 100 }), 2),
  seed: v.optional(number("The seed", { min: 0, max: 2 ** 32 - 1, whole: true }), 1),
};

export const deviceSettings = record("The simulated device", DEVICE_FIELDS);
export type DeviceSettings = v.InferOutput<typeof deviceSettings>;
