/** A take on a simulated rig. The boards run first, in their own time, and the sound card then hears what they did. */
import { padBytes } from "../../sim/audio/pad-bytes";
import type { Pins } from "../../sim/boards/bench";
import type { SimulatedBench } from "../../sim/boards/simulated-bench";
import { trackWork } from "../../base/jobs/pending-work";
import { runJob } from "../jobs/run";
import type { InstrumentAction } from "../../ports/instrument-action";
import type { Clock } from "../../base/time/clock";
import { LONGEST_SIMULATION_MS, type Rig } from "../../sim/audio/rigs";
import type { Simulation } from "../../sim/audio/render-take";
import type { Take, TakeEvents } from "../../audio/recordings/take";

/** Tells of what the instrument at each microphone does, until the function that it gives is called. */
export type Listen = (hear: (microphone: number, action: InstrumentAction) => void) => () => void;

/** For the last note to be heard. */
const MODULE_TAIL_MS = 300;

/** A pad's taps do not wait for anything, so they are played into the read board all at once. */
async function padPins(rig: Rig, durationMs: number, bench: SimulatedBench): Promise<Pins | undefined> {
  if (rig.name !== "pad" || !bench.has("read")) return undefined;
  await bench.beginTake();
  const zeroMs = await bench.feed(padBytes(rig.parameters, durationMs));
  const pins = await bench.endTake();
  return { ...pins, readTrigger: pins.readTrigger.map(({ atMs, high }) => ({ atMs: atMs - zeroMs, high })) };
}

/**
 * A take of a set length is made at once, and one that waits to be stopped is as long as the wait. A rig with a send
 * board always waits, and its take is as long as the board's run. Microphones wait too, because robots play in real time.
 */
export function simulatedTake(
  { rig, plan }: Simulation,
  { bench, listen }: { bench: SimulatedBench; listen?: Listen },
  events: TakeEvents,
  clock: Clock,
  signal: AbortSignal,
): Take {
  const hasSender = ["boards", "sound-module", "midi-line"].includes(rig.name);
  const hasMicrophones = rig.name === "microphones";
  const startMs = clock.nowMs();
  const actions: InstrumentAction[][] = [[], []];
  const stopListening = hasMicrophones
    ? listen?.((microphone, action) => actions[microphone]?.push({ ...action, atMs: action.atMs - startMs }))
    : undefined;
  let stop = (): void => undefined;
  const length = new Promise<typeof plan.until>((resolve) => {
    if (plan.until === "stimulus" || (plan.until !== Infinity && !hasSender && !hasMicrophones)) {
      resolve(plan.until);
      return;
    }
    const longestMs = Math.min(plan.until, LONGEST_SIMULATION_MS);
    const cancel = clock.setTimer(startMs + longestMs, () => resolve(longestMs));
    stop = () => {
      cancel();
      resolve(Math.min(clock.nowMs() - startMs, longestMs));
    };
  });

  async function prepare(): Promise<void> {
    if (rig.name === "boards") await bench.setDevice({ ...rig.parameters, kind: rig.parameters.between });
    if (hasSender) await bench.beginTake();
  }

  async function make(): Promise<string[]> {
    await trackWork(prepare());
    events.started();
    const waited = await length;
    stopListening?.();
    signal.throwIfAborted();
    const pins = hasSender ? await bench.endTake() : await padPins(rig, waited === "stimulus" ? 0 : waited, bench);
    const until = hasSender && pins ? pins.durationMs + (rig.name === "sound-module" ? MODULE_TAIL_MS : 0) : waited;
    await runJob("simulate", { rig, plan: { ...plan, until }, pins, actions }, { signal });
    if (hasMicrophones && actions.flat().every(({ kind }) => kind === "damp"))
      return [
        "No simulated instrument played during the take. Simulated microphones hear only the simulated ports that their audio device names.",
      ];
    const isUnplayed = hasSender && pins?.sendTrigger.length === 0;
    return isUnplayed
      ? [
          "No simulated board played during the take. A simulated rig hears only the simulated boards that are wired to it.",
        ]
      : [];
  }
  return { stop, finished: make() };
}
