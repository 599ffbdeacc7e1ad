/** MechSync's configuration: a list of named nodes, each of which names the next. */
import { ACOUSTIC_KICK, type Arm, DRUMBOT_ARMS, KICK, MOST_ARMS } from "../../profiles/drum-kit";
import { choice, type Field, number, parse, problemWith } from "../../base/schema";
import { quote } from "../../base/words";
import type { ImportFindings } from "./findings";
import type { Value } from "./yaml";

const MOST_NODES = 200;

const OWN_KEYS = {
  Input: [],
  Output: [],
  MechBass: [],
  DrumBot: ["arms"],
  DelayNode: ["duration", "is_total"],
  PyNode: ["source", "duration"],
  DebugNode: [],
} as const satisfies Record<string, readonly string[]>;

type Type = keyof typeof OWN_KEYS;

const TYPES = Object.keys(OWN_KEYS) as Type[];
const SECONDS = number("The duration in seconds", { min: 0, max: 3600 });
const NOTE = number("A note of an arm", { min: 0, max: 127, whole: true });
const IS_TOTAL = choice("is_total", ["true", "false", "yes", "no"]);

export interface Mention {
  name: string;
  line: number;
}

type Details =
  | { type: "Input" | "Output" | "MechBass" | "DebugNode" }
  | { type: "DrumBot"; arms: readonly Arm[] }
  | { type: "DelayNode"; durationMs: number; durationLine: number; isTotal: boolean }
  | { type: "PyNode"; durationMs: number; source: Mention };

export type ConfigNode = Mention & Details & { next: Mention[] };

/** Reads one entry of the list. What it gives after a problem is a stand-in, which lets the other checks go on. */
class Entry {
  private readonly values = new Map<string, Value>();
  private readonly keyLines = new Map<string, number>();

  constructor(
    private readonly entry: Value,
    private readonly findings: ImportFindings,
  ) {
    for (const [{ text = "", line }, value] of entry.pairs?.() ?? []) {
      if (this.keyLines.has(text))
        findings.problem(line, `${quote(text)} is given twice. Is a "-" missing before a node?`);
      this.keyLines.set(text, line);
      if (value.plain !== null) this.values.set(text, value);
    }
  }

  read(): ConfigNode {
    const name = this.mention(this.required("name"), "The name");
    const next = this.values.get("next");
    const targets = next ? (next.items?.() ?? [next]) : [];
    return { ...name, ...this.details(), next: targets.map((target) => this.mention(target, '"next"')) };
  }

  private details(): Details {
    const written = this.mention(this.required("type"), "The type");
    const type = TYPES.find((one) => one.toLowerCase() === written.name.toLowerCase());
    if (!type) {
      if (written.name)
        this.findings.problem(written.line, `Unknown type ${quote(written.name)}. Use ${TYPES.join(", ")}.`);
      return { type: "DebugNode" };
    }
    const known: string[] = ["name", "type", "next", ...OWN_KEYS[type]];
    for (const [key, line] of this.keyLines) {
      if (!known.includes(key)) this.findings.note(line, `${type} has no setting ${quote(key)}, so it is ignored.`);
    }
    if (type === "DrumBot") return { type, arms: this.arms() };
    if (type !== "PyNode" && type !== "DelayNode") return { type };
    const duration = this.required("duration");
    // To the nanosecond, so that 1.001 s is not 1000.9999999999999 ms.
    const durationMs = Math.round((this.checked(SECONDS, duration) ?? 0) * 1e9) / 1e6;
    if (type === "PyNode") return { type, durationMs, source: this.mention(this.required("source"), "The source") };
    const flag = this.values.get("is_total");
    const said = this.checked(IS_TOTAL, flag && { ...flag, plain: flag.text ?? flag.plain });
    return { type, durationMs, durationLine: duration?.line ?? 0, isTotal: said === "true" || said === "yes" };
  }

  private arms(): readonly Arm[] {
    const value = this.values.get("arms");
    if (!value) {
      this.findings.note(this.entry.line, 'This DrumBot has no "arms", so it gets those of the real robot.');
      return DRUMBOT_ARMS;
    }
    const arms = value.items?.();
    if (arms && arms.length <= MOST_ARMS) return arms.map((arm) => this.arm(arm));
    this.findings.problem(value.line, `"arms" must be a list of at most ${MOST_ARMS} arms.`);
    return [];
  }

  private arm(arm: Value): Arm {
    const drums = new Map<number, number>();
    if (!arm.pairs && arm.plain !== null)
      this.findings.problem(arm.line, 'An arm is lines of "song note: robot note".');
    for (const [from, to] of arm.pairs?.() ?? []) {
      const [songNote, robotNote] = [this.checked(NOTE, from), this.checked(NOTE, to)];
      if (songNote === undefined || robotNote === undefined) continue;
      // MechSync never reads either of these entries.
      if (songNote === KICK.songNote || songNote === ACOUSTIC_KICK)
        this.findings.note(from.line, `Note ${songNote} always plays the kick, so it is left off this arm.`);
      else if (drums.has(songNote))
        this.findings.note(from.line, `This arm already has note ${songNote}. The first counts.`);
      else drums.set(songNote, robotNote);
    }
    return { enabled: true, drums: [...drums].map(([songNote, robotNote]) => ({ songNote, robotNote })) };
  }

  private required(key: string): Value | undefined {
    const value = this.values.get(key);
    if (!value) this.findings.problem(this.keyLines.get(key) ?? this.entry.line, `This node has no "${key}".`);
    return value;
  }

  private mention(value: Value | undefined, label: string): Mention {
    const name = value?.text?.trim().normalize() ?? "";
    if (value && name === "")
      this.findings.problem(value.line, `${label} must be text, but it is ${quote(value.plain)}.`);
    return { name, line: value?.line ?? this.entry.line };
  }

  private checked<T>(field: Field<T>, value: Value | undefined): T | undefined {
    if (!value) return undefined;
    const problem = problemWith(field, value.plain);
    if (problem === undefined) return parse(field, value.plain);
    this.findings.problem(value.line, problem);
    return undefined;
  }
}

export function readConfig(root: Value, findings: ImportFindings): ConfigNode[] {
  const entries = root.items?.() ?? [];
  const example = 'such as "- name: Keys" with "type: Input" below it';
  if (entries.length === 0) findings.problem(root.line, `A MechSync configuration is a list of nodes, ${example}.`);
  const extra = entries[MOST_NODES];
  if (extra) findings.problem(extra.line, `There are ${entries.length} nodes, and the limit is ${MOST_NODES}.`);
  findings.stopIfAny();
  for (const { line, pairs } of entries) if (!pairs) findings.problem(line, `Each item must be a node, ${example}.`);
  return entries.filter(({ pairs }) => pairs).map((entry) => new Entry(entry, findings).read());
}
