/** Turns recordings that were made elsewhere into trials, going by their names. */
import { existsSync, readdirSync, statSync } from "node:fs";
import { basename, join } from "node:path";
import { AUDIO_FILE_NAME } from "../../audio/formats/extensions";
import { holdsAudio } from "../../audio/formats/identify-file";
import { compareLevels } from "../table/groups";
import { TRIAL } from "../table/table";
import { type FactorPlan, type Level, MOST_TRIALS, type Trial, type Value, valueOf } from "./plan";

export const UNKNOWN = "unknown";

export const knownLevels = ({ quick, full, real }: FactorPlan): Level[] => [...quick, ...full, ...real];

const escaped = (text: string): string => text.replace(/[.*+?^${}()|[\]\\]/g, "\\$&");

const [WAV_NAME, CSV_NAME] = [/\.(wav|wave|bwf)$/i, /\.csv$/i];

const stem = (file: string): string => basename(file).replace(CSV_NAME.test(file) ? CSV_NAME : AUDIO_FILE_NAME, "");

/** One that is named like a recording counts even if it is damaged, so that it is reported. */
const isTake = (file: string): boolean => AUDIO_FILE_NAME.test(file) || CSV_NAME.test(file) || holdsAudio(file);

/** A recording beside a WAV file of the same name is the same take, converted. */
function withoutConverted(paths: string[]): string[] {
  const wavs = new Set(paths.filter((path) => WAV_NAME.test(path)).map(stem));
  return paths.filter((path) => WAV_NAME.test(path) || !AUDIO_FILE_NAME.test(path) || !wavs.has(stem(path)));
}

/** Each file is a take. So is each folder, whose files are its mono tracks in the order of their names. */
function takesIn(path: string): { name: string; files: string[] }[] {
  if (!existsSync(path))
    throw new Error(`There is no folder or file "${path}". Put the recordings there, or name another.`);
  if (!statSync(path).isDirectory()) return [{ name: stem(path), files: [path] }];
  const inside = (folder: string): string[] =>
    withoutConverted(
      readdirSync(folder)
        .filter((name) => !name.startsWith("."))
        .sort(compareLevels)
        .map((name) => join(folder, name)),
    );
  return inside(path).flatMap((entry) => {
    const files = (statSync(entry).isDirectory() ? inside(entry) : [entry]).filter(isTake);
    return files.length > 0 ? [{ name: stem(entry), files }] : [];
  });
}

/** "name=value", up to the next such pair. */
function stated(take: string, name: string, names: string[]): string | undefined {
  const next = names.map(escaped).join("|");
  return new RegExp(`(?:^|[\\s_,;])${escaped(name)}=(.+?)(?=[\\s_,;]+(?:${next})=|( \\(\\d+\\))?$)`, "i").exec(
    take,
  )?.[1];
}

function levelIn(take: string, factor: FactorPlan, names: string[]): Level | undefined {
  const known = knownLevels(factor);
  const said = stated(take, factor.name, names);
  if (said !== undefined) {
    const called = (name: string): Level | undefined =>
      known.find(({ label }) => label.toLowerCase() === name.toLowerCase());
    // Recorders number their takes, as in "snare-001" or "snare take 2". But "patch 3" is a level of its own.
    const unnumbered = said.replace(/[\s_-]+(take[\s_-]*\d+|0\d+)$/i, "");
    return (
      called(said) ??
      called(said.replace(/[\s_-]+(take[\s_-]*)?\d+$/i, "")) ?? { label: unnumbered, value: valueOf(unnumbered) }
    );
  }
  const unstated = names
    .reduce((rest, name) => rest.replace(new RegExp(`${escaped(name)}=[^\\s_]+`, "i"), ""), take)
    .replace(/(trial|take)[\s_-]*\d+/i, "");
  const isWord = ({ label }: Level): boolean =>
    new RegExp(`(?<![a-z0-9])${escaped(label)}(?![a-z0-9])`, "i").test(unstated);
  // A number as small as 1 or 2 is more often a take's number than a level.
  const found = known.filter((level) => isWord(level) && !/^\d$/.test(level.label));
  return new Set(found.map(({ label }) => label)).size === 1 ? found[0] : undefined;
}

/** By factor: the level that a recording's name gives, or else a blank. */
export function conditionIn(take: string, factors: FactorPlan[]): Record<string, string> {
  const names = [...factors.map(({ name }) => name), TRIAL];
  return Object.fromEntries(factors.map((factor) => [factor.name, levelIn(take, factor, names)?.label ?? ""]));
}

export function trialsFrom(path: string, factors: FactorPlan[]): { trials: Trial[]; notes: string[] } {
  const takes = takesIn(path);
  if (takes.length === 0) throw new Error(`There is no WAV file or other recording in "${path}".`);
  if (takes.length > MOST_TRIALS)
    throw new Error(`There are more than ${MOST_TRIALS} recordings in "${path}", which is the limit.`);
  const names = [...factors.map(({ name }) => name), TRIAL];
  const counts = new Map<string, number>();
  const unnamed = new Set<string>();
  const trials = takes.map(({ name: take, files }): Trial => {
    const found = factors.map((factor) => ({ factor, level: levelIn(take, factor, names) }));
    for (const { factor, level } of found) if (!level) unnamed.add(factor.name);
    const condition = Object.fromEntries(found.map(({ factor, level }) => [factor.name, level?.label ?? UNKNOWN]));
    const key = JSON.stringify(condition);
    counts.set(key, (counts.get(key) ?? 0) + 1);
    return {
      factors: { ...condition, [TRIAL]: stated(take, TRIAL, names) ?? String(counts.get(key)) },
      sets: found.flatMap(({ factor, level }) =>
        level ? factor.sets.map((property): [string, Value] => [property, level.value]) : [],
      ),
      asks: {},
      files,
    };
  });
  const example = factors.map(({ name, quick }) => `${name}=${quick[0]?.label ?? ""}`).join(" ");
  const note = `Some recordings' names do not give their ${[...unnamed].join(" or ")}, so they count as "${UNKNOWN}". Name them like "${example}.wav".`;
  return { trials, notes: unnamed.size > 0 ? [note] : [] };
}
