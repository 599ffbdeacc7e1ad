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
