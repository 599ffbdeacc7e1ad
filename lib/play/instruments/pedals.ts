import { CONTROLLER, type MidiMessage, type NoteMessage, silencesChannel } from "../../midi/message";

const SOSTENUTO = 66;
const RESET_CONTROLLERS = 121;
/** A switch is on from this value up (MIDI 1.0). */
const DOWN_FROM = 64;

interface Channel {
  isSustained: boolean;
  /** The notes that were down when the sostenuto pedal was pressed, for as long as it is. */
  caught: Set<number> | undefined;
  /** How many note-ons of each pitch have not had their note-off. */
  readonly down: Map<number, number>;
  withheld: NoteMessage[];
}

/** Plays the sustain and sostenuto pedals for an instrument that has none, by withholding note-offs. */
export class Pedals {
  private readonly channels = new Map<number, Channel>();

  /** What to play in this message's place. A note-on of velocity 0 must already have become a note-off. */
  follow(message: MidiMessage): MidiMessage[] {
    if (message.type !== "noteon" && message.type !== "noteoff" && message.type !== "controlchange") return [message];
    const channel = this.channelOf(message.channel);
    if (message.type !== "controlchange") return this.followNote(channel, message);

    const { controller, value } = message;
    if (controller === CONTROLLER.sustain) channel.isSustained = value >= DOWN_FROM;
    else if (controller === SOSTENUTO)
      channel.caught = value >= DOWN_FROM ? (channel.caught ?? new Set(channel.down.keys())) : undefined;
    else if (controller === RESET_CONTROLLERS) Object.assign(channel, { isSustained: false, caught: undefined });
    else if (silencesChannel(message)) {
      channel.down.clear();
      channel.withheld = [];
    }
    return [...release(channel, (note) => !holds(channel, note)), message];
  }

  clear(): void {
    this.channels.clear();
  }

  private followNote(channel: Channel, message: NoteMessage): MidiMessage[] {
    const count = channel.down.get(message.note) ?? 0;
    if (message.type === "noteon") {
      channel.down.set(message.note, count + 1);
      // A pitch that is struck again takes over from the one that the pedal held, as on a piano.
      return [...release(channel, (note) => note === message.note), message];
    }
    if (count > 1) channel.down.set(message.note, count - 1);
    else channel.down.delete(message.note);
    if (!holds(channel, message.note)) return [message];
    if (count > 0) channel.withheld.push(message);
    return [];
  }

  private channelOf(number: number): Channel {
    const channel = this.channels.get(number) ?? {
      isSustained: false,
      caught: undefined,
      down: new Map(),
      withheld: [],
    };
    this.channels.set(number, channel);
    return channel;
  }
}

const holds = ({ isSustained, caught }: Channel, note: number): boolean => isSustained || caught?.has(note) === true;

function release(channel: Channel, ends: (note: number) => boolean): NoteMessage[] {
  const ended = channel.withheld.filter(({ note }) => ends(note));
  channel.withheld = channel.withheld.filter(({ note }) => !ends(note));
  return ended;
}
