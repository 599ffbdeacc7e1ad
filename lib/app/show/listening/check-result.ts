/** What a sound check found, and how it is put. */
import { groupBy } from "../../../base/lists";
import { clamp, robustSd } from "../../../base/numbers";
import type { MemberSetup } from "../../../play/band/member";
import { MOST_TRIM_MS } from "../view";
import { Audibility, HINDRANCES } from "./audibility";
import { estimateOf, middleOf, readingsOf, type Timed } from "./corrector";
import type { HeardNote } from "./protocol";
import { isMissing, voiceOf } from "./silences";
import type { CheckView } from "../listening-view";
import { earlyOrLate, voiceNames } from "./words";

const [LEAST_NOTES, LEAST_SHARE, MOST_SCATTER_MS] = [5, 0.25, 20];
/** Less than this is within what so few notes can tell. */
const LEAST_TOLD_MS = 3;

export interface Checked {
  id: string;
  /** How late it was heard with no trim or correction. Absent if it could not be timed. */
  ownMs?: number;
  /** Whether that is because it made no sound. */
  isSilent?: boolean;
  silent: number[];
}

export interface CheckResult extends CheckView {
  checked: Checked[];
  /** For those that were timed: the trim that puts each in time, and its lateness with none. */
  trims: { id: string; trimMs: number; untrimmedMs: number }[];
}

export const timedOf = ({ heardMs = NaN, meantMs, shiftMs, blurMs }: HeardNote): Timed => ({
  ownMs: heardMs - meantMs - shiftMs,
  blurMs,
});

export function unheard(why: string): CheckResult {
  return { headline: `${why} Nothing was changed.`, findings: [], canApply: false, checked: [], trims: [] };
}

/** More of its notes were missing than were heard, and one plainly. */
const isSilent = (notes: readonly HeardNote[]): boolean =>
  notes.some(({ outcome }) => outcome === "silent") &&
  notes.filter(isMissing).length > notes.filter(({ outcome }) => outcome === "heard").length;

function timingOf(notes: readonly HeardNote[]): ReturnType<typeof estimateOf> | undefined {
  const heard = notes.filter(({ outcome }) => outcome === "heard").map(timedOf);
  if (heard.length < Math.max(LEAST_NOTES, LEAST_SHARE * notes.length)) return undefined;
  if (robustSd(heard.map(({ ownMs }) => ownMs)) > MOST_SCATTER_MS) return undefined;
  return estimateOf(heard);
}

function checkedOf(id: string, notes: readonly HeardNote[], ownMs: number | undefined): Checked {
  if (ownMs === undefined) return { id, isSilent: isSilent(notes), silent: [] };
  const silent = [...groupBy(notes, voiceOf)].filter(([, own]) => isSilent(own));
  return { id, ownMs, silent: silent.map(([voice]) => voice).sort((a, b) => a - b) };
}

function changesIn(setup: MemberSetup, now: Checked, before: Checked | undefined, slowerMs: number): string {
  if (!before) return "";
  const [lost, back] = [
    now.silent.filter((voice) => !before.silent.includes(voice)),
    before.silent.filter((voice) => !now.silent.includes(voice) && !isOff(setup, voice)),
  ];
  const changes = [
    before.ownMs === undefined && "it can be heard again",
    slowerMs !== 0 && `it has become ${Math.abs(Math.round(slowerMs))} ms ${slowerMs > 0 ? "slower" : "quicker"}`,
    lost.length > 0 && `${voiceNames(setup, lost)} went silent`,
    back.length > 0 && `${voiceNames(setup, back)} came back`,
  ].filter((text) => typeof text === "string");
  return changes.length > 0 ? ` Since the last check, ${changes.join("; ")}.` : " No change since the last check.";
}

/** Whether the planner leaves it out, so that it was not tried. */
function isOff({ robot }: MemberSetup, voice: number): boolean {
  const off = robot.kind === "strings" ? robot.stringsOff?.map((string) => string - 1) : undefined;
  return (robot.kind === "keys" ? robot.deadKeys : off)?.includes(voice) ?? false;
}

function headlineOf(timed: number, isOut: boolean, isAllGood: boolean): string {
  if (timed === 1) return "Only one instrument was timed, so there is nothing to compare it with.";
  if (isAllGood) return "The band is in time, and everything sounded.";
  return isOut ? "The band is not in time." : "Those that were heard are in time.";
}

export function checkResult(
  members: readonly { setup: MemberSetup; trimMs: number; correctionMs: number }[],
  notes: readonly HeardNote[],
  last: readonly Checked[],
): CheckResult {
  const all = members.map(({ setup, trimMs, correctionMs }) => {
    const own = notes.filter(({ member }) => member === setup.id);
    const [timing, before] = [timingOf(own), last.find(({ id }) => id === setup.id)];
    const slowerMs = (timing?.ownMs ?? NaN) - (before?.ownMs ?? NaN);
    return { setup, trimMs, correctionMs, timing, before, slowerMs, now: checkedOf(setup.id, own, timing?.ownMs) };
  });
  const timed = all.flatMap(({ setup: { id }, timing, trimMs }) =>
    timing ? { ...timing, id, trimMs, heardMs: timing.ownMs + trimMs } : [],
  );
  const hindrance = new Audibility().judge(notes);
  if (timed.length === 0 || hindrance === "clipped" || hindrance === "loud")
    return unheard(HINDRANCES[hindrance === undefined || hindrance === "unclear" ? "nothing heard" : hindrance]);

  const bandMs = middleOf(timed.map(({ heardMs }) => heardMs));
  const readings = readingsOf(timed, bandMs).map(([one, reading]) => {
    const leastMs = Math.max(LEAST_TOLD_MS, reading.leastMs);
    return { ...one, lateMs: reading.lateMs, leastMs, isOut: Math.abs(reading.lateMs) >= leastMs };
  });
  // What all have in common is a microphone that has been moved, or another card.
  const commonMs = middleOf(all.map(({ slowerMs }) => slowerMs).filter(Number.isFinite), 0);
  const findings = all.map(({ setup, correctionMs, now, before, slowerMs }) => {
    const { id, name } = setup;
    const reading = readings.find((one) => one.id === id);
    if (!reading) {
      const why = now.isSilent ? "was not heard. Check its power." : "could not be timed. Move the microphone nearer.";
      return { id, isGood: false, text: `${name} ${why} Its trim stays.` };
    }
    const { isOut, lateMs, leastMs } = reading;
    const out = `${earlyOrLate(lateMs)}${Math.abs(correctionMs) >= 1 ? " without its correction" : ""}`;
    const timing = timed.length === 1 ? "was heard" : `is ${isOut ? out : "in time"}`;
    const silent = now.silent.length > 0 ? ` Nothing was heard of ${voiceNames(setup, now.silent)}.` : "";
    const changedMs = Math.abs(slowerMs - commonMs) >= leastMs ? slowerMs - commonMs : 0;
    return {
      id,
      text: `${name} ${timing}.${silent}${changesIn(setup, now, before, changedMs)}`,
      isGood: !isOut && !silent,
    };
  });
  const canApply = readings.some(({ isOut }) => isOut);
  return {
    headline: headlineOf(
      timed.length,
      canApply,
      findings.every(({ isGood }) => isGood),
    ),
    findings,
    canApply,
    checked: all.map(({ now }) => now),
    trims: (timed.length > 1 ? readings : []).map(({ id, isOut, ownMs, trimMs }) => ({
      id,
      trimMs: isOut ? clamp(Math.round(bandMs - ownMs), -MOST_TRIM_MS, MOST_TRIM_MS) : trimMs,
      untrimmedMs: ownMs - bandMs,
    })),
  };
}
