/** The wiring of the simulated bench: the one way to it from outside `sim/`. */
export type { Take } from "../../sim/boards/bench";
export type { TimedByte } from "../../sim/boards/devices";
export type { Role } from "../../sim/boards/messages";
export { SimulatedBench } from "../../sim/boards/simulated-bench";
export { padBytes } from "../../sim/audio/pad-bytes";
