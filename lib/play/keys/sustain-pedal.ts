import { CONTROLLER, type MidiMessage } from "../../midi/message";
import type { KeyProfile } from "../../profiles/key-profile";
import type { Command } from "../instruments/string-planner";

const RESET_CONTROLLERS = 121;
/** A switch is on from this value up (MIDI 1.0). */
const DOWN_FROM = 64;

export const movesPedal = (message: MidiMessage): boolean =>
  message.type === "controlchange" && [CONTROLLER.sustain, RESET_CONTROLLERS].includes(message.controller);

/** An instrument's one pedal, which is down while any part has it down, and never for longer than its coil may be. */
export class SustainPedal {
  private readonly channels = new Set<number>();
  private press: { cue: number; sendMs: number; endMs: number } | undefined;

  constructor(
    private readonly profile: KeyProfile,
    private readonly nextCue: () => number,
  ) {}

  follow(message: MidiMessage, atMs: number, fixedMs: number): Command[] {
    const { pedal, channel } = this.profile;
    if (!pedal || message.type !== "controlchange") return [];
    const wasDown = this.channels.size > 0;
    if (message.controller === CONTROLLER.sustain && message.value >= DOWN_FROM) this.channels.add(message.channel);
    else this.channels.delete(message.channel);
    const isDown = this.channels.size > 0;
    if (isDown === wasDown) return [];

    const move = (value: number): MidiMessage => ({
      type: "controlchange",
      channel,
      controller: CONTROLLER.sustain,
      value,
    });
    const { press } = this;
    const sendMs = Math.max(atMs - pedal.latencyMs, fixedMs, (isDown ? press?.endMs : press?.sendMs) ?? -Infinity);
    if (isDown) {
      this.press = { cue: this.nextCue(), sendMs, endMs: sendMs + pedal.longestMs };
      return [
        { sendMs, message: move(127) },
        { sendMs: this.press.endMs, message: move(0), cue: this.press.cue },
      ];
    }
    if (!press || sendMs >= press.endMs) return [];
    press.endMs = sendMs;
    return [{ sendMs, message: move(0), replaces: press.cue }];
  }

  clear(): void {
    this.channels.clear();
    this.press = undefined;
  }
}
