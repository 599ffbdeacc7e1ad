/** Names for the system's MIDI ports that survive a replug. */
import { socketOfMidiPort } from "./usb-sockets";

/** ALSA ends a port's name in its client and port numbers (`24:0`), and the client number changes on replug. */
const ALSA_ADDRESS = / \d+:\d+$/;
/** ALSA's virtual card also puts its card number, which changes in the same way, into its ports' names. */
const VIRTUAL_CARD = /^Virtual Raw MIDI \d+-(\d+):VirMIDI \d+-\1$/;
/** On ALSA, RtMidi makes a port of its own for each device that it opens. */
const RTMIDI_OWN = /^RtMidi (In|Out)put Client:RtMidi \1put( #\d+)?$/;
/** Comes between a name and the USB socket that the device must be in. */
const IN_SOCKET = " @ usb-";

const plainName = (systemName: string): string => systemName.replace(ALSA_ADDRESS, "");
/** What a port has in common with itself after a replug. */
const modelOf = (systemName: string): string => plainName(systemName).replace(VIRTUAL_CARD, "VirMIDI $1");

interface Seat {
  name: string;
  model: string;
  /** The port that has this name now, and its place in the system's list. */
  holder: { key: string; index: number } | undefined;
}

/**
 * Which port has which name. A second device of one name is "name #2". Each keeps its name while it stays plugged in,
 * wherever it moves in the system's list, and one that arrives takes the first name that its model has left free.
 * Those numbers follow the order of plugging in, so where the system tells their sockets, twins are offered by those.
 */
export class PortNames {
  private readonly seats: Seat[] = [];
  private systemNames: readonly string[] = [];

  constructor(private readonly socketOf: (systemName: string) => string | undefined = socketOfMidiPort) {}

  update(systemNames: readonly string[]): this {
    this.systemNames = systemNames;
    // macOS and Windows can list two ports under the very same name.
    const keys = systemNames.map((name, index) => `${name} ${countOf(systemNames.slice(0, index), name)}`);
    for (const seat of this.seats) {
      const { key } = seat.holder ?? {};
      seat.holder = key !== undefined && keys.includes(key) ? { key, index: keys.indexOf(key) } : undefined;
    }
    keys.forEach((key, index) => {
      const systemName = systemNames[index];
      if (!systemName || this.seats.some(({ holder }) => holder?.key === key)) return;
      this.seatFor(systemName).holder = { key, index };
    });
    return this;
  }

  /** The index of the port that a stored or typed name means, or -1. */
  find(address: string): number {
    if (address.includes(IN_SOCKET)) return this.systemNames.findIndex((one) => this.bySocket(one) === address);
    const name = plainName(address);
    if (name !== address && this.systemNames.includes(address)) return this.systemNames.indexOf(address);
    const ofModel = this.seats.filter(({ model }) => model === modelOf(name));
    const seat = this.seats.find((one) => one.name === name) ?? (ofModel.length === 1 ? ofModel[0] : undefined);
    return seat ? (seat.holder?.index ?? -1) : this.systemNames.map(plainName).indexOf(name);
  }

  /** The names worth offering to a user. */
  choices(): string[] {
    return this.seats.flatMap(({ name, holder }) =>
      holder && !RTMIDI_OWN.test(name) ? (this.twinName(holder.index) ?? name) : [],
    );
  }

  /** The socket of the port that a name means, if the system tells it. */
  socket(address: string): string | undefined {
    return this.socketOf(this.systemNames[this.find(address)] ?? "");
  }

  /** Says so if this name could mean another device at the next start, and there is a better one. */
  doubt(address: string): string | undefined {
    const better = this.twinName(this.find(address));
    if (better === undefined || better === address) return undefined;
    return `Several MIDI devices have the name of "${address}", and may swap places at the next start. Open the port's settings, and choose the device by its USB socket.`;
  }

  private twinName(index: number): string | undefined {
    const systemName = this.systemNames[index] ?? "";
    const hasTwin = countOf(this.systemNames.map(plainName), plainName(systemName)) > 1;
    return hasTwin ? this.bySocket(systemName) : undefined;
  }

  private bySocket(systemName: string): string | undefined {
    const socket = this.socketOf(systemName);
    return socket && plainName(systemName) + IN_SOCKET + socket;
  }

  private seatFor(systemName: string): Seat {
    const [plain, model] = [plainName(systemName), modelOf(systemName)];
    const free = this.seats.filter((seat) => seat.model === model && !seat.holder);
    const left = free.find(({ name }) => name === plain) ?? free[0];
    if (left) return left;
    let name = plain;
    for (let count = 2; this.seats.some((seat) => seat.name === name); count++) name = `${plain} #${count}`;
    const seat = { name, model, holder: undefined };
    this.seats.push(seat);
    return seat;
  }
}

export const withoutSocket = (address: string): string => address.split(IN_SOCKET)[0] ?? address;

export function countOf(systemNames: readonly string[], systemName: string): number {
  return systemNames.filter((other) => other === systemName).length;
}
