/** Names for the system's MIDI ports that survive a replug. */

/** ALSA ends a port's name in its client and port numbers (`24:0`), and the client number changes on replug. */
const ALSA_ADDRESS = / \d+:\d+$/;
/** ALSA's virtual card also puts its card number, which changes in the same way, into its ports' names. */
const VIRTUAL_CARD = /^Virtual Raw MIDI \d+-(\d+):VirMIDI \d+-\1$/;
/** On ALSA, RtMidi makes a port of its own for each device that it opens. */
const RTMIDI_OWN = /^RtMidi (In|Out)put Client:RtMidi \1put( #\d+)?$/;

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
 */
export class PortNames {
  private readonly seats: Seat[] = [];
  private systemNames: readonly string[] = [];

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
    const name = plainName(address);
    if (name !== address && this.systemNames.includes(address)) return this.systemNames.indexOf(address);
    const ofModel = this.seats.filter(({ model }) => model === modelOf(name));
    const seat = this.seats.find((one) => one.name === name) ?? (ofModel.length === 1 ? ofModel[0] : undefined);
    return seat ? (seat.holder?.index ?? -1) : this.systemNames.map(plainName).indexOf(name);
  }

  /** The names worth offering to a user. */
  choices(): string[] {
    return this.seats.filter(({ name, holder }) => holder && !RTMIDI_OWN.test(name)).map(({ name }) => name);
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

export function countOf(systemNames: readonly string[], systemName: string): number {
  return systemNames.filter((other) => other === systemName).length;
}
