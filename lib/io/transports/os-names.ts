/** ALSA ends a port's name in its client and port numbers (`24:0`), and the client number changes on replug. */
const ALSA_ADDRESS = / \d+:\d+$/;

/** Names that survive a replug. A second device of the same name becomes "name #2". */
export function stableNames(systemNames: readonly string[]): string[] {
  const seen = new Map<string, number>();
  return systemNames.map((systemName) => {
    const name = systemName.replace(ALSA_ADDRESS, "");
    const count = (seen.get(name) ?? 0) + 1;
    seen.set(name, count);
    return count === 1 ? name : `${name} #${count}`;
  });
}

/** The index of the port that a stored or typed name means, or -1. */
export function findPort(systemNames: readonly string[], address: string): number {
  const exact = systemNames.indexOf(address);
  return exact >= 0 ? exact : stableNames(systemNames).indexOf(address.replace(ALSA_ADDRESS, ""));
}

/** On ALSA, RtMidi makes a port of its own for each device that it opens. */
const RTMIDI_OWN = /^RtMidi (In|Out)put Client:RtMidi \1put( #\d+)?$/;

/** The names worth offering to a user. */
export function choices(systemNames: readonly string[]): string[] {
  return stableNames(systemNames).filter((name) => !RTMIDI_OWN.test(name));
}

/** The other ports that differ from this one only in their numbers. */
export function twinsOf(systemNames: readonly string[], systemName: string): string[] {
  const name = systemName.replace(ALSA_ADDRESS, "");
  return systemNames.filter((other) => other !== systemName && other.replace(ALSA_ADDRESS, "") === name);
}
