/** A sound card, live or simulated, which makes one take at a time. */
import type { SimulatedBench } from "../../sim/boards/simulated-bench";
import type { SerialisedError } from "../../base/jobs/serialised-error";
import { toNumber } from "../../base/schema";
import type { Clock } from "../../base/time/clock";
import { recordLive, type SoundCard } from "../../audio/live/record";
import { describeRig, readRig, type Rig } from "../../sim/audio/rigs";
import { scratchPath } from "../../audio/recordings/store";
import { describeStimulus } from "../../audio/signals/stimulus";
import { type Listen, simulatedTake } from "./simulated-take";
import type { Opening } from "../../audio/recordings/survey";
import type { TakeEvents, TakePlan } from "../../audio/recordings/take";

export type CaptureDevice =
  { kind: "live"; card: SoundCard } | { kind: "simulated"; rig: Rig; bench: SimulatedBench; listen?: Listen };

export interface Request extends Omit<TakePlan, "path"> {
  /** Where a live take is kept. A simulated one can be made again, and is not kept. */
  keepAt: () => string;
  /** Parameters of a simulated rig, for this take only. */
  simulate: Record<string, unknown>;
}

export interface Made extends Opening {
  /** Why the disk took only the first part of it. */
  unsaved?: SerialisedError;
}

export interface Capture {
  path: string;
  stop(): void;
  /** Stops it, and spares the work of a simulation that nobody wants. */
  abandon(reason: Error): void;
  made: Promise<Made>;
}

export function record(
  device: CaptureDevice,
  { until, stimulus, keepAt, simulate }: Request,
  events: TakeEvents,
  clock: Clock,
): Capture {
  const playing = stimulus ? `, playing ${describeStimulus(stimulus)}` : "";
  if (device.kind === "live") {
    const path = keepAt();
    let unsaved: SerialisedError | undefined;
    const take = recordLive(device.card, { path, until, stimulus }, { ...events, unsaved: (why) => (unsaved = why) });
    const source = `the sound card ${device.card.input ? `"${device.card.input}"` : "that the system uses by default"}${playing}`;
    const stop = (): void => take.stop();
    return {
      path,
      stop,
      abandon: stop,
      made: take.finished.then((warnings) => ({ files: [path], source, warnings, unsaved })),
    };
  }
  const rig = readRig(device.rig.name, { ...device.rig.parameters, ...simulate });
  // Described with the seed that was set, from which each trial of an experiment gets its own.
  const source = describeRig(rig) + playing;
  rig.parameters.seed = (rig.parameters.seed + 7907 * (toNumber(simulate.trial) || 0)) % 1e9;
  const [path, controller] = [scratchPath(), new AbortController()];
  const take = simulatedTake({ rig, plan: { path, until, stimulus } }, device, events, clock, controller.signal);
  return {
    path,
    stop: () => take.stop(),
    abandon(reason) {
      controller.abort(reason);
      take.stop();
    },
    made: take.finished.then((warnings) => ({ warnings, files: [path], name: "Simulated take", source })),
  };
}
