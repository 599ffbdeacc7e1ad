/** The SysEx messages of General MIDI, Roland GS and Yamaha XG that change how a song's notes sound. */

/** Stands for a device number in a pattern. */
const ANY = -1;
const GS = [0x41, ANY, 0x42, 0x12];
const XG = [0x43, ANY, 0x4c];
const DEVICE_CONTROL = [0x7f, ANY, 0x04];

const startsWith = (data: readonly number[], pattern: readonly number[]): boolean =>
  data.length >= pattern.length && pattern.every((byte, at) => byte === ANY || byte === data[at]);

/** The standard to which a message resets a synth, if it does. */
export function standardOf(data: readonly number[]): "GM" | "GS" | "XG" | undefined {
  if (startsWith(data, [0x7e, ANY, 0x09])) return "GM";
  if (startsWith(data, [...GS, 0x40, 0, 0x7f]) || startsWith(data, [...GS, 0, 0, 0x7f])) return "GS";
  return startsWith(data, [...XG, 0, 0, 0x7e]) ? "XG" : undefined;
}

/** GS's Use For Rhythm Part, or XG's Part Mode. */
export function drumSwitchOf(data: readonly number[]): { channel: number; isDrums: boolean } | undefined {
  const [, , , , xgPart = 16, gsBlock = 0, xgMode, gsMap] = data;
  if (startsWith(data, [...XG, 0x08, ANY, 0x07, ANY]) && xgPart < 16)
    return { channel: xgPart + 1, isDrums: xgMode !== 0 };
  if (!startsWith(data, [...GS, 0x40, ANY, 0x15, ANY]) || gsBlock >> 4 !== 1) return undefined;
  // GS numbers its blocks 10, 1 to 9, 11 to 16.
  const block = gsBlock & 15;
  return { channel: block === 0 ? 10 : block < 10 ? block : block + 1, isDrums: gsMap !== 0 };
}

/** Master volume, fine tuning and coarse tuning in each standard: the address, and the value after a reset. */
const MASTER_SETTINGS: readonly [address: number[], value: number[]][] = [
  [
    [...DEVICE_CONTROL, 1],
    [0x7f, 0x7f],
  ],
  [
    [...DEVICE_CONTROL, 3],
    [0, 0x40],
  ],
  [
    [...DEVICE_CONTROL, 4],
    [0, 0x40],
  ],
  [[...GS, 0x40, 0, 4], [0x7f]],
  [
    [...GS, 0x40, 0, 0],
    [0, 4, 0, 0],
  ],
  [[...GS, 0x40, 0, 5], [0x40]],
  [[...XG, 0, 0, 4], [0x7f]],
  [
    [...XG, 0, 0, 0],
    [0, 4, 0, 0],
  ],
  [[...XG, 0, 0, 6], [0x40]],
];

/** The message that puts back a drum switch or a master setting, if this is one. */
export function undoingOf(data: readonly number[]): number[] | undefined {
  const isGs = startsWith(data, GS);
  const drums = drumSwitchOf(data);
  const master = MASTER_SETTINGS.find(([address]) => startsWith(data, address));
  let undoing: number[];
  if (drums) undoing = [...data.slice(0, isGs ? 7 : 6), drums.channel !== 10 ? 0 : isGs ? 1 : 2];
  else if (master) undoing = [...data.slice(0, master[0].length), ...master[1]];
  else return undefined;
  const checksum = -undoing.slice(GS.length).reduce((sum, byte) => sum + byte, 0) & 127;
  return isGs ? [...undoing, checksum] : undoing;
}
