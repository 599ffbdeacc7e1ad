/** Turns the answers of "Add an instrument" into the nodes of its chain. */
import { upTo } from "../../../lib/base/numbers";
import { parse } from "../../../lib/base/schema";
import { drumName } from "../../../lib/midi/names";
import { noteList } from "../../../lib/midi/note-list";
import { addressProblem } from "../../../lib/ports/port-spec";
import { describedProfile } from "../../../lib/profiles/described";
import { describedKeyProfile } from "../../../lib/profiles/described-keys";
import { curveAt, type KeyProfile } from "../../../lib/profiles/key-profile";
import { DRUM_BOX, GLOCKENSPIEL, PLAYER_PIANO } from "../../../lib/profiles/shipped-key-profiles";
import { SETTINGS as DELAY } from "../../delay-to-total/settings";
import { SETTINGS as ARMS } from "../../drumbot-map/settings";
import { SETTINGS as KEY_DISPATCH } from "../../key-dispatch/settings";
import { SETTINGS as KEYS } from "../../key-instrument/settings";
import { SETTINGS as STRING_DISPATCH } from "../../mechbass-dispatch/settings";
import { SETTINGS as OUT } from "../../midi-out/settings";
import { SETTINGS as PORT } from "../../midi-port/settings";
import { parseSettings, type Settings } from "../../shared/settings";
import { SETTINGS as STRINGS } from "../../string-instrument/settings";
import { SETTINGS as MEMBER } from "../settings";

interface Kind {
  label: string;
  name: string;
  /** The simulated device that stands for it. */
  simulated: string;
  /** The shipped profile that it starts from. Its name in settings is that of the simulated device. */
  keys?: KeyProfile;
}

export const KINDS = {
  bars: { label: "Struck bars or bells", name: "Glockenspiel", simulated: "glockenspiel", keys: GLOCKENSPIEL },
  piano: { label: "Piano or other held keys", name: "Piano", simulated: "piano", keys: PLAYER_PIANO },
  drums: { label: "Drums, a solenoid each", name: "Drum box", simulated: "drum-box", keys: DRUM_BOX },
  strings: { label: "String robot", name: "String robot", simulated: "strings" },
  mechbass: { label: "MechBass", name: "MechBass", simulated: "mechbass" },
  drumbot: { label: "DrumBot", name: "DrumBot", simulated: "drumbot" },
  synth: { label: "Synth or sound module", name: "Synth", simulated: "loopback" },
} satisfies Record<string, Kind>;

export type KindName = keyof typeof KINDS;

/** As they were typed. */
export type Answers = { kind: KindName } & Record<
  | "name"
  | "portKind"
  | "address"
  | "baud"
  | "layout"
  | "lowest"
  | "highest"
  | "notes"
  | "firstOutput"
  | "channel"
  | "longestMs"
  | "mostAtOnce"
  | "dutyPercent"
  | "openNotes"
  | "frets"
  | "deviceMs",
  string
>;

export interface FlowNode {
  id: string;
  type: string;
  [setting: string]: unknown;
}

export interface Place {
  tab: string;
  y: number;
  /** Of the other members' `delay-to-total` nodes. */
  group: string;
  /** The flows as they are. */
  others: readonly FlowNode[];
  newId: () => string;
}

/** With every setting written out, as the editor would. Throws what the node would say of them. */
function nodeOf(id: string, type: string, settings: Settings, given: object): FlowNode {
  const node = {
    id,
    type,
    ...Object.fromEntries(Object.entries(settings).map(([key, { fallback }]) => [key, structuredClone(fallback)])),
    ...given,
  };
  parseSettings(settings, node);
  return node;
}

/** What the form asks of the coils. */
export const limitsOf = ({ longestMs, mostAtOnce, duty }: KeyProfile): Record<string, number> => ({
  longestMs,
  mostAtOnce,
  dutyPercent: Math.round(100 * duty),
});

/** Puts General MIDI's number in the place of each drum's name. */
function drumNumbers(typed: string): string {
  const numberOf = (word: string): number | string =>
    upTo(128).find((note) => drumName(note)?.toLowerCase() === word.toLowerCase()) ?? word;
  return typed
    .split(/[,;]/)
    .map((word) => numberOf(word.trim()))
    .join(", ");
}

function keyInstrument(
  answers: Answers,
  id: string,
  start: KeyProfile,
): { node: FlowNode; hasOwnKeys: boolean; hasOwnLimits: boolean } {
  const { name, lowest, highest, firstOutput, channel, mostAtOnce, dutyPercent } = answers;
  const { softest, gapMs } = start;
  const notes = start.drums ? drumNumbers(answers.notes) : answers.notes;
  const longestMs = parse(KEYS.longestMs.field, answers.longestMs);
  const node = nodeOf(id, "key-instrument", KEYS, {
    ...{ name, lowest, highest, notes, firstOutput, channel, softest, longestMs, gapMs, mostAtOnce, dutyPercent },
    shortestMs: start.shortestMs === start.longestMs ? longestMs : Math.min(start.shortestMs, longestMs),
    layout: start.drums ? "drums" : answers.layout,
    softMs: Math.round(curveAt(start.latency, softest)),
    loudMs: Math.round(curveAt(start.latency, 127)),
  });
  const described = describedKeyProfile(parseSettings(KEYS, node));
  const differs = (by: (profile: KeyProfile) => unknown): boolean =>
    JSON.stringify(by(described)) !== JSON.stringify(by(start));
  return {
    node,
    hasOwnKeys: differs(({ keys }) => keys.map(({ note, sends = note }) => [note, sends])),
    hasOwnLimits: differs((profile) => [profile.channel, limitsOf(profile)]),
  };
}

function stringInstrument({ name, openNotes, frets }: Answers, id: string): FlowNode {
  const strings = parse(noteList("The open strings"), openNotes).map((openNote, index) => ({
    openNote,
    channel: index + 1,
  }));
  const node = nodeOf(id, "string-instrument", STRINGS, { name, strings, frets });
  describedProfile(parseSettings(STRINGS, node));
  return node;
}

function dispatcherFor(
  answers: Answers,
  { others, newId }: Place,
): { dispatcher?: FlowNode; instrument?: FlowNode; hasOwnKeys?: boolean } {
  const { keys, simulated }: Kind = KINDS[answers.kind];
  if (keys) {
    const { node, hasOwnKeys, hasOwnLimits } = keyInstrument(answers, newId(), keys);
    // A shipped profile has the finer curve, but two instruments with one profile would share a calibration.
    const isTaken = others.some(
      ({ type, profile, instrument }) =>
        type === "key-dispatch" && !instrument && (profile || "glockenspiel") === simulated,
    );
    const instrument = hasOwnKeys || hasOwnLimits || isTaken ? node : undefined;
    return {
      dispatcher: nodeOf(
        newId(),
        "key-dispatch",
        KEY_DISPATCH,
        instrument ? { instrument: node.id } : { profile: simulated },
      ),
      instrument,
      hasOwnKeys,
    };
  }
  if (answers.kind === "synth") return {};
  if (answers.kind === "drumbot") return { dispatcher: nodeOf(newId(), "drumbot-map", ARMS, { unmapped: "drop" }) };
  const instrument = answers.kind === "strings" ? stringInstrument(answers, newId()) : undefined;
  const planning = { instrument: instrument?.id ?? "", lookaheadMs: 1500, latestMs: 500, rescue: true };
  return { dispatcher: nodeOf(newId(), "mechbass-dispatch", STRING_DISPATCH, planning), instrument };
}

/** The `band-member` comes first. Throws if an answer will not do. */
export function newChain(answers: Answers, place: Place): FlowNode[] {
  const { tab, y, group, others, newId } = place;
  const { name, portKind: kind, baud } = answers;
  if (name.trim() === "") throw new Error("Give it a name.");
  if (others.some((node) => node.type === "band-member" && !node.d && node.name === name))
    throw new Error(`The band has a "${name}" already. Choose another name.`);
  if (kind !== "simulated" && answers.address.trim() === "")
    throw new Error("Choose its port, or type the device's name.");

  const { dispatcher, instrument, hasOwnKeys } = dispatcherFor(answers, place);
  // A simulated keyed robot has the shipped keys, and would be silent on any others.
  const simulated = hasOwnKeys ? "loopback" : KINDS[answers.kind].simulated;
  const address = kind === "simulated" ? simulated : answers.address.trim();
  const problem = addressProblem(kind, address);
  if (problem) throw new Error(problem);
  const shared =
    kind === "simulated"
      ? undefined
      : others.find((node) => node.type === "midi-port" && node.kind === kind && node.address === address);
  const simulates = kind === "simulated" && answers.kind === "strings" && { instrument: instrument?.id };
  const port =
    shared ?? nodeOf(newId(), "midi-port", PORT, { name: `${name} port`, kind, address, baud, ...simulates });
  // Three of the nodes bear its name, and a node's place is its middle.
  const widthPx = Math.max(180, 20 * Math.ceil((100 + 8 * name.length) / 20));
  const row = [
    {
      x: 30 + widthPx / 2,
      node: nodeOf(newId(), "band-member", MEMBER, { name, plays: answers.kind === "mechbass" ? "bass" : "any" }),
    },
    ...(dispatcher ? [{ x: 60 + 1.5 * widthPx, node: dispatcher }] : []),
    {
      x: 140 + 2 * widthPx,
      node: nodeOf(newId(), "delay-to-total", DELAY, {
        name: "Wait",
        mode: "auto",
        group,
        deviceMs: answers.kind === "synth" ? answers.deviceMs : 0,
      }),
    },
    { x: 230 + 2.5 * widthPx, node: nodeOf(newId(), "midi-out", OUT, { port: port.id }) },
  ];
  return [
    ...row.map(({ x, node }, index) => ({
      ...node,
      z: tab,
      x,
      y,
      wires: row.slice(index + 1, index + 2).map((next) => [next.node.id]),
    })),
    ...(instrument ? [instrument] : []),
    ...(shared ? [] : [port]),
  ];
}
