/** A rehearsal's findings, as a musician would be told them. */
import { counted, minutesAndSeconds } from "../../base/words";
import { placeOf, type Role } from "../../midi/parts/roles";
import type { Cure } from "./cures";
import type { RehearsalFindings, Trouble } from "./findings";

const MOST_RUNS_OF_BARS = 12;

export const signed = (semitones: number): string => (semitones > 0 ? `+${semitones}` : String(semitones));

/** Such as "bars 3-5, 9". */
export function barList(bars: number[]): string {
  const runs: { first: number; last: number }[] = [];
  for (const bar of bars) {
    const run = runs.at(-1);
    if (run?.last === bar - 1) run.last = bar;
    else runs.push({ first: bar, last: bar });
  }
  const shown = runs.slice(0, MOST_RUNS_OF_BARS);
  const rest = bars.filter((bar) => bar > (shown.at(-1)?.last ?? 0)).length;
  const list = shown.map(({ first, last }) => (first === last ? first : `${first}-${last}`)).join(", ");
  return `${bars.length === 1 ? "bar" : "bars"} ${list}${rest > 0 ? ` and ${rest} more` : ""}`;
}

function troubleLine({ counts, bars }: RehearsalFindings, trouble: Trouble, what: string): string[] {
  const where = bars.filter((bar) => bar[trouble] > 0).map(({ bar }) => bar);
  return counts[trouble] > 0 ? [`${counts[trouble]} ${what}: ${barList(where)}`] : [];
}

function bendLine({ missedBends }: RehearsalFindings): string[] {
  const where = barList([...new Set(missedBends.map(({ bar }) => bar))]);
  return missedBends.length > 0
    ? [`${missedBends.length} with a bend to another pitch, which is not played: ${where}`]
    : [];
}

export function section(title: string, lines: string[]): string {
  return [title, ...(lines.length > 0 ? lines : ["All as written"]).map((line) => `  ${line}`)].join("\n");
}

function channelsIn({ parts }: RehearsalFindings, role: Role, first: number | null): string {
  const own = parts.filter((part) => part.role === role);
  const channels = [...new Set(own.flatMap((part) => part.channels))];
  return channels[0] === first
    ? placeOf({ channels, port: own.length === 1 ? (own[0]?.port ?? 0) : 0 })
    : `channel ${first}`;
}

function guessLine({ bassGuessed, parts }: RehearsalFindings): string[] {
  const part = parts.find(({ role }) => role === "bass");
  if (!bassGuessed || !part) return [];
  return [`The bass is a guess: "${part.name}" (${part.id}) lies lowest. No program or track name marks a bass.`];
}

function bassSection(findings: RehearsalFindings): string {
  const { counts, settings, bassChannel, bass } = findings;
  if (counts.notes === 0) return `${settings.instrument}: no part.`;
  const latestMs = Math.ceil(bass.reduce((most, { lateMs }) => Math.max(most, lateMs), 0));
  const planning = `look-ahead ${settings.lookaheadMs} ms, rescue ${settings.rescue ? "on" : "off"}`;
  const robot = `${settings.instrument}${settings.caveat ? ` (${settings.caveat})` : ""}`;
  return section(
    `${robot}: ${counted(counts.notes, "note")} on ${channelsIn(findings, "bass", bassChannel)}; ${planning}`,
    [
      ...guessLine(findings),
      ...troubleLine(findings, "dropped", "left out"),
      ...troubleLine(findings, "late", `late, by up to ${latestMs} ms`),
      ...troubleLine(findings, "rescued", "moved an octave to be on time"),
      ...(counts.folded > 0 ? [`${counts.folded} moved by octaves into range`] : []),
      ...(counts.cutShort > 0 ? [`${counts.cutShort} cut short to free a string`] : []),
      ...bendLine(findings),
    ],
  );
}

function drumSection(findings: RehearsalFindings): string {
  const { counts, settings, drumChannel, absentDrums } = findings;
  if (counts.hits === 0) return "DrumBot: no part.";
  const names = (related: boolean): string =>
    absentDrums
      .filter((drum) => drum.related === related)
      .map(({ name }) => name)
      .join(", ");
  return section(`DrumBot: ${counted(counts.hits, "hit")} on ${channelsIn(findings, "drums", drumChannel)}`, [
    ...troubleLine(findings, "tooClose", `too close for an arm that needs ${settings.armTravelMs} ms`),
    ...troubleLine(findings, "missing", `on a drum that no arm has (${names(false)})`),
    ...(counts.related > 0 ? [`${counts.related} played on a related drum (${names(true)})`] : []),
  ]);
}

export function cureInWords({ part, change, before, left }: Cure): string {
  const [noun, cured] = [part === "bass" ? "note" : "drum hit", before - left];
  const which = left > 0 ? `${cured} of the ${before} ${noun}s` : before > 1 ? `all ${before} ${noun}s` : `the ${noun}`;
  if ("tempoPercent" in change) return `Play at ${change.tempoPercent}% tempo, which cures ${which}.`;
  if ("transpose" in change) return `Set transpose to ${signed(change.transpose)}, which cures ${which}.`;
  return `Look ahead ${change.lookaheadMs} ms with rescue, which puts ${which} on time.`;
}

export function headlineOf({ verdict, bars }: RehearsalFindings): string {
  if (verdict === "empty") return "There is no bass or drum part to play.";
  if (verdict === "good") return "The robots can play it as written.";
  if (verdict === "altered") return "The robots can play it on time, with some notes changed.";
  const suffering = bars.filter((bar) => bar.dropped + bar.late + bar.tooClose + bar.missing > 0);
  return `${counted(suffering.length, "bar")} will suffer.`;
}

function advice({ cures, counts }: RehearsalFindings): string[] {
  const uncured = (part: Cure["part"], count: number): boolean =>
    count > 0 && cures.every((cure) => cure.part !== part);
  return [
    ...cures.map(cureInWords),
    ...(uncured("bass", counts.dropped + counts.late + counts.rescued)
      ? ["No nearby key, and no tempo down to half, cures those notes. Simplify those bars."]
      : []),
    ...(uncured("drums", counts.tooClose)
      ? ["No tempo down to half cures the close hits. Give those drums to different arms."]
      : []),
    ...(counts.missing > 0 ? ["Add the missing drums to an arm, in the drumbot map node."] : []),
  ];
}

export function findingsInWords(findings: RehearsalFindings): string {
  const { tempoPercent, transpose } = findings.settings;
  const how = [
    minutesAndSeconds((findings.durationMs * 100) / tempoPercent),
    ...(tempoPercent === 100 ? [] : [`at ${tempoPercent}% tempo`]),
    ...(transpose === 0 ? [] : [`transposed ${signed(transpose)}`]),
  ];
  const tips = advice(findings);
  return [
    `${findings.song} (${how.join(", ")}): ${headlineOf(findings)}`,
    bassSection(findings),
    drumSection(findings),
    ...(tips.length > 0 ? [section("What would help", tips)] : []),
  ].join("\n\n");
}
