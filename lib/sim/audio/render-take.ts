/** Wires a simulated rig to a simulated sound card. All that leaves it is a WAV file. */
import type { Progress } from "../../base/jobs/progress";
import type { Edge } from "../../midi/uart";
import type { InstrumentAction } from "../../ports/instrument-action";
import { audioPath } from "./audio-path";
import { recordSignals } from "./card";
import { type AnalogueSignal, pinSounds, signalOfSounds } from "./analogue-signal";
import { microphones } from "./microphones";
import { keyboard, pad } from "./players";
import { soundModule } from "./sound-module";
import type { Pins } from "../boards/bench";
import { LONGEST_SIMULATION_MS, type Rig } from "./rigs";
import { type Playable, renderStimulus } from "../../audio/signals/render";
import { TAIL_MS, type TakePlan } from "../../audio/recordings/take";

export interface Simulation {
  rig: Rig;
  plan: TakePlan;
  /** What the simulated boards did meanwhile, if there are any. */
  pins?: Pins;
  /** For each microphone, what its instrument did. */
  actions?: InstrumentAction[][];
}

function signalsOf(
  { rig, pins, actions = [[], []] }: Simulation,
  durationMs: number,
  stimulus?: Playable,
): AnalogueSignal[] {
  const { sampleRate } = rig.parameters;
  const pin = (edges: Edge[] = [], restsHigh = false): AnalogueSignal =>
    signalOfSounds(pinSounds(edges, restsHigh, sampleRate), sampleRate);
  switch (rig.name) {
    case "audio-path":
      return audioPath(rig.parameters, stimulus);
    case "keyboard":
      return keyboard(rig.parameters, durationMs);
    case "pad":
      return pad(rig.parameters, durationMs, pins && pinSounds(pins.readTrigger, false, sampleRate));
    case "boards":
      return [pin(pins?.sendTrigger), pin(pins?.readTrigger)];
    case "sound-module":
      return [pin(pins?.sendTrigger), signalOfSounds(soundModule(pins?.sent ?? [], rig.parameters), sampleRate)];
    case "microphones":
      return microphones(rig.parameters, actions);
    case "midi-line":
      return [pin(pins?.midiOut, true)];
  }
}

export function simulateTake(simulation: Simulation, progress: Progress): void {
  const { rig, plan } = simulation;
  const { sampleRate } = rig.parameters;
  const stimulus = plan.stimulus && renderStimulus(plan.stimulus, sampleRate);
  try {
    const durationMs = plan.until === "stimulus" ? ((stimulus?.frames ?? 0) * 1000) / sampleRate + TAIL_MS : plan.until;
    if (durationMs > LONGEST_SIMULATION_MS)
      throw new Error(`A simulated take may last ${LONGEST_SIMULATION_MS / 60_000} minutes at most.`);
    const frames = Math.max(1, Math.round((durationMs * sampleRate) / 1000));
    recordSignals(plan.path, signalsOf(simulation, durationMs, stimulus), frames, rig.parameters, progress);
  } finally {
    stimulus?.close();
  }
}
