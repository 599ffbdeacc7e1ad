/** What a stream of messages leaves set on a synth, and the messages that take it from one such state to another. */
import type { MidiMessage } from "../message";
import { entryOf } from "./notes";
import { GENERAL_MIDI_DRUMS } from "./patches";
import { standardOf, undoingOf } from "../system-exclusive";

const BANKS = [0, 32];
const [DATA, DATA_FINE, INCREMENT, DECREMENT, NRPN_FINE, NRPN, RPN_FINE, RPN] = [6, 38, 96, 97, 98, 99, 100, 101];
const [VOLUME, PAN, PORTAMENTO_CONTROL, FIRST_MODE, RESET_CONTROLLERS] = [7, 10, 84, 120, 121];
/** What Reset All Controllers puts back, with the bend and the pressure (RP-015). */
const UNDONE_BY_RESET = [1, 11, 64, 65, 66, 67];

/** As General MIDI 2 starts it. Balance, pan and the sound controllers start in the middle. */
function startingLevel(controller: number): number {
  if (controller === 8 || controller === PAN || (controller >= 70 && controller <= 79)) return 64;
  return { [VOLUME]: 100, 11: 127, 91: 40 }[controller] ?? 0;
}

/** A parameter's number has 14 bits. This bit marks one that is not registered. */
const UNREGISTERED = 1 << 14;
const NO_PARAMETER = UNREGISTERED - 1;
type Value = readonly [coarse: number, fine?: number];
/** Bend range, fine tuning and coarse tuning. */
const TUNINGS = new Map<number, Value>([
  [0, [2, 0]],
  [1, [64, 0]],
  [2, [64]],
]);

function startingValue(parameter: number): Value | undefined {
  // GS and XG keep vibrato, filter and envelope in the unregistered parameters of page 1, as offsets from 64.
  if (parameter >> 7 === (UNREGISTERED >> 7) + 1) return [64];
  return parameter === 5 ? [0, 64] : TUNINGS.get(parameter);
}

class ChannelState {
  /** A bank does nothing until the next program, so a program keeps the bank that it was chosen from. */
  patch: { banks: Map<number, number>; program: number } | undefined;
  readonly banks = new Map<number, number>();
  readonly levels = new Map<number, number>();
  readonly parameters = new Map<number, Value>();
  selected = NO_PARAMETER;
  bend: number | undefined;
  pressure: number | undefined;

  control(controller: number, value: number): void {
    if (BANKS.includes(controller)) this.banks.set(controller, value);
    else if (controller >= NRPN_FINE && controller <= RPN) {
      const number = controller % 2 ? (value << 7) | (this.selected & 127) : (this.selected & 0x3f80) | value;
      this.selected = number | (controller <= NRPN ? UNREGISTERED : 0);
    } else if ([DATA, DATA_FINE, INCREMENT, DECREMENT].includes(controller)) this.enter(controller, value);
    else if (controller === RESET_CONTROLLERS) {
      for (const undone of UNDONE_BY_RESET) this.levels.delete(undone);
      [this.bend, this.pressure, this.selected] = [undefined, undefined, NO_PARAMETER];
    } else if (controller < FIRST_MODE && controller !== PORTAMENTO_CONTROL) this.levels.set(controller, value);
  }

  private enter(controller: number, value: number): void {
    const { selected, parameters } = this;
    if ((selected & NO_PARAMETER) === NO_PARAMETER) return;
    const [coarse, fine] = parameters.get(selected) ?? startingValue(selected) ?? [0];
    if (controller === DATA) parameters.set(selected, [value]);
    else if (controller === DATA_FINE) parameters.set(selected, [coarse, value]);
    else parameters.set(selected, [Math.max(0, Math.min(127, coarse + (controller === INCREMENT ? 1 : -1))), fine]);
  }
}

const keysOf = <K>(...maps: ReadonlyMap<K, unknown>[]): Set<K> => new Set(maps.flatMap((map) => [...map.keys()]));

/** Bank before program, and bend range before bend. An `isUnknown` channel may have been left in any state. */
function changes(channel: number, from: ChannelState, to: ChannelState, isUnknown: boolean): MidiMessage[] {
  const messages: MidiMessage[] = [];
  const control = (controller: number, value: number): void =>
    void messages.push({ type: "controlchange", channel, controller, value });
  const select = (parameter: number): void => {
    control(parameter & UNREGISTERED ? NRPN : RPN, (parameter >> 7) & 127);
    control(parameter & UNREGISTERED ? NRPN_FINE : RPN_FINE, parameter & 127);
  };

  if (isUnknown) control(RESET_CONTROLLERS, 0);
  if (isUnknown || from.patch || to.patch || from.banks.size > 0) {
    for (const bank of BANKS) {
      // The standards disagree on the drums' bank, and bank 0 would turn an XG synth's kit into a piano.
      const isMoved = channel !== GENERAL_MIDI_DRUMS && (isUnknown || from.banks.has(bank));
      const value = to.patch?.banks.get(bank) ?? (isMoved ? 0 : undefined);
      if (value !== undefined) control(bank, value);
    }
    messages.push({ type: "programchange", channel, program: to.patch?.program ?? 0 });
  }
  for (const [bank, value] of to.banks) if (value !== to.patch?.banks.get(bank)) control(bank, value);

  const before = messages.length;
  for (const parameter of keysOf(isUnknown ? TUNINGS : from.parameters, from.parameters, to.parameters)) {
    const [coarse, fine] = to.parameters.get(parameter) ?? startingValue(parameter) ?? [];
    if (coarse === undefined) continue;
    select(parameter);
    control(DATA, coarse);
    if (fine) control(DATA_FINE, fine);
  }
  if (messages.length > before || from.selected !== to.selected) select(to.selected);

  // A coarse controller clears its fine one, which has the higher number (MIDI 1.0).
  const levels = new Set([...keysOf(from.levels, to.levels), ...(isUnknown ? [VOLUME, PAN] : [])]);
  for (const controller of [...levels].sort((a, b) => a - b)) {
    const [value, starting] = [to.levels.get(controller), startingLevel(controller)];
    if (value !== undefined || from.levels.get(controller) !== starting || isUnknown)
      control(controller, value ?? starting);
  }
  if (from.pressure || to.pressure) messages.push({ type: "channelat", channel, pressure: to.pressure ?? 0 });
  if (from.bend || to.bend) messages.push({ type: "pitchbend", channel, value: to.bend ?? 0 });
  return messages;
}

export class SynthState {
  private readonly channels = new Map<number, ChannelState>();
  /** Drum switches and master settings, each by the message that undoes it. */
  private readonly system = new Map<string, { data: number[]; undoing: number[] }>();

  /** Real-time path. */
  follow(message: MidiMessage): void {
    if (message.type === "controlchange") this.of(message.channel).control(message.controller, message.value);
    else if (message.type === "pitchbend") this.of(message.channel).bend = message.value;
    else if (message.type === "channelat") this.of(message.channel).pressure = message.pressure;
    else if (message.type === "programchange") {
      const state = this.of(message.channel);
      state.patch = { banks: new Map(state.banks), program: message.program };
    } else if (message.type === "sysex") {
      // Not every synth obeys a reset, so the channels are still taken to be as they were set.
      if (standardOf(message.data)) this.system.clear();
      const undoing = undoingOf(message.data);
      if (undoing) this.system.set(undoing.join(), { data: message.data, undoing });
    }
  }

  /** The messages that set all that `target` has, and put back all else. `unknown` channels are reset in full. */
  changesTo(target: SynthState, unknown: readonly number[] = []): MidiMessage[] {
    const undoings = [...this.system].filter(([key]) => !target.system.has(key)).map(([, { undoing }]) => undoing);
    const system = [...undoings, ...[...target.system.values()].map(({ data }) => data)];
    const channels = new Set([...keysOf(this.channels, target.channels), ...unknown]);
    return [
      ...system.map((data): MidiMessage => ({ type: "sysex", data })),
      ...[...channels].flatMap((one) => changes(one, this.of(one), target.of(one), unknown.includes(one))),
    ];
  }

  private of(channel: number): ChannelState {
    return entryOf(this.channels, channel, () => new ChannelState());
  }
}
